"""What the analyst should know before she trusts the series."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import polars as pl

from tailwatch.intake.faults import counted, listed
from tailwatch.intake.portfolio.names import key, stem, words
from tailwatch.intake.signs import same_sign
from tailwatch.models.merton.aggregation import coverage
from tailwatch.models.merton.spec import MertonSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.series import Series

MOST_TURNOVER, LEAST_OVERLAP, FEWEST_FIRMS = 0.2, 0.5, 10
USUAL_VOLATILITY, USUAL_LEVERAGE, HIGH_RATE = (0.02, 4.0), (0.01, 50.0), 0.3
LOW_TYPICAL_VOLATILITY = 0.15
TINY_PERCENT = 1e-4


def about_rows(rows: pl.DataFrame, spec: MertonSpec) -> Iterator[Caution]:
    unsolved, solved = rows.drop_nulls("problem"), rows.filter(pl.col("problem").is_null())
    if unsolved.height:
        yield Caution(
            code="unsolved_rows",
            message=f"The series leave out {unsolved.height:,} of {rows.height:,} rows, which "
            f"could not be solved: {_named(unsolved)}. If those firms were in distress, the PD "
            "is too low.",
        )
    low, high = USUAL_VOLATILITY
    if (odd := solved.filter(~pl.col("equity_volatility").is_between(low, high))).height:
        yield Caution(
            code="odd_volatility",
            message=f"Equity volatility is below {low:.0%} or above {high:.0%} a year in "
            f"{_named(odd)}. It was used as it is; look for stale prices and mixed units.",
        )
    if (typical := np.median(solved["equity_volatility"].to_numpy())) < LOW_TYPICAL_VOLATILITY:
        yield Caution(
            code="low_volatility",
            message=f"The typical equity volatility is only {typical:.1%} a year. If it is a "
            "month's or a week's, say so: the PDs are then far too low.",
        )
    if (odd := solved.filter(pl.col("rate").abs() > HIGH_RATE)).height:
        yield Caution(
            code="odd_rate",
            message=f"The risk-free rate is beyond {HIGH_RATE:.0%} a year in {_named(odd)}. Check "
            "its unit.",
        )
    yield from _about_money(solved.filter(pl.col("debt") > 0), spec)


def _about_money(owing: pl.DataFrame, spec: MertonSpec) -> Iterator[Caution]:
    columns = spec.columns
    amounts = (columns.equity, columns.short_term_debt, columns.long_term_debt, columns.barrier)
    marked = {name: unit for name in amounts if name and (unit := _money_in(name))}
    typical = np.median((owing["debt"] / owing["equity"]).to_numpy()) if owing.height else 1
    if len(set(marked.values())) > 1:
        doubt = "The headers " + listed(f'"{each}"' for each in marked) + " name different units."
    elif not USUAL_LEVERAGE[0] <= typical <= USUAL_LEVERAGE[1]:
        doubt = f"The typical firm's debt is {typical:.3g} times its equity."
    else:
        return
    yield Caution(
        code="mixed_money",
        message=f"{doubt} Equity and debt must be in one currency and scale; none was converted.",
    )


def _money_in(header: str) -> frozenset[str]:
    marks = set(words(header).split()) - set(stem(header).split()) - {"in", "i"}
    return frozenset(key(same_sign(each)) for each in marks)


def about_firms(groups: Mapping[str | None, pl.DataFrame]) -> Iterator[Caution]:
    """Groups share their warnings, since there may be dozens."""
    changing, thin = [], []
    for group, kept in groups.items():
        counts = coverage(kept)
        change, periods = _change(kept, counts)
        if change and group is None:
            yield Caution(
                code="changing_firms",
                message=f"The set of firms changes much: {change}. The series may move for that "
                "reason alone; compare with only the firms that are in every period.",
                periods=periods,
            )
        elif change:
            changing.append(f'"{group}"')
        if (counts["firms"] < FEWEST_FIRMS).any():
            thin.append(f'"{group}"' if group else "the whole table")
    if changing:
        message = f"The set of firms changes much within {listed(changing)}."
        yield Caution(code="changing_group", message=message)
    if thin:
        yield Caution(
            code="few_firms",
            message=f"Some periods have fewer than {FEWEST_FIRMS} firms in {listed(thin)}, so "
            "single firms move the series.",
        )


def _change(kept: pl.DataFrame, counts: pl.DataFrame) -> tuple[str, tuple[str, ...]]:
    moved = (pl.col("entered") + pl.col("left")) / (pl.col("firms") + pl.col("left"))
    jumps, said = tuple(counts.filter(moved > MOST_TURNOVER)["period"]), []
    if jumps:
        said.append(f"more than {MOST_TURNOVER:.0%} enter or leave in {listed(jumps)}")
    first, last = counts["period"][0], counts["period"][-1]
    early, late = (set(kept.filter(period=each)["firm"]) for each in (first, last))
    if len(early & late) < LEAST_OVERLAP * max(len(early), len(late)):
        said.append(
            f"{first} has {len(early):,} firms and {last} has {len(late):,}, with "
            f"{len(early & late):,} in common"
        )
    return "; ".join(said), jumps


def about_series(series: Iterable[Series], floor: float) -> Iterator[Caution]:
    series = list(series)

    def caution(code: str, masks: list[np.ndarray], fault: str, advice: str) -> Iterator[Caution]:
        hit = [(each, mask) for each, mask in zip(series, masks, strict=True) if mask.any()]
        periods = sorted({each.periods[at] for each, mask in hit for at in np.flatnonzero(mask)})
        if hit:
            names = listed((f'"{each.name}"' for each, _ in hit), shown=3)
            message = f"{names} {'is' if len(hit) == 1 else 'are'} {fault} in {listed(periods)}"
            yield Caution(code=code, message=f"{message}. {advice}", periods=tuple(periods))

    yield from caution(
        "zero_pd",
        [each.values == 0 for each in series],
        "zero",
        "The firms have no debt, or their PDs underflow. A log step cannot take zero, so set a "
        "floor before fitting a model.",
    )
    yield from caution(
        "tiny_pd",
        [(each.values > 0) & (each.values < TINY_PERCENT) for each in series],
        f"below {TINY_PERCENT:g}%",
        "A log step takes that, but the normal distribution's thin tail makes the logarithm swing "
        "widely. A floor or the mean is steadier.",
    )
    yield from caution(
        "at_floor",
        [(each.values > 0) & np.isclose(each.values, floor, atol=0) for each in series],
        "at the floor",
        "There a series says nothing about the credit cycle.",
    )
    yield from caution(
        "gaps", [np.isnan(each.values) for each in series], "missing", "A model needs every period."
    )


def _named(rows: pl.DataFrame) -> str:
    first = rows.head(3).select("row", "firm", "date").rows()
    names = [f"row {row} ({', '.join(filter(None, about))})" for row, *about in first]
    more = rows.height - len(names)
    return listed([*names, counted(more, "more row")] if more else names)
