"""A chosen book as a table that the portfolio reader takes."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.intake.portfolio.extras import free_name
from tailwatch.intake.portfolio.mapping import map_columns
from tailwatch.intake.portfolio.names import meaning
from tailwatch.intake.table import Source, read_table
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending.applicants import Applicants, Case, open_case
from tailwatch.models.lending.judging import UNSEEN
from tailwatch.models.lending.spec import UNITS_A_YEAR, ChosenBookSpec
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.scoring import conditional_pd
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask
from tailwatch.portfolio import OWN_COLUMNS, SOURCE_ROW

_GROUPINGS = ("bank", "sector", "rating")
_KEPT_AS = 'The covariate "{}" is kept as "{}".'
_UNLIKE_THE_SWEEP = (
    "A run of this book has its own asset correlation, where the frontier has none unless asked, "
    "and takes the PDs as known. So its VaR can be far from the frontier's."
)


@dataclass(frozen=True, eq=False)
class ChosenBook:
    table: pl.DataFrame
    """`id`, `exposure`, `pd` for one year, `lgd`, `size_imputed`, `was_granted`, and covariates."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @property
    def reading_options(self) -> PortfolioOptions:
        """They leave the reader nothing to guess."""
        columns = {own: own if own in self.table.columns else None for own in OWN_COLUMNS}
        units = {"pd": "fraction", "lgd": "fraction"}
        return PortfolioOptions.model_validate({"columns": columns, "units": units})

    def for_a_file(self) -> "ChosenBook":
        """A file travels without options, so what the reader would ask about is renamed."""
        asked = map_columns(read_table(Source.from_frame(self.table.head(20))), PortfolioOptions())
        doubtful = {name for each in asked.questions for name in each.choices} - {"", *OWN_COLUMNS}
        names = {name: free_name(name, self.table.columns) for name in sorted(doubtful)}
        said = (_KEPT_AS.format(*pair) for pair in names.items())
        return ChosenBook(self.table.rename(names), (*self.notices, *said), self.warnings)


def chosen_book(model: SelectionModel, data: HistoryData, spec: ChosenBookSpec) -> ChosenBook:
    case = open_case(model, data, spec)
    people = case.applicants.take(_chosen(case, spec))
    own = {
        "id": _ids(case.applicants, people),
        "exposure": people.size,
        "pd": _one_year_pd(case, people, spec),
        "lgd": np.full(len(people.size), spec.fixed_lgd),
        "size_imputed": people.imputed.astype(np.int64),
        "was_granted": people.granted.astype(np.int64),
    }
    columns = people.filled.table.columns
    for name in dict.fromkeys([*model.columns, *(each for each in columns if each in _GROUPINGS)]):
        saved = free_name(name + " (file)" * _would_mislead(name), [*own, SOURCE_ROW])
        own[saved] = people.filled.table[name]
        if saved != name:
            case.notices.append(_KEPT_AS.format(name, saved))
    if not people.granted.all():
        case.notices.append(
            f"{(~people.granted).sum():,} of the {len(people.size):,} loans are to applicants who "
            f"were rejected, and {people.imputed.sum():,} have an imputed size. {UNSEEN}"
        )
    return ChosenBook(pl.DataFrame(own), (*case.notices, _UNLIKE_THE_SWEEP), tuple(case.warnings))


def _chosen(case: Case, spec: ChosenBookSpec) -> Mask:
    people, model = case.applicants, case.model
    if spec.book == "actual":
        case.notices.insert(0, "This is the actual book. Its PDs are conditional on granting.")
        return people.granted
    if spec.cutoff is None:
        chosen = people.efficient(model)
        rule = f"the safest applicants, up to the {spec.equal} of the actual loans"
    else:
        chosen = people.under(model, spec.cutoff)
        rule = f"the applicants whose PD over the model's horizon is at most {spec.cutoff:g}"
    if not chosen.any():
        cause = f"No applicant has a PD of at most {spec.cutoff:g}."
        raise InputError(Problem(cause=cause, code="empty_book", option="cutoff"))
    case.notices.insert(0, f"This book holds {rule}. Its PDs are not conditional on granting.")
    return chosen


def _one_year_pd(case: Case, people: Applicants, spec: ChosenBookSpec) -> Floats:
    model, year = case.model, None
    if model.kind == "selection-survival":
        unit = _time_unit(spec, has_dates=model.spec.dates is not None)
        year = UNITS_A_YEAR[unit]
        case.notices.insert(1, f"PDs are for the first year after granting; the times are {unit}.")
        if year > model.longest_time:
            message = "No loan was followed for a whole year, so the one-year PDs are extrapolated."
            case.warnings.append(Caution(code="beyond_data", message=message))
    elif spec.pd_months is None or spec.time_unit:
        cause = (
            "A portfolio's PD is for one year, and this model's is for as long as its loans were "
            'followed. Give that as "pd_months"' + ', not "time_unit"' * bool(spec.time_unit) + "."
        )
        raise InputError(Problem(cause=cause, code="unknown_horizon", option="pd_months"))
    risk = model.risk_index(model.outcome_design.matrix(people.filled), year)
    pd: Floats = special.ndtr(risk)
    if spec.book == "actual":
        granting = model.selection_design.matrix(people.rows) @ model.alpha
        pd = conditional_pd(granting, risk, model.risk_rho, granted=True)
    if not (months := spec.pd_months):
        return pd
    said = f"The model's PDs are taken to cover {months:g} months"
    said += ", and are put on one year at a constant hazard" * (months != 12)
    case.notices.insert(1, f"{said}.")
    return np.asarray(-special.expm1(special.log1p(-pd) * (12 / months)))


def _time_unit(spec: ChosenBookSpec, *, has_dates: bool) -> str:
    unit = spec.time_unit or ("days" if has_dates else None)
    if spec.pd_months:
        cause = 'A survival model gives one-year PDs by itself, and takes no "pd_months".'
    elif has_dates and unit != "days":
        cause = "This model's times come from dates, so they are days."
    elif unit is None:
        cause = (
            'A portfolio\'s PD is for one year. Give the unit of the times as "time_unit": '
            f"{', '.join(UNITS_A_YEAR)}."
        )
    else:
        return unit
    raise InputError(Problem(cause=cause, code="unknown_horizon", option="time_unit"))


def _ids(everyone: Applicants, chosen: Applicants) -> pl.Series:
    """The file's own if they tell all applicants apart, or else the rows' numbers."""
    for column in everyone.rows.table:
        is_id = (meaning(column.name) or ("",))[0] == "id" and not column.dtype.is_temporal()
        if is_id and not column.null_count() and column.is_unique().all():
            return chosen.rows.labels(column.name)
    return pl.Series([f"row {number}" for number in chosen.rows.numbers])


def _would_mislead(name: str) -> bool:
    """Whether the portfolio reader would take a covariate of this name for what it is not."""
    own, rank = meaning(name) or ("", 1)
    return own in ("borrower", "count", "maturity") or (rank == 0 and own not in _GROUPINGS)
