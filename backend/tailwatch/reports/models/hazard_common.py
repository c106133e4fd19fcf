"""What the hazard model's page and the reports of its checks share."""

from collections.abc import Iterable, Mapping

from tailwatch.charts.hazard import against_diagonal
from tailwatch.models.hazard.results import Accuracy, Diagnostics, LikelihoodRatioTest
from tailwatch.reports.sections import KeyFigure, Section, table

MOST_CHARTED = 12
NOT_CONVERGED = KeyFigure(
    label="The fit", value="Not converged", note="Do not rely on any figure here"
)


def per_cent(value: float | None) -> float | None:
    return None if value is None else 100 * value


def in_per_cent(values: Iterable[float | None]) -> list[float | None]:
    return [per_cent(each) for each in values]


def p_text(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def auc(label: str, found: Accuracy) -> KeyFigure:
    if found.auc is None:
        return KeyFigure(label=label, value="None", note="It needs both defaults and survivals")
    return KeyFigure(label=label, value=f"{found.auc:.3f}", note="0.5 is chance, 1 is perfect")


def largest(found: Diagnostics, names: Iterable[str]) -> tuple[list[str], str]:
    """The segments that a chart has room for, and a sentence if that is not all of them."""
    every = list(names)
    if len(every) <= MOST_CHARTED:
        return every, ""
    ranked = sorted(every, key=lambda name: -sum(found.segments[name].rates.at_risk))
    return ranked[:MOST_CHARTED], f" The chart shows the {MOST_CHARTED} largest of {len(every)}."


def ratio_tests(title: str, tests: Mapping[str, LikelihoodRatioTest]) -> Section:
    notes = ["Likelihood-ratio tests. A small p speaks against the hypothesis."]
    if any(each.on_boundary for each in tests.values()):
        notes.append("Against no effects, p allows for a variance never being negative.")
    notes += (
        f'"{name}" has no p. {each.invalid_because}'
        for name, each in tests.items()
        if each.invalid_because
    )
    return Section(
        title=title,
        note=" ".join(notes),
        table=table(
            [
                ("Test", "text"),
                ("Hypothesis", "text"),
                ("Statistic", "number"),
                ("Degrees of freedom", "count"),
                ("p", "p"),
            ],
            (
                (name, each.null, each.statistic, each.degrees_of_freedom, each.p_value)
                for name, each in tests.items()
            ),
        ),
    )


def accuracy(samples: Mapping[str, Accuracy]) -> Section:
    return Section(
        title="Ranking and level",
        note="AUC is the chance that a loan that defaulted had a higher PD than one that did not.",
        wide=False,
        table=table(
            [
                ("Sample", "text"),
                ("Loan-periods", "count"),
                ("Defaults", "count"),
                ("Expected", "amount"),
                ("AUC", "number"),
            ],
            (
                (name, each.at_risk, each.defaults, each.expected_defaults, each.auc)
                for name, each in samples.items()
            ),
        ),
    )


def calibration(title: str, found: Accuracy) -> Section:
    groups = found.calibration
    expected, actual = [100 * e.expected for e in groups], [100 * e.actual for e in groups]
    return Section(
        title=title,
        note="Loan-periods in groups, from the lowest PD. Above the line, the PDs are too low.",
        wide=False,
        chart=against_diagonal(expected, actual, "Mean PD, % a period", "Default rate, % a period"),
        table=table(
            [
                *((name, "count") for name in ("Group", "Loan-periods", "Defaults")),
                *((name, "number") for name in ("Mean PD, %", "Default rate, %")),
            ],
            (
                (at + 1, each.at_risk, each.defaults, expected[at], actual[at])
                for at, each in enumerate(groups)
            ),
        ),
    )
