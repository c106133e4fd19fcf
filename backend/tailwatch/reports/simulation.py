"""A simulation's result as flat tables."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, Literal

import polars as pl

from tailwatch.analysis.results import SimulationResult
from tailwatch.reports.tables import CELL_CHARACTERS, table_file, workbook

WHOLE = "(whole portfolio)"
_SUMMARY = {
    "exposure",
    "expected_loss",
    "expected_loss_se",
    "certain_loss",
    "standard_deviation",
    "standard_deviation_se",
}


def result_file(
    result: SimulationResult, format: Literal["xlsx", "csv", "json"], about: Mapping[str, str]
) -> bytes:
    """`about` says where the input came from. A CSV file holds the percentile table alone."""
    if format == "json":
        return result.model_dump_json().encode()
    sheets = _tables(result, about)
    return workbook(sheets) if format == "xlsx" else table_file(sheets["Percentiles"], "", "csv")


def _tables(result: SimulationResult, about: Mapping[str, str]) -> dict[str, pl.DataFrame]:
    rows: dict[str, list[dict[str, Any]]] = {
        name: [] for name in ("Summary", "Percentiles", "Default rate", "Histogram", "Exceedance")
    }
    for bank, figures in [(WHOLE, result), *result.banks.items()]:
        bars, curve = figures.distribution.histogram, figures.distribution.exceedance
        rate = figures.default_rate
        rows["Summary"].append(
            {"bank": bank, **figures.model_dump(include=_SUMMARY), **dict(figures.highest)}
        )
        rows["Percentiles"] += [{"bank": bank, **dict(at)} for at in figures.percentiles]
        rows["Default rate"] += [
            {"bank": bank, "basis": rate.basis, **dict(at)} for at in rate.percentiles
        ]
        rows["Histogram"] += [
            {"bank": bank, "loss_from": low, "loss_to": high, "probability": probability}
            for (low, high), probability in zip(
                pairwise(bars.edges), bars.probabilities, strict=True
            )
        ]
        rows["Exceedance"] += [
            {"bank": bank, "loss": loss, "probability_of_at_least": probability}
            for loss, probability in zip(curve.values, curve.probabilities, strict=True)
        ]
    model = result.model.model_dump_json()  # With a large matrix it takes several cells.
    facts = [
        *(("Warning", warning) for warning in result.warnings),
        *about.items(),
        *(
            ("Model", model[at : at + CELL_CHARACTERS])
            for at in range(0, len(model), CELL_CHARACTERS)
        ),
        ("Draws", str(result.draws)),
        ("Seed", str(result.seed)),
        ("Tailwatch version", result.program_version),
        *(("Notice", notice) for notice in result.notices),
    ]
    return {
        **{name: pl.DataFrame(table) for name, table in rows.items()},
        "About": pl.DataFrame(facts, schema=["item", "value"], orient="row"),
    }
