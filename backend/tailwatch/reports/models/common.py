"""Tables that several families of models have."""

import re
from collections.abc import Mapping, Sequence

from tailwatch.charts import theme
from tailwatch.charts.panels import heat_map
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.timeseries.results import ChiSquareTest, Coefficient
from tailwatch.models.timeseries.statistics import Description
from tailwatch.reports.sections import ColumnKind, Section, table
from tailwatch.series import Frequency, Series


def coefficients(
    title: str, note: str, found: Mapping[str, Coefficient], terms: Mapping[str, Sequence[str]]
) -> Section:
    """`terms` are by equation."""
    rows = (
        (equation, _in_words(term, equation), each.estimate, each.se, each.p_value)
        for equation, own in terms.items()
        for term in own
        for each in [found[coefficient_name(equation, term)]]
    )
    columns: dict[str, ColumnKind] = {"Equation": "text", "Term": "text"}
    columns |= {"Estimate": "number", "Standard error": "number", "p": "p"}
    return Section(title=title, note=note, wide=False, table=table(columns, rows))


def _in_words(term: str, equation: str) -> str:
    if lagged := re.fullmatch(r"(.*)\.l(\d+)", term):
        return f"{'Itself' if lagged[1] == equation else lagged[1]}, lag {lagged[2]}"
    return term


def descriptions(title: str, described: Mapping[str, Description]) -> Section:
    figures = ["Mean", "Median", "Lowest", "Highest", "Standard deviation", "Skewness", "Kurtosis"]
    return Section(
        title=title,
        note="A small p in the Jarque-Bera test speaks against a normal law.",
        table=table(
            [
                ("Series", "text"),
                ("Periods", "count"),
                *((name, "number") for name in figures),
                ("Normality, p", "p"),
            ],
            (
                (
                    name,
                    *each.model_dump(exclude={"normality"}).values(),
                    each.normality.p_value if each.normality else None,
                )
                for name, each in described.items()
            ),
        ),
    )


def tests(title: str, found: Sequence[ChiSquareTest]) -> Section:
    return Section(
        title=title,
        note="A small p speaks against the hypothesis.",
        wide=False,
        table=table(
            {"Hypothesis": "text", "Statistic": "number", "Degrees of freedom": "count", "p": "p"},
            ((each.null, each.statistic, each.degrees_of_freedom, each.p_value) for each in found),
        ),
    )


def correlations(
    title: str, note: str, names: Sequence[str], matrix: Sequence[Sequence[float | None]]
) -> Section:
    return Section(
        title=title,
        note=note,
        wide=len(names) > 4,
        chart=heat_map(names, names, matrix, correlations=True),
        table=table(
            [("Series", "text"), *((name, "amount") for name in names)],
            ((name, *row) for name, row in zip(names, matrix, strict=True)),
        ),
    )


def fitted_lines(
    frequency: Frequency, periods: Sequence[str], actual: Sequence[float], fitted: Sequence[float]
) -> list[Part]:
    """Periods that were left out show as breaks in the lines."""
    lines = []
    for name, values, colour in ("Actual", actual, theme.INK), ("Fitted", fitted, theme.TAIL):
        series = Series.of(name, dict(zip(periods, values, strict=True)), frequency).to_dict()
        lines.append(
            Along.periods(frequency, list(series)).line(name, list(series.values()), colour)
        )
    return lines
