"""The rate that the rule wants, beside the one that was set."""

from collections.abc import Sequence

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import Along
from tailwatch.models.policy_rate import PolicyRateModel
from tailwatch.reports.sections import Section, table
from tailwatch.series import Series

_EDGES_SET_SCALE = " With three cells, its distance from the last rate is scaled by their edges."


def frictionless(model: PolicyRateModel) -> Section:
    periods = model.in_sample.periods
    actual = [model.rate.values[period] for period in periods]
    wanted = (np.array(model.frictionless) - actual + model.changes).tolist()

    def line(name: str, values: Sequence[float | None], colour: str) -> theme.Part:
        # Periods that were not fitted show as breaks.
        whole = Series.of(name, dict(zip(periods, values, strict=True)), model.frequency).regular()
        along = Along.periods(model.frequency, whole.periods)
        return along.line(name, list(whole.to_dict().values()), colour)

    levels = [
        line("Frictionless", model.frictionless, theme.TAIL),
        line("Actual", actual, theme.INK),
    ]
    panels = [
        (theme.with_unit(model.spec.rate.name, model.rate.unit), levels),
        ("Frictionless less the last rate", [line("Frictionless", wanted, theme.TAIL)]),
    ]
    columns = {
        "Actual": actual,
        "Change": model.changes,
        "Frictionless": model.frictionless,
        "Frictionless, given the cell": model.frictionless_given_cell,
    }
    return Section(
        title="The frictionless rate",
        note="Where the rule would put the rate if moving it cost nothing."
        + _EDGES_SET_SCALE * (model.spec.form == "change" and len(model.spec.edges) == 2),
        chart=small_multiples(panels, columns=1),
        table=table(
            [("Period", "text"), *((name, "amount") for name in columns)],
            zip(periods, *columns.values(), strict=True),
        ),
    )
