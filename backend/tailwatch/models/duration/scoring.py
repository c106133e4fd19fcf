"""New applicants under a duration model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError
from tailwatch.models.duration import cautions, curves
from tailwatch.models.duration.risks import Risk
from tailwatch.models.duration.sample import LONGEST, complete_rows
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

if TYPE_CHECKING:
    from tailwatch.models.duration.model import DurationModel

_CARRIED = ("no_end_dates", "few_exits", "better_law")
"""The fit's warnings that bear on every score."""


@dataclass(frozen=True, eq=False)
class DurationScores:
    table: pl.DataFrame
    """A row for each applicant, empty for one that was left out."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, eq=False)
class Applicants:
    """Those of a table that a model can score."""

    kept: Mask
    rows: Rows
    risks: list[Risk]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def frame(self, figures: dict[str, Floats]) -> pl.DataFrame:
        """With a row for each of the table's."""
        spread = np.full((len(figures), len(self.kept)), np.nan)
        spread[:, self.kept] = list(figures.values())
        return pl.DataFrame(dict(zip(figures, spread, strict=True)), nan_to_null=True)


def applicants_of(model: "DurationModel", table: pl.DataFrame, numbers: Ints | None) -> Applicants:
    rows, notices = Rows(table, np.arange(table.height) + 2 if numbers is None else numbers), []
    kept = np.ones(len(rows), dtype=bool)
    if model.spec.missing == "drop" and not (kept := complete_rows(model.spec, rows)).all():
        notices.append(f"{(~kept).sum():,} rows lack a covariate and have no score.")
    if not kept.any():
        raise InputError("there is no row that can be scored")
    rows = rows.take(kept)
    risks = model.risks(rows)
    absurd = ~np.all([np.abs(each.index) < 500 for each in risks], axis=0)
    if absurd.any() and not model.converged:
        raise InputError(cautions.NOT_CONVERGED.message)
    rows.refuse(absurd, None, "a covariate is far too large; check its unit", "too_large")
    warnings = [] if model.converged else [cautions.NOT_CONVERGED]
    warnings += [each for each in model.warnings if each.code in _CARRIED]
    warnings += cautions.outside_the_data([each.design for each in model.exits], rows)
    return Applicants(kept, rows, risks, tuple(notices), tuple(warnings))


def score(
    model: "DurationModel", table: pl.DataFrame, horizon: float | None, numbers: Ints | None
) -> DurationScores:
    horizon = model.horizon if horizon is None else horizon
    if not 0 < horizon <= LONGEST:
        raise InputError("the horizon must be a time above zero")
    spec, found = model.spec, applicants_of(model, table, numbers)
    chances = curves.incidence(found.risks, np.array([horizon]))[:, :, 0]
    figures = dict(zip(("exit_probability", "competing_probability"), chances, strict=False))
    figures["survival_probability"] = np.maximum(1 - chances.sum(axis=0), 0)
    figures["median_time"] = curves.percentiles(found.risks, np.array([0.5]))[:, 0]
    notices = [
        f"The probabilities are of {' and of '.join(spec.exit_names)} by {spec.written(horizon)}."
    ]
    if beyond := int((figures["median_time"] > model.longest_time).sum()):
        notices.append(
            f"{beyond:,} medians lie beyond {spec.written(model.longest_time)}, where the data "
            "ends, and rest on the law's shape alone."
        )
    late = cautions.late_horizon(spec, horizon, model.longest_time)
    return DurationScores(
        found.frame(figures), (*notices, *found.notices), (*found.warnings, *late)
    )
