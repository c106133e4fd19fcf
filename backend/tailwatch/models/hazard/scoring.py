"""A hazard model applied to a portfolio's table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl
from pydantic import Field

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.coming_periods import PeriodTerms, period_terms
from tailwatch.models.hazard.loan_terms import LoanTerms, loan_terms
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.probabilities import period_pds
from tailwatch.models.hazard.spec import LOAN_AGE, AgeUnit, PeriodLength, PeriodName
from tailwatch.models.hazard.timeline import Timeline
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.series import Frequency, Series
from tailwatch.spec import Spec


class ScoreSpec(Spec):
    columns: dict[str, str] = Field(default_factory=dict)
    """The model's name for a column to the portfolio's, where they differ."""
    start: PeriodName | None = None
    """The first coming period. Left out, the one after the last that was fitted."""
    periods: int | None = Field(default=None, ge=1, le=120)
    """How many to score. Left out, a year's."""
    age_unit: AgeUnit | None = None
    """Of ages given as numbers. Left out, the model's."""
    frequency: PeriodLength | None = None
    """For a model whose numbered periods have no stated length."""
    macro_beyond_data: Literal["refuse", "hold"] = "refuse"
    """Hold: a variable stays at its last value."""


class ScoredRow(Record):
    row: int
    id: str | None
    segment: str
    index: float
    """Without duration, macro and forecast terms."""
    period_pd: list[float]
    one_year_pd: float | None


class ScoreResult(Record):
    format_version: Literal[1] = 1
    frequency: Frequency
    periods: tuple[str, ...]
    period_shift: list[float]
    """What the macro terms and the forecast add to every index."""
    rows: list[ScoredRow]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, eq=False)
class Scores:
    frequency: Frequency
    periods: tuple[str, ...]
    loans: LoanTerms
    shared: PeriodTerms
    period_pd: Floats
    """(rows, periods): given survival until then, with the effects integrated out."""
    one_year_pd: Floats | None
    """(rows,). None if less than a year is scored."""
    ids: pl.Series | None
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def table(self) -> pl.DataFrame:
        columns = {
            "row": self.loans.row_numbers,
            "id": self.ids,
            "segment": pl.Series(self.loans.segments).gather(self.loans.segment),
            "index": self.loans.index,
            "one_year_pd": self.one_year_pd,
            **{f"pd {name}": self.period_pd[:, at] for at, name in enumerate(self.periods)},
        }
        return pl.DataFrame({name: each for name, each in columns.items() if each is not None})

    def result(self) -> ScoreResult:
        pairs = zip(self.table().iter_rows(named=True), self.period_pd.tolist(), strict=True)
        empty = {"id": None, "one_year_pd": None}
        return ScoreResult(
            frequency=self.frequency,
            periods=self.periods,
            period_shift=self.shared.shift.tolist(),
            rows=[ScoredRow.model_validate(empty | row | {"period_pd": pds}) for row, pds in pairs],
            notices=self.notices,
            warnings=self.warnings,
        )


def score_loans(
    model: HazardModel, table: pl.DataFrame, options: ScoreSpec | None = None
) -> LoanTerms:
    """The part of `score` that needs no macro path, for a caller that simulates its own."""
    options = options or ScoreSpec()
    if not table.height:
        raise InputError("The portfolio has no rows.")
    timeline, periods, notices = coming_periods(model, table, options)
    found = loan_terms(model, table, options.columns, timeline, periods, options.age_unit)
    return replace(found, notices=(*notices, *found.notices))


def score(
    model: HazardModel,
    table: pl.DataFrame,
    options: ScoreSpec | None = None,
    paths: Mapping[str, Series] | None = None,
) -> Scores:
    """`paths` has macro variables after their steps; see `paths_from_series`."""
    options = options or ScoreSpec()
    loans = score_loans(model, table, options)
    timeline, periods, _ = coming_periods(model, table, options)
    labels, frequency = tuple(map(timeline.label, periods)), timeline.length("to score")
    hold = options.macro_beyond_data == "hold"
    shared = period_terms(model, labels[0], len(periods), paths, hold_last=hold)
    index = loans.index[:, None] + loans.duration + shared.shift
    pds = np.empty_like(index)
    for sigma in np.unique(loans.sigma):
        inside = loans.sigma[loans.segment] == sigma
        pds[inside] = period_pds(model.spec.engine_link, index[inside], sigma, model.persistence)
    one_year = None
    if len(periods) >= frequency.per_year:
        with np.errstate(divide="ignore"):
            one_year = -np.expm1(np.log1p(-pds[:, : frequency.per_year]).sum(axis=1))
    ids = table["id"].cast(pl.String) if "id" in table.columns else None
    notices = (*loans.notices, *shared.notices)
    return Scores(frequency, labels, loans, shared, pds, one_year, ids, notices, loans.warnings)


def coming_periods(
    model: HazardModel, table: pl.DataFrame, options: ScoreSpec
) -> tuple[Timeline, range, list[str]]:
    if options.frequency and model.frequency not in (None, options.frequency):
        raise InputError(f"The model is {model.frequency}, and cannot score in other periods.")
    timeline = model.timeline
    if options.frequency:
        timeline = replace(timeline, frequency=Frequency(options.frequency))
    frequency = timeline.length("for a one-year PD")
    age = options.columns.get(model.spec.age_column, model.spec.age_column)
    dated = LOAN_AGE in model.design.inputs and age in table and not table[age].dtype.is_numeric()
    matters, notices = dated or bool(model.spec.variables), []
    if options.start:
        start = timeline.ordinal(options.start)
    elif model.diagnostics:
        start = timeline.ordinal(model.diagnostics.periods[-1]) + 1
        if matters:
            notices.append(
                f"Scoring starts in {timeline.label(start)}, just after the periods fitted. For a "
                "portfolio of another date, set start."
            )
    elif matters:
        cause = "Set start, the first period to score: the model's terms depend on the date."
        raise InputError(Problem(cause=cause, option="start"))
    else:
        timeline, start = replace(timeline, is_calendar=False), 1
    return timeline, range(start, start + (options.periods or frequency.per_year)), notices
