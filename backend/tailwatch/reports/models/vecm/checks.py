"""The reports of a VECM's tests on request."""

from collections.abc import Callable, Sequence
from typing import Any

from tailwatch.models.timeseries.results import SIGNIFICANCE
from tailwatch.models.vecm.inference.impulses import VecmImpulses
from tailwatch.models.vecm.inference.restrictions import VecmRestricted
from tailwatch.models.vecm.inference.stability import VecmStability
from tailwatch.reports.models import common
from tailwatch.reports.models.var import impulse_sections
from tailwatch.reports.models.vecm.stability import stability_sections
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table


def restrictions_report(_: object, result: VecmRestricted) -> Report:
    test = result.test
    verdict = "Rejected" if test.p_value < SIGNIFICANCE else "Not rejected"
    return Report(
        notices=list(result.notices),
        key_figures=[
            KeyFigure(label="The restrictions, at 5%", value=verdict, note=test.verdict),
        ],
        sections=[
            common.tests("Likelihood-ratio test", [test]).model_copy(update={"wide": True}),
            _compared(
                "The long run, β",
                "Written for the first variables that the restrictions leave in.",
                result.terms,
                result.relations,
                result.unrestricted_relations,
            ),
            _compared(
                "Adjustment, α",
                "The saved model, its forecasts and its stress tests stay unrestricted.",
                result.variables,
                result.adjustment,
                result.unrestricted_adjustment,
            ),
        ],
    )


def _compared(
    title: str, note: str, names: Sequence[str], under: list[list[float]], free: list[list[float]]
) -> Section:
    rank = len(under[0])
    columns: list[tuple[str, ColumnKind]] = [("Relation", "count"), ("Variable", "text")]
    columns += [("Restricted", "number"), ("Unrestricted", "number")]
    rows = (
        (column + 1, name, under[row][column], free[row][column])
        for column in range(rank)
        for row, name in enumerate(names)
    )
    start = int(rank == 1)
    figures = table(columns[start:], (row[start:] for row in rows))
    return Section(title=title, note=note, wide=False, table=figures)


def stability_report(_: object, result: VecmStability) -> Report:
    return Report(notices=list(result.notices), sections=stability_sections(result))


def impulses_report(_: object, result: VecmImpulses) -> Report:
    return Report(notices=list(result.notices), sections=impulse_sections(result, result.units))


CHECKS: dict[str, Callable[[Any, Any], Report]] = {
    "restrictions": restrictions_report,
    "stability": stability_report,
    "impulse-responses": impulses_report,
}
