"""Simulated paths of the rate."""

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.traces import FAN_BANDS, FAN_NOTE, Along
from tailwatch.models.policy_rate import PolicyRateModel, PolicyRatePaths
from tailwatch.reports.models.policy_rate.chances import chances
from tailwatch.reports.sections import Report, Section, table

LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
LEAST_HISTORY = 12


def rate_axis(model: PolicyRateModel) -> theme.Part:
    return theme.axis(", ".join(filter(None, [model.spec.rate.name, model.rate.unit])))


def paths_report(model: PolicyRateModel, paths: PolicyRatePaths) -> Report:
    earlier = list(model.rate.values.items())[-max(len(paths.periods), LEAST_HISTORY) :]
    periods, values = zip(*earlier, strict=True)
    # The fan opens from the last known rate.
    along, colour = Along.periods(model.frequency, (periods[-1], *paths.periods)), theme.colour(0)
    at = {level: [values[-1], *paths.fan.at(level)] for level in LEVELS}
    traces = [
        *(along.band(at[low], at[high], colour) for low, high in FAN_BANDS),
        Along.periods(model.frequency, periods).line("Actual", values, theme.INK),
        along.line("Mean", [values[-1], *paths.fan.mean], colour),
        along.line("Median", at[0.5], colour, "dot"),
    ]
    x = theme.axis("", showgrid=False, showline=True, ticks="outside")
    fan = Section(
        title="Simulated rate",
        note=f"{FAN_NOTE} They leave out the uncertainty of the regressors and the coefficients.",
        chart=theme.chart(traces, x, rate_axis(model), showlegend=True),
        table=table(
            [("Period", "text"), ("Mean", "amount"), *((f"{a:.1%}", "amount") for a in LEVELS)],
            zip(paths.periods, paths.fan.mean, *(at[a][1:] for a in LEVELS), strict=True),
        ),
    )
    sections = [fan, chances("Coming decisions", "Over all the paths.", model.frequency, paths)]
    if paths.regressors:
        known = np.array(list(paths.regressors.values())).T.tolist()
        sections.append(
            Section(
                title="What each decision is assumed to know",
                table=table(
                    [("Decision", "text"), *((name, "amount") for name in paths.regressors)],
                    ((period, *row) for period, row in zip(paths.periods, known, strict=True)),
                ),
            )
        )
    return Report(
        warnings=[each.message for each in paths.warnings],
        notices=list(paths.notices),
        sections=sections,
    )
