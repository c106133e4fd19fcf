"""Who and what makes up a loss: the largest banks, sectors, ratings and borrowers."""

from functools import cache

from tailwatch.analysis.exercise.why.query import ContributionPage, ContributionQuery, contributions
from tailwatch.charts import theme
from tailwatch.charts.bars import grouped_bars
from tailwatch.charts.theme import Chart
from tailwatch.formatting import level_label
from tailwatch.reports.exercise.standings import unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Report, Section, table

SHOWN = {"bank": 10, "sector": 10, "rating": 10, "borrower": 10}


def contributions_report(view: ExerciseView, scenario: str | None, bank: str | None) -> Report:
    result, load, sections, notices = view.result, cache(view.table), list[Section](), list[str]()
    whose = "the system's" if bank is None else "the bank's own"
    note = f"{unit_of(result)}, ± one standard error. The rows add up to {whose} figures."
    for by, limit in SHOWN.items():
        if by not in result.drivers.columns:
            continue
        query = ContributionQuery(scenario=scenario, bank=bank, by=by, limit=limit)
        page = contributions(result, load, query)
        if by == "borrower":
            own = result.drivers.bank_concentration[bank] if bank else result.drivers.concentration
            if not own.largest and sections:  # Sector totals have no names.
                continue
        elif page.total == 1:
            continue
        sections.append(_section(by, page, note))
        notices += [each for each in page.notices if each not in result.drivers.warnings]
    return Report(
        warnings=result.drivers.warnings, notices=list(dict.fromkeys(notices)), sections=sections
    )


def _section(by: str, page: ContributionPage, note: str) -> Section:
    level, whole = level_label(page.level), page.whole.es.value
    figures = table(
        [
            (by.capitalize(), "text"),
            ("Exposure", "amount"),
            *((name, "estimate") for name in ("EL", f"VaR {level}, smoothed", f"ES {level}")),
            ("Share of ES, %", "amount"),
        ],
        (
            (e.label, e.exposure, e.expected_loss, e.var, e.es, _share(e.es.value, whole))
            for e in (*page.items, *filter(None, [page.others]), page.whole)
        ),
    )
    chart = None if by == "borrower" else _shares(page)
    return Section(title=f"Contributions by {by}", note=note, table=figures, chart=chart)


def _shares(page: ContributionPage) -> Chart:
    """A share of ES above that of the exposure marks where the risk is dense."""
    rows, whole = page.items, page.whole
    exposure = [_share(each.exposure, whole.exposure) for each in rows]
    es = [_share(each.es.value, whole.es.value) for each in rows]
    bars = [("Exposure", exposure, theme.BODY), (f"ES {level_label(page.level)}", es, theme.TAIL)]
    title = "Share of the total, per cent"
    if page.others:
        title += f": the {len(rows)} largest of {page.total:,}"
    return grouped_bars([each.label for each in rows], bars, title)


def _share(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0
