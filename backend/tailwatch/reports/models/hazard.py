"""The page of a hazard model, fitted or typed in."""

from collections.abc import Sequence
from functools import partial

from tailwatch.charts import theme
from tailwatch.charts.hazard import over_periods
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.formatting import exact
from tailwatch.models.hazard import HazardModel
from tailwatch.models.hazard.results import Diagnostics, Rates
from tailwatch.reports.models import hazard_common as shared
from tailwatch.reports.models import hazard_effects, hazard_estimates
from tailwatch.reports.models.hazard_common import in_per_cent
from tailwatch.reports.sections import Cell, ColumnKind, KeyFigure, Parts, Section, table

_RATE_COLUMNS: list[tuple[str, ColumnKind]] = [
    ("Period", "text"),
    ("At risk", "count"),
    ("Defaults", "count"),
    ("Actual, %", "number"),
    ("Expected, %", "number"),
    ("Fitted, %", "number"),
]


def page(model: HazardModel) -> tuple[list[KeyFigure], Parts]:
    found = model.diagnostics
    parts = {"Estimates": partial(hazard_estimates.sections, model)}
    if found is None:
        note = f"{model.spec.link}, {model.frequency}. There is no history to judge it on"
        typed = KeyFigure(label="Source", value="Typed in", note=note)
        return [typed, *_correlation(model)], parts
    parts["Default rates"] = partial(_rates, model, found)
    if found.quantile_plot:
        parts["Effects"] = partial(hazard_effects.sections, model, found)
    parts["Accuracy"] = partial(_accuracy, found)
    seen = found.in_sample
    key_figures = [
        *[shared.NOT_CONVERGED] * (not model.converged),
        KeyFigure(
            label="Defaults", value=f"{seen.defaults:,}", note=f"In {seen.at_risk:,} loan-periods"
        ),
        KeyFigure(
            label="Periods fitted",
            value=f"{sum(map(bool, found.rates.at_risk)):,}",
            note=f"{found.periods[0]} to {found.periods[-1]}",
        ),
        *_correlation(model),
        shared.auc("AUC in sample", seen),
    ]
    return key_figures, parts


def _correlation(model: HazardModel) -> list[KeyFigure]:
    values = [each.asset_correlation for each in model.variances.values() if each.is_estimated]
    if not values:
        return [KeyFigure(label="Effects", value="None", note="Loans default independently")]
    span = " to ".join(dict.fromkeys(f"{exact(100 * e, 3)}%" for e in (min(values), max(values))))
    note = "Within a segment" if model.spec.segment else "Between any two loans"
    test = model.diagnostics.effects_test if model.diagnostics else None
    if test and test.p_value is not None:
        note += f"; against none, {shared.p_text(test.p_value)}"
    return [KeyFigure(label="Asset correlation", value=span, note=note)]


def _rates(model: HazardModel, found: Diagnostics) -> list[Section]:
    along, effects = Along.names(found.periods), bool(model.variances)
    columns = _RATE_COLUMNS if effects else _RATE_COLUMNS[:-1]
    note = "Per cent of the loans at risk in the period. Expected is the mean PD."
    if effects:
        note += (
            " Fitted adds the estimated effects, which have seen the outcome, so its closeness "
            "proves nothing."
        )
    sections = [
        Section(
            title="Default rates, actual against fitted",
            note=note,
            chart=over_periods([("All loans\n% a period", _lines(along, found.rates, effects))]),
            table=table(columns, _rows(found.periods, found.rates, effects)),
        )
    ]
    if len(found.segments) > 1:
        charted, cut = shared.largest(found, found.segments)
        panels = [
            (
                theme.with_unit(name, "% a period"),
                _lines(along, found.segments[name].rates, effects),
            )
            for name in charted
        ]
        rows = (
            (name, *row)
            for name, each in found.segments.items()
            for row in _rows(found.periods, each.rates, effects)
        )
        sections.append(
            Section(
                title="Default rates by segment",
                note=f"The same for each segment.{cut}",
                chart=over_periods(panels),
                table=table([("Segment", "text"), *columns], rows),
            )
        )
    return sections


def _lines(along: Along, rates: Rates, effects: bool) -> list[Part]:
    lines = [
        along.dotted_line("Actual", in_per_cent(rates.actual), theme.INK),
        along.line("Expected", in_per_cent(rates.expected), theme.colour(0)),
    ]
    return lines + [along.line("Fitted", in_per_cent(rates.fitted), theme.TAIL, "dot")] * effects


def _rows(periods: Sequence[str], rates: Rates, effects: bool) -> list[tuple[Cell, ...]]:
    shown = [rates.actual, rates.expected, *[rates.fitted] * effects]
    return list(zip(periods, rates.at_risk, rates.defaults, *map(in_per_cent, shown), strict=True))


def _accuracy(found: Diagnostics) -> list[Section]:
    return [
        shared.calibration("Calibration in sample", found.in_sample),
        shared.accuracy({"In sample": found.in_sample}),
    ]
