"""Expected profit: what it comes to, when a loan breaks even, and how profit is spread."""

from itertools import accumulate, pairwise

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import Along
from tailwatch.formatting import exact, level_label
from tailwatch.models.duration.profit import ProfitResult, ProfitTerms
from tailwatch.models.duration.profit.results import ProfitSpread
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table

_REPAYMENTS = {
    "annuity": "An annuity over the term",
    "straight-line": "Equal parts over the term",
    "bullet": "All at the end",
    "over-life": "An annuity over the loan's actual life",
}
_SHOWN = 0.99
"""The chart by month ends when this share of the loans have."""


def report(found: ProfitResult) -> Report:
    return Report(
        warnings=[each.message for each in found.warnings],
        notices=list(found.notices),
        key_figures=_key_figures(found),
        sections=[
            _by_month(found),
            _histogram(
                "Expected profit across loans",
                "What each loan can be expected to earn, given its covariates and amount.",
                found.across_loans,
            ),
            _histogram(
                "Profit across outcomes",
                "What a loan picked at random turns out to earn.",
                found.across_outcomes,
            ),
            _spreads(found),
            _bridge(found),
            _terms(found.terms),
        ],
    )


def _money(amount: float) -> str:
    return exact(amount, 3).replace("-", "−")


def _month(month: int | None) -> str:
    return "never" if month is None else f"month {month}"


def _key_figures(found: ProfitResult) -> list[KeyFigure]:
    share = found.expected_profit / found.mean_amount
    return [
        KeyFigure(
            label="Expected profit per loan",
            value=_money(found.expected_profit),
            note=f"{share:.1%} of the mean amount, {_money(found.mean_amount)}".replace("-", "−"),
        ),
        KeyFigure(
            label="Break-even",
            value=_month(found.break_even_month).capitalize(),
            note=f"For the mean amount; {_month(found.median_break_even_month)} for the median",
        ),
        KeyFigure(
            label="Expected to make a loss",
            value=f"{found.across_loans.share_below_zero:.1%}",
            note=f"Of {found.loans:,} loans; {found.across_outcomes.share_below_zero:.1%} "
            "end in a loss",
        ),
        KeyFigure(
            label="Expected life",
            value=f"{found.expected_months:.1f} months",
            note=f"{found.default_probability:.2%} end in default"
            if found.default_probability
            else "The model has no defaults, so no credit loss is counted",
        ),
    ]


def _by_month(found: ProfitResult) -> Section:
    by = found.by_month
    ended = accumulate(a + b for a, b in zip(by.repaid_share, by.defaulted_share, strict=True))
    last = max(sum(each < _SHOWN for each in ended) + 1, (found.break_even_month or 0) + 1, 12)
    months = range(1, len(by.repaid) + 1)
    along = Along.numbers(months[:last])
    ways = {"Repaid": (by.repaid, by.repaid_share, theme.colour(0))}
    note = "The present value of a loan of the mean amount, by the month in which it ends."
    if found.default_probability:
        ways["Defaulted"] = (by.defaulted, by.defaulted_share, theme.TAIL)
        month = found.default_break_even_month
        even = f"breaks even in month {month}" if month else "never breaks even"
        note += f" One that defaults {even}."
    profits = {name: values for name, (values, _, _) in ways.items()}
    shares = {name: [100 * each for each in values] for name, (_, values, _) in ways.items()}
    chart = small_multiples(
        [
            (caption, [along.line(name, own[name][:last], ways[name][2]) for name in ways])
            for caption, own in (("Profit", profits), ("Loans that end then, %", shares))
        ]
    )
    for axis in ("xaxis", "xaxis2"):
        chart.layout[axis]["title"] = theme.axis("Month of exit")["title"]
    chart.layout["height"] = 360
    columns: dict[str, ColumnKind] = {"Month": "count"}
    columns |= {f"Profit if {name.lower()}": "amount" for name in ways}
    columns |= {f"{name} then, % of loans": "number" for name in ways}
    rows = zip(months, *profits.values(), *shares.values(), strict=True)
    return Section(title="Profit by duration", note=note, chart=chart, table=table(columns, rows))


def _histogram(title: str, note: str, spread: ProfitSpread) -> Section:
    bins, shares = list(pairwise(spread.edges)), [100 * each for each in spread.shares]
    bars = {
        "type": "bar",
        "x": [(low + high) / 2 for low, high in bins],
        "y": shares,
        "customdata": [f"{_money(low)} to {_money(high)}" for low, high in bins],
        "marker": {"color": [theme.TAIL if low < 0 else theme.BODY for low, _ in bins]},
        "hovertemplate": "%{customdata}: %{y:.3~r}%<extra></extra>",
    }
    return Section(
        title=title,
        note=f"{note} The outer bars include all beyond them.",
        wide=False,
        chart=theme.chart([bars], theme.axis("Profit"), theme.axis("% of loans"), bargap=0.05),
        table=table(
            {"From": "amount", "To": "amount", "% of loans": "number"},
            ((*ends, share) for ends, share in zip(bins, shares, strict=True)),
        ),
    )


def _spreads(found: ProfitResult) -> Section:
    spreads = {"Expected, across loans": found.across_loans, "Outcomes": found.across_outcomes}
    levels = [level_label(float(each)) for each in found.across_loans.percentiles]
    figures = ["Mean", "Standard deviation", *levels, "Below zero, %"]
    return Section(
        title="Distribution of profit",
        note="Per loan, with the model's coefficients taken as known.",
        table=table(
            [("Profit", "text"), *((name, "amount") for name in figures)],
            (
                (n, e.mean, e.standard_deviation, *e.percentiles.values(), 100 * e.share_below_zero)
                for n, e in spreads.items()
            ),
        ),
    )


def _bridge(found: ProfitResult) -> Section:
    naive, repaid = found.profit_at_mean_duration, found.profit_without_defaults
    return Section(
        title="Against the profit at the mean duration",
        note="Profit is no straight line in time, and some loans default, so the profit of a loan "
        "that lasts as long as expected is not the expected profit.",
        wide=False,
        table=table(
            {"Step": "text", "Per loan": "amount", "All loans": "amount"},
            (
                (step, value, value * found.loans)
                for step, value in {
                    "Each loan repaid at its mean duration": naive,
                    "Durations vary": repaid - naive,
                    "Some loans default": found.expected_profit - repaid,
                    "Expected profit": found.expected_profit,
                }.items()
            ),
        ),
    )


def _terms(terms: ProfitTerms) -> Section:
    funding = terms.discount_rate if terms.funding_rate is None else terms.funding_rate
    base = "amount lent" if terms.repayment == "over-life" else "balance"
    rows = {
        "Amount": f'Column "{terms.amount_column}"' if not terms.amount else exact(terms.amount),
        "Interest": f"{level_label(terms.interest_rate)} a year, {terms.free_months} months free",
        "Repayment": f"{_REPAYMENTS[terms.repayment]}; at most {terms.term_months} months",
        "Fees": f"{exact(terms.opening_fee)} at opening, {exact(terms.monthly_fee)} a month",
        "Costs": f"{exact(terms.opening_cost)} at opening, {exact(terms.monthly_cost)} a month",
        "Discounting": f"{level_label(terms.discount_rate)} a year",
        "Funding": f"{level_label(funding)} a year",
        "Loss on default": f"{level_label(terms.lgd)} of the {base}",
        "The model": f"Time to {terms.exit}, in {terms.time_unit}",
    }
    return Section(
        title="Terms used", wide=False, table=table({"Term": "text", "Value": "text"}, rows.items())
    )
