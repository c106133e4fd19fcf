"""A scored portfolio's PDs, summed up by segment."""

from tailwatch.models.hazard import Scores
from tailwatch.portfolio import Portfolio
from tailwatch.reports.sections import Cell, ColumnKind, Report, Section, table


def scores_report(portfolio: Portfolio, scores: Scores) -> Report:
    exposure, loans = portfolio.table["exposure"].to_numpy(), scores.loans
    pds = {f"PD {scores.periods[0]}, %": scores.period_pd[:, 0]}
    if scores.one_year_pd is not None:
        pds["One-year PD, %"] = scores.one_year_pd
    groups = [(name, loans.segment == at) for at, name in enumerate(loans.segments)]
    if len(groups) > 1:
        groups.append(("Whole portfolio", loans.segment >= 0))
    rows: list[list[Cell]] = []
    for name, inside in groups:
        if inside.any():
            total = float(exposure[inside].sum())
            means = (
                100 * pd[inside] @ exposure[inside] / total if total else None
                for pd in pds.values()
            )
            rows.append([name, int(inside.sum()), total, *means])
    columns: dict[str, ColumnKind] = {"Segment": "text", "Rows": "count", "Exposure": "amount"}
    summary = table(columns | dict.fromkeys(pds, "amount"), rows)
    return Report(
        warnings=[each.message for each in scores.warnings],
        notices=list(scores.notices),
        sections=[Section(title="Mean PDs", note="Weighted by exposure.", table=summary)],
    )
