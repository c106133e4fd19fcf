"""Loan-periods as the arrays that are fitted."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import Design, learn_design, parse_formula
from tailwatch.models.formulas.columns import label_codes
from tailwatch.models.hazard import identification
from tailwatch.models.hazard.forecast import SPARE_PERIODS, fit_forecast
from tailwatch.models.hazard.loan_periods import LoanPeriods
from tailwatch.models.hazard.macro import build_variables, lacking, lagged
from tailwatch.models.hazard.outcomes import CHUNK, Outcomes
from tailwatch.models.hazard.results import ForecastEquation
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.timeseries.sample import in_words
from tailwatch.series import Series

MOST_CELLS, MOST_SEGMENTS, MOST_ENTRIES = 20_000, 200, 250_000_000


@dataclass(frozen=True, eq=False)
class Sample:
    loans: LoanPeriods
    design: Design
    terms: tuple[str, ...]
    segments: tuple[str, ...]
    periods: Ints
    """Consecutive ordinals."""
    cell: Ints
    """Of each row: segment * periods + period."""
    matrix: Floats
    """(rows, terms), of the design alone."""
    shared: Floats
    """(periods, terms), of the macro terms and the forecast."""
    outcomes: tuple[Outcomes, ...]
    """Their columns are orthonormal, so that no unit or offset of a covariate costs precision."""
    upper: Floats
    """Their coefficients are `upper` times the terms'."""
    variables: dict[str, Series]
    forecast: ForecastEquation | None

    def by_cell(self, values: Floats) -> Floats:
        """(segments, periods)"""
        shape = len(self.segments), len(self.periods)
        return sum_by(self.cell, values, shape[0] * shape[1]).reshape(shape)

    def index(self, beta: Floats) -> Floats:
        own = self.matrix.shape[1]
        return self.matrix @ beta[:own] + (self.shared @ beta[own:])[self.cell % len(self.periods)]


def prepare(
    spec: HazardSpec, loans: LoanPeriods, series: Mapping[str, Series], notices: list[str]
) -> Sample:
    identification.refuse_one_outcome(loans)
    design = learn_design(parse_formula(spec.formula), loans.covariates)
    terms = (*design.names, *spec.period_terms)
    identification.refuse_reserved_names(terms)
    identification.refuse_one_sided_categories(design, loans)
    segments = tuple(loans.segment.unique().sort())
    periods = np.arange(loans.period.min(), loans.period.max() + 1)
    _check_size(len(segments), len(periods), len(loans.period) * len(terms))
    period = loans.period - periods[0]
    cell = label_codes(loans.segment, segments) * len(periods) + period

    variables, forecast = {}, None
    shared = np.zeros((len(periods), len(spec.period_terms)))
    if spec.variables:
        frequency = loans.timeline.calendar("to join macro series")
        variables = build_variables(spec, series, frequency, notices)
        used = np.flatnonzero(np.bincount(period))
        shared[used], forecast = period_values(spec, variables, periods[used])

    matrix = design.matrix(loans.covariates)
    counts = loans.trials - loans.defaults, loans.defaults
    order = np.argsort(cell.astype(np.int16), kind="stable")
    picks = [order[count[order] > 0] for count in counts]
    rows = np.concatenate(picks)
    stacked = np.empty((len(rows), len(terms)))
    for start in range(0, len(rows), CHUNK):
        piece = rows[start : start + CHUNK]
        stacked[start : start + CHUNK] = np.hstack([matrix[piece], shared[period[piece]]])
    upper = identification.triangle(stacked, terms) / np.sqrt(len(rows))
    inverse = linalg.solve_triangular(upper, np.eye(len(terms)))
    for start in range(0, len(rows), CHUNK):
        stacked[start : start + CHUNK] = stacked[start : start + CHUNK] @ inverse
    parts = zip((False, True), np.split(stacked, [len(picks[0])]), counts, picks, strict=True)
    outcomes = tuple(Outcomes(kind, x, count[at], cell[at]) for kind, x, count, at in parts)
    return Sample(
        loans,
        design,
        terms,
        segments,
        periods,
        cell,
        matrix,
        shared,
        outcomes,
        upper,
        variables,
        forecast,
    )


def period_values(
    spec: HazardSpec, variables: Mapping[str, Series], periods: Ints
) -> tuple[Floats, ForecastEquation | None]:
    """(periods, terms): the macro terms and the forecast, as they were known at the time."""
    ordinals = periods.astype(np.int64)
    indicators = spec.forecast.indicators if spec.forecast else ()
    if gaps := lacking((*spec.macro, *indicators), variables, ordinals):
        advice = ' Extend the series, or narrow the periods with "first" and "last".'
        raise InputError([Problem(cause=each + advice, code="missing_macro") for each in gaps])
    values = lagged(spec.macro, variables, ordinals)
    if not spec.forecast:
        return values, None
    equation, rates = fit_forecast(spec.forecast, variables, ordinals)
    if np.isnan(rates).any():
        rate = variables[spec.forecast.rate.name]
        cause = (
            f'"{rate.name}" cannot be forecast for '
            f"{in_words(rate.frequency, ordinals[np.isnan(rates)])}. A forecast needs the rate's "
            f"lags, and one from the past alone needs {len(spec.forecast.terms) + SPARE_PERIODS} "
            'earlier periods to fit on. Extend the series, or start later with "first".'
        )
        raise InputError(Problem(cause=cause, code="missing_macro"))
    return np.column_stack([values, rates]), equation


def _check_size(segments: int, periods: int, entries: int) -> None:
    if segments > MOST_SEGMENTS or segments * periods > MOST_CELLS:
        raise InputError(
            f"There are {segments:,} segments in {periods:,} periods. The limits are "
            f"{MOST_SEGMENTS} segments, and {MOST_CELLS:,} segments times periods. Check the two "
            "columns, or use wider segments or longer periods."
        )
    if entries > MOST_ENTRIES:
        raise InputError(
            f"Rows times coefficients come to {entries:,}, and the limit is {MOST_ENTRIES:,}. Use "
            "longer periods, fewer categories, or grouped counts."
        )
