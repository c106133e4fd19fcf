"""How well the model matches the applications that it was fitted on."""

from tailwatch.charts import theme
from tailwatch.charts.hazard import against_diagonal
from tailwatch.charts.traces import Along
from tailwatch.models.hazard.results import Accuracy
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.results import SelectionCurve
from tailwatch.reports.models.hazard_common import in_per_cent
from tailwatch.reports.sections import Section, table


def sections(model: SelectionModel) -> list[Section]:
    found, parts = model.diagnostics, []
    samples = {"Granting, among applicants": found.granting_accuracy}
    if found.default_accuracy:
        samples["Default, among granted loans"] = found.default_accuracy
        parts.append(_calibration("default", "Defaulted", found.default_accuracy))
    if found.curve:
        parts.append(_curve(found.curve, "Days" if getattr(model.spec, "dates", None) else "Time"))
    return [
        *parts,
        _calibration("granting", "Granted", found.granting_accuracy),
        Section(
            title="Ranking and level",
            note="In sample, which flatters. An AUC of 0.5 is chance, and 1 is perfect. Nothing "
            "here can check the PDs of rejected applicants, whose outcomes are never seen.",
            table=table(
                {"Event": "text", "Rows": "count", "Events": "count"}
                | {"Expected": "amount", "AUC": "number"},
                (
                    (n, e.at_risk, e.defaults, e.expected_defaults, e.auc)
                    for n, e in samples.items()
                ),
            ),
        ),
    ]


def _calibration(event: str, verb: str, found: Accuracy) -> Section:
    groups = found.calibration
    expected, actual = [100 * e.expected for e in groups], [100 * e.actual for e in groups]
    who = "Applicants" if event == "granting" else "Granted loans, with the PD given granting,"
    return Section(
        title=f"Calibration of {event}",
        note=f"{who} in groups from the lowest probability. Above the line, it is too low.",
        wide=False,
        chart=against_diagonal(expected, actual, "Mean probability, %", f"{verb}, %"),
        table=table(
            {"Group": "count", "Rows": "count", verb: "count"}
            | {"Mean probability, %": "number", f"{verb}, %": "number"},
            (
                (at + 1, e.at_risk, e.defaults, expected[at], actual[at])
                for at, e in enumerate(groups)
            ),
        ),
    )


def _curve(curve: SelectionCurve, unit: str) -> Section:
    along = Along.numbers(curve.times)
    observed, fitted, naive = map(in_per_cent, (curve.observed, curve.fitted, curve.naive))
    return Section(
        title="Defaults over time",
        note="The share of granted loans that have defaulted. Observed is Kaplan and Meier's "
        "estimate. A gap that persists speaks against the lognormal law.",
        wide=False,
        chart=theme.chart(
            [
                along.dots("Observed", observed, theme.INK),
                along.line("Fitted", fitted, theme.colour(0)),
                along.line("Naive", naive, theme.TAIL, "dot"),
            ],
            theme.axis(f"{unit} since granting", rangemode="tozero"),
            theme.axis("Defaulted, %", rangemode="tozero"),
            showlegend=True,
        ),
        table=table(
            {unit: "amount", "Observed, %": "number", "Fitted, %": "number", "Naive, %": "number"},
            zip(curve.times, observed, fitted, naive, strict=True),
        ),
    )
