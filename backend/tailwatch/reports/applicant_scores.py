"""Scored applicants, summed up."""

import numpy as np
import polars as pl

from tailwatch.analysis.applicant_scores import ApplicantModel, ScoredApplicants
from tailwatch.charts import theme
from tailwatch.formatting import level_label
from tailwatch.models.duration import DurationModel
from tailwatch.reports.models.duration import profit
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
BARS = 30
_LABELS = {
    "p_granted": "Chance of being granted, %",
    "pd": "PD, %",
    "pd_if_granted": "PD if granted, %",
    "pd_if_rejected": "PD if rejected, %",
    "median_time": "Median time",
    "expected_time": "Expected time",
    "survival_probability": "Chance of still running, %",
    "expected_profit": "Expected profit",
    "expected_return": "Expected profit, % of the amount",
    "loss_probability": "Chance of a loss, %",
    "lifetime_pd": "Lifetime PD, %",
    "expected_months": "Expected life, months",
}
"""A figure whose label has a per cent sign is a fraction in the download."""


def applicants_report(model: ApplicantModel, scored: ScoredApplicants) -> Report:
    labels, first = dict(_LABELS), "pd"
    if isinstance(model, DurationModel):
        first, chances = "exit_probability", ("exit_probability", "competing_probability")
        labels |= {
            column: f"Chance of {name}, %"
            for column, name in zip(chances, model.spec.exit_names, strict=False)
        }
        if model.spec.time_unit:
            labels["median_time"] += f", {model.spec.time_unit}"
    figures = {
        labels[each.name]: (100 * each.drop_nulls()).round(6)
        if "%" in labels[each.name]
        else each.drop_nulls()
        for each in scored.scores
        if each.name in labels
    }
    main, rows = figures[labels[first]], scored.scores.height
    key_figures = [
        KeyFigure(label="Applicants scored", value=f"{len(main):,}", note=f"Of {rows:,} rows"),
        KeyFigure(
            label=labels[first].removesuffix(", %"),
            value=f"{main.to_numpy().mean():.2f}%",
            note="The mean",
        ),
    ]
    sections = [_summary(figures), _histogram(labels[first], main)]
    if scored.profit:
        page = profit.report(scored.profit)
        key_figures += page.key_figures
        sections += page.sections
    return Report(
        warnings=[each.message for each in scored.warnings],
        notices=list(scored.notices),
        key_figures=key_figures,
        sections=sections,
    )


def _summary(figures: dict[str, pl.Series]) -> Section:
    headers = ["Mean", "Lowest", *map(level_label, LEVELS), "Highest"]
    columns: list[tuple[str, ColumnKind]] = [(name, "number") for name in headers]
    return Section(
        title="Scores",
        note="Across the applicants, each counting once.",
        table=table(
            [("Figure", "text"), *columns],
            (
                (name, each.to_numpy().mean(), *np.quantile(each.to_numpy(), [0, *LEVELS, 1]))
                for name, each in figures.items()
            ),
        ),
    )


def _histogram(label: str, values: pl.Series) -> Section:
    counts, edges = np.histogram(values.to_numpy().round(9), BARS)
    bars = {
        "type": "bar",
        "x": ((edges[1:] + edges[:-1]) / 2).tolist(),
        "y": counts.tolist(),
        "marker": {"color": theme.BODY},
        "hovertemplate": "About %{x:.3~r}%: %{y:,}<extra></extra>",
    }
    return Section(
        title="How the applicants are spread",
        chart=theme.chart([bars], theme.axis(label), theme.axis("Applicants"), bargap=0.05),
    )
