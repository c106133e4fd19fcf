"""The frontier of lending and losses, with the actual book marked."""

from collections.abc import Callable, Iterator

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.formatting import level_label
from tailwatch.models.lending.results import LendingBook, ThresholdSweep
from tailwatch.reports.models.lending import common
from tailwatch.reports.models.lending.common import ACTUAL, RULE, figure, percent_text
from tailwatch.reports.sections import Cell, ColumnKind, Report, Section, table


def report(model: object, result: ThresholdSweep) -> Report:
    cutoff = percent_text(result.efficient.cutoff or 0)
    key_figures = [
        common.book_figure("Actual book", result.actual),
        common.book_figure(f"Same {result.options.equal}", result.efficient),
        common.gain_figure(
            f"With that cut-off, {cutoff}",
            result.gain,
            f"In sample, and resting on ρ = {common.rho_text(result.rho)}",
        ),
        common.imputed_figure(result, result.options),
    ]
    return common.page(result, key_figures, [_frontier(result), *_by_cutoff(result)])


def _name(book: LendingBook) -> str:
    if book.cutoff is None:
        return "Actual book"
    return "Everyone" if book.cutoff == 1 else f"PD up to {percent_text(book.cutoff)}"


def _ascending(result: ThresholdSweep) -> list[LendingBook]:
    return sorted([*result.books, result.efficient], key=lambda book: (book.loans, book.cutoff))


def _frontier(result: ThresholdSweep) -> Section:
    books, actual = _ascending(result), result.actual
    along = Along([book.lending for book in books], [_name(book) for book in books])
    here, var = Along([actual.lending], ["As lent"]), f"VaR {level_label(actual.tails[-1].level)}"
    losses = [(book.expected_loss.value, 1.96 * (book.expected_loss.se or 0)) for book in books]
    low, high = [max(x - reach, 0) for x, reach in losses], [x + reach for x, reach in losses]

    def marker(name: str, value: float, symbol: str) -> Part:
        look = {
            "color": ACTUAL,
            "size": 12,
            "symbol": symbol,
            "line": {"width": 2, "color": ACTUAL},
        }
        return here.dots(f"Actual book: {name}", [value], ACTUAL) | {"marker": look}

    traces = [
        along.band(low, high, RULE),
        along.dotted_line("Cut-offs: expected loss", [x for x, _ in losses], RULE),
        along.line(f"Cut-offs: {var}", [book.tails[-1].var.value for book in books], RULE, "dash"),
        marker("expected loss", actual.expected_loss.value, "diamond"),
        marker(var, actual.tails[-1].var.value, "diamond-open"),
    ]
    unit = common.unit(result.options)
    x = theme.axis(f"Lending, {unit}", showline=True, rangemode="tozero")
    y = theme.axis(f"Loss, {unit}", rangemode="tozero")
    return Section(
        title="The frontier",
        note="Each point grants everyone up to a PD. If the actual book lies above the line, a "
        "cut-off would lend as much and lose less. The band is the fit's 95% interval. It takes "
        "the model's word for the rejected, whose outcomes are never seen.",
        chart=theme.chart(traces, x, y, showlegend=True, height=420),
    )


def _by_cutoff(result: ThresholdSweep) -> Iterator[Section]:
    books, levels = _ascending(result), result.options.levels
    # The last step, to everyone, would squeeze the rest into a corner.
    drawn = [book for book in books if book.cutoff != 1] or books
    along = Along([100 * (book.cutoff or 0) for book in drawn], [_name(book) for book in drawn])
    measures: dict[str, Callable[[LendingBook], float]] = {
        "Lending": lambda book: book.lending,
        "Expected loss": lambda book: book.expected_loss.value,
        "Loss rate, %": lambda book: 100 * book.loss_rate.value,
        f"VaR {level_label(levels[-1])}": lambda book: book.tails[-1].var.value,
    }
    panels = [
        (
            f"{name}\nby the highest PD granted, in per cent",
            [
                along.dotted_line("Cut-offs", [measure(book) for book in drawn], RULE),
                along.line("Actual book", [measure(result.actual)] * len(drawn), ACTUAL, "dash"),
            ],
        )
        for name, measure in measures.items()
    ]
    yield Section(title="Against the cut-off", chart=small_multiples(panels, from_zero=True))

    def row(book: LendingBook) -> list[Cell]:
        return [
            _name(book) + f" (same {result.options.equal})" * (book is result.efficient),
            book.loans,
            book.rejected_loans,
            book.lending,
            *[100 * book.imputed_lending / book.lending] * bool(result.sizes.imputed),
            figure(book.expected_loss),
            figure(book.loss_rate, 100),
            *(figure(each.var) for each in book.tails),
        ]

    columns: dict[str, ColumnKind] = {"Book": "text", "Loans": "count"}
    columns |= {"To the rejected": "count", "Lending": "amount"}
    columns |= {"Imputed, %": "amount"} if result.sizes.imputed else {}
    columns |= {"Expected loss": "estimate", "Loss rate, %": "estimate"}
    columns |= {f"VaR {level_label(level)}": "estimate" for level in levels}
    yield Section(
        title="Each cut-off",
        note=common.ERRORS,
        table=table(columns, map(row, [result.actual, *books])),
    )
