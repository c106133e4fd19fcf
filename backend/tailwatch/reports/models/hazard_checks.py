"""The forms of a hazard model's effects side by side, and its test on later periods."""

from tailwatch.charts import theme
from tailwatch.charts.hazard import over_periods
from tailwatch.charts.traces import Along
from tailwatch.models.hazard import OutOfTime, VariantComparison
from tailwatch.reports.models import hazard_common as shared
from tailwatch.reports.sections import KeyFigure, Report, Section, table

FORMS = {
    "none": "No effects",
    "common": "One variance",
    "by-segment": "Variances by segment",
    "ar1": "Persistent effects",
}


def variants_report(_: object, result: VariantComparison) -> Report:
    variants = result.variants
    sound = {name: each.aic for name, each in variants.items() if each.converged}
    key_figures = []
    if failed := [FORMS[name] for name in variants if name not in sound]:
        key_figures.append(
            KeyFigure(label="Not converged", value=", ".join(failed), note="Do not rely on these")
        )
    if sound:
        best = FORMS[min(sound, key=sound.__getitem__)]
        key_figures.append(KeyFigure(label="Best by AIC", value=best, note="Fit against size"))
    tests = {
        f"{FORMS[large]} against {FORMS[small].lower()}": each
        for name, each in result.tests.items()
        for large, small in [name.split(" against ")]
    }
    forms = table(
        [
            ("Form", "text"),
            ("Converged", "text"),
            ("Parameters", "count"),
            *((name, "amount") for name in ("Log-likelihood", "AIC")),
            *(("Persistence", "number") for name in variants if name == "ar1"),
        ],
        (
            (
                FORMS[name],
                "Yes" if each.converged else "No",
                each.parameters,
                each.log_likelihood,
                each.aic,
                *[each.persistence] * ("ar1" in variants),
            )
            for name, each in variants.items()
        ),
    )
    moving = {FORMS[name]: each.variances for name, each in variants.items() if name != "none"}
    variances = table(
        [("Segment", "text"), *((name, "number") for name in moving)],
        ((name, *(each[name] for each in moving.values())) for name in variants["none"].variances),
    )
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=key_figures,
        sections=[
            shared.ratio_tests("Tests between the forms", tests),
            Section(title="The forms", note="A lower AIC is better.", wide=False, table=forms),
            Section(
                title="Variances under each form",
                note="A segment with no defaults has its own variance held at zero.",
                wide=False,
                table=variances,
            ),
        ],
    )


def out_of_time_report(_: object, result: OutOfTime) -> Report:
    later, periods = result.out_of_time, result.periods
    along = Along.names(list(periods))
    actual = [100 * each.actual for each in periods.values()]
    expected = [100 * each.expected for each in periods.values()]
    lines = [
        along.dotted_line("Actual", actual, theme.INK),
        along.line("Expected", expected, theme.colour(0)),
    ]
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=[
            *[shared.NOT_CONVERGED] * (not result.converged),
            KeyFigure(label="Fitted up to", value=result.last),
            KeyFigure(
                label="Later defaults",
                value=f"{later.defaults:,}",
                note=f"The model expected {later.expected_defaults:,.1f}",
            ),
            shared.auc("AUC out of time", later),
            shared.auc("AUC in sample", result.in_sample),
        ],
        sections=[
            Section(
                title="Default rates in the later periods",
                note="Each is expected one period ahead, with the coefficients of the early "
                "periods and no knowledge of the effects.",
                chart=over_periods([("All loans\n% a period", lines)]),
                table=table(
                    [
                        ("Period", "text"),
                        ("At risk", "count"),
                        *((name, "number") for name in ("Actual, %", "Expected, %")),
                    ],
                    zip(
                        periods,
                        (e.at_risk for e in periods.values()),
                        actual,
                        expected,
                        strict=True,
                    ),
                ),
            ),
            shared.calibration("Calibration out of time", later),
            shared.accuracy({f"Up to {result.last}": result.in_sample, "Later": later}),
        ],
    )
