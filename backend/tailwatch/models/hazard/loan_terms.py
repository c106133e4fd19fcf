"""A portfolio's rows as a hazard model sees them, apart from the economy."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas.columns import Rows, label_codes, refuse_unknown
from tailwatch.models.hazard.cautions import NOT_CONVERGED
from tailwatch.models.hazard.model import HazardModel, variance_name
from tailwatch.models.hazard.spec import LOAN_AGE, WHOLE_BOOK, AgeUnit
from tailwatch.models.hazard.timeline import Timeline, loan_ages
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import quoted
from tailwatch.portfolio import SOURCE_ROW
from tailwatch.spec import suggest

_OWN_UNITS = {"pd": "a fraction", "lgd": "a fraction", "maturity": "in years"}


@dataclass(frozen=True, eq=False)
class LoanTerms:
    """A row's index in a period is `index` + `duration` + the period's shift + the effect."""

    names: tuple[str, ...]
    """The coefficients that depend on neither the loan's age nor the period."""
    matrix: Floats
    """(rows, names)"""
    index: Floats
    """(rows,): the matrix times its coefficients."""
    duration_names: tuple[str, ...]
    duration_matrix: Floats
    """(profiles, periods, duration names). Rows of the same age share a profile."""
    duration_profile: Ints
    """(rows,)"""
    duration_effects: Floats
    """(profiles, periods)"""
    segments: tuple[str, ...]
    """The model's, then any new ones."""
    segment: Ints
    """(rows,)"""
    sigma: Floats
    """(segments,)"""
    row_numbers: Ints
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @property
    def duration(self) -> Floats:
        """(rows, periods)"""
        return self.duration_effects[self.duration_profile]


def loan_terms(
    model: HazardModel,
    table: pl.DataFrame,
    columns: Mapping[str, str],
    timeline: Timeline,
    periods: range,
    age_unit: AgeUnit | None,
) -> LoanTerms:
    design, spec, notices = model.design, model.spec, list[str]()
    rows = _renamed(model, table, columns, notices)
    ageing = design.reading(LOAN_AGE)
    fixed = [at for at in range(len(design.columns)) if at not in ageing]
    names, duration_names = (tuple(design.names[at] for at in each) for each in (fixed, ageing))
    matrix = design.matrix(rows, fixed)
    profile: Ints
    profile, by_age = np.zeros(len(rows), np.int64), np.zeros((1, len(periods), 0))
    if ageing:
        ages = loan_ages(rows, spec.age_column, age_unit or spec.age_unit, timeline, periods[0])
        rows.refuse(np.isnan(ages), spec.age_column, "gives no age", "missing_covariate")
        rows = rows.with_column(LOAN_AGE, ages)
        profile, by_age = _ageing(model, rows, ageing, timeline, len(periods))
    segments, segment = segments_of(model, rows, notices)
    used = [segments[at] for at in np.unique(segment)]
    return LoanTerms(
        names=names,
        matrix=matrix,
        index=matrix @ model.estimates(names),
        duration_names=duration_names,
        duration_matrix=by_age,
        duration_profile=profile,
        duration_effects=by_age @ model.estimates(duration_names),
        segments=segments,
        segment=segment,
        sigma=model.sigmas(segments),
        row_numbers=rows.numbers,
        notices=tuple(notices),
        warnings=(*_outside_range(model, rows), *fit_warnings(model, used)),
    )


def fit_warnings(model: HazardModel, segments: list[str]) -> list[Caution]:
    """Those of the fit that bear on a portfolio with these segments."""
    found = [each for each in model.warnings if _bears_on(each, segments)]
    is_said = model.converged or any(each.code == NOT_CONVERGED.code for each in found)
    return found if is_said else [NOT_CONVERGED, *found]


def _bears_on(caution: Caution, segments: list[str]) -> bool:
    return caution.subject in (None, variance_name(None), *segments, *map(variance_name, segments))


def _renamed(
    model: HazardModel, table: pl.DataFrame, columns: Mapping[str, str], notices: list[str]
) -> Rows:
    spec = model.spec
    needed = [spec.age_column if name == LOAN_AGE else name for name in model.design.inputs]
    needed += [spec.segment] if spec.segment and model.variances else []
    for name in columns.keys() - {*needed, spec.segment}:
        raise InputError(f'columns: the model reads no "{name}"; {suggest(name, needed)}')
    sources = {name: columns.get(name, name) for name in needed}
    segment, offered = spec.segment, [name for name in table.columns if name != SOURCE_ROW]
    if segment in sources and segment not in (*offered, *columns) and "sector" in offered:
        sources[segment] = "sector"
        notices.append(f"The model's \"{segment}\" is read from the portfolio's sector.")
    if absent := {name: source for name, source in sources.items() if source not in offered}:
        raise InputError(
            [
                Problem(
                    cause=f'the model needs a column "{source}", and the portfolio has none; '
                    + suggest(source, offered),
                    code="missing_covariate",
                    option=f"columns.{name}",
                    choices=tuple(offered),
                )
                for name, source in absent.items()
            ]
        )
    has_rows = SOURCE_ROW in table.columns
    notices += [
        f"The portfolio's {source} is {_OWN_UNITS[source]}, whatever its file had. Check that the "
        f'model\'s "{name}" was too.'
        for name, source in sources.items()
        if has_rows and source in _OWN_UNITS
    ]
    numbers = table[SOURCE_ROW].to_numpy() if has_rows else np.arange(table.height) + 2
    return Rows(pl.DataFrame({name: table[source] for name, source in sources.items()}), numbers)


def _ageing(
    model: HazardModel, rows: Rows, ageing: list[int], timeline: Timeline, periods: int
) -> tuple[Ints, Floats]:
    design, per_year = model.design, timeline.length("to let loans age").per_year
    factors = {part.factor for at in ageing for part in design.columns[at]}
    read = rows.only(name for each in factors for name in design.factors[each].node.columns)
    keys = read.table.to_struct().rank("dense").to_numpy()
    _, first, profile = np.unique(keys, return_index=True, return_inverse=True)
    distinct = read.take(first)
    # Counted in periods, a whole age lands exactly on a band's edge.
    elapsed = np.round(distinct.values(LOAN_AGE) * per_year, 9)
    matrices = [
        design.matrix(distinct.with_column(LOAN_AGE, (elapsed + step) / per_year), ageing)
        for step in range(periods)
    ]
    return profile, np.stack(matrices, axis=1)


def segments_of(model: HazardModel, rows: Rows, notices: list[str]) -> tuple[tuple[str, ...], Ints]:
    name = model.spec.segment
    if not name or not model.variances:
        return (WHOLE_BOOK,), np.zeros(len(rows), np.int64)
    labels = rows.labels(name)
    rows.refuse(labels.is_null().to_numpy(), name, "names no segment", "missing_covariate")
    if model.has_variance_by_segment:
        refuse_unknown(rows, labels, model.segments, name)
    new = sorted(set(labels.unique()) - set(model.segments))
    if new and model.segments:
        notices.append(
            f"The history has no segment {quoted(new[:20])}. Each new segment gets an effect of "
            "its own, with the common variance."
        )
    segments = (*model.segments, *new)
    return segments, label_codes(labels, segments)


def _outside_range(model: HazardModel, rows: Rows) -> Iterator[Caution]:
    """Above all, this catches a column in another unit than the history's."""
    evaluator = model.design.evaluator(rows)
    for name, factor in model.design.factors.items():
        if seen := factor.seen:
            values = evaluator.values(factor.node)
            if count := int(((values < seen.lowest) | (values > seen.highest)).sum()):
                yield Caution(
                    code="outside_fitted_range",
                    subject=name,
                    message=f"{name} was fitted from {seen.lowest:g} to {seen.highest:g}, and "
                    f"{count:,} of {len(values):,} rows lie outside that (here {values.min():g} to "
                    f"{values.max():g}). Check that the unit is the same.",
                )
