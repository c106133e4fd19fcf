"""What a portfolio holds: totals, breakdowns and its largest names."""

import polars as pl

from tailwatch.errors import InputError
from tailwatch.portfolio import NUMBER_COLUMNS, SOURCE_ROW, Portfolio
from tailwatch.record import Record
from tailwatch.spec import suggest

MOST_GROUPS = 200
LARGEST_NAMES = 10


class Group(Record):
    label: str
    rows: int
    exposure: float
    expected_loss: float | None
    mean_pd: float | None
    """Weighted by exposure."""


class Breakdown(Record):
    column: str
    groups: list[Group]
    """Largest first, or for ratings safest first."""
    rest: Group | None
    """The groups that did not fit, together."""


class PortfolioSummary(Record):
    rows: int
    banks: int
    borrowers: int
    """Single borrowers and the members of pools."""
    sector_totals: int
    exposure: float
    expected_loss: float | None
    """Over one year. None without PDs."""
    mean_pd: float | None
    columns: list[str]
    breakdown_columns: list[str]
    largest_names: list[Group]


def summarise(portfolio: Portfolio) -> PortfolioSummary:
    table = portfolio.table
    count = pl.col("count") if "count" in table.columns else pl.repeat(1.0, pl.len())
    borrower = pl.col("borrower") if "borrower" in table.columns else pl.lit(None, pl.String)
    unnamed, named, totals = table.select(
        unnamed=(count * borrower.is_null()).filter(count.is_finite()).sum(),
        named=borrower.drop_nulls().n_unique(),
        totals=count.is_infinite().sum(),
    ).row(0)
    return PortfolioSummary(
        rows=table.height,
        banks=table["bank"].n_unique() if "bank" in table.columns else 1,
        borrowers=int(unnamed) + named,
        sector_totals=totals,
        exposure=portfolio.exposure,
        expected_loss=portfolio.expected_loss,
        mean_pd=table.select(_sums(portfolio)).item(0, "mean_pd"),
        columns=[name for name in table.columns if name != SOURCE_ROW],
        breakdown_columns=breakdown_columns(portfolio),
        largest_names=_largest_names(portfolio, count == 1, borrower),
    )


def breakdown_columns(portfolio: Portfolio) -> list[str]:
    skipped = {SOURCE_ROW, "id", "borrower", *NUMBER_COLUMNS}
    return [name for name in portfolio.table.columns if name not in skipped]


def break_down(portfolio: Portfolio, column: str, most: int | None = MOST_GROUPS) -> Breakdown:
    if column != "sector" and column not in breakdown_columns(portfolio):
        choices = suggest(column, breakdown_columns(portfolio))
        raise InputError(f'the portfolio has no column "{column}" to group by; {choices}')
    label = portfolio.labels(column)
    groups = portfolio.table.group_by(label.alias("label")).agg(_sums(portfolio))
    groups = groups.sort(["exposure", "label"], descending=[True, False])
    rest = None
    if most is not None and groups.height > most:
        others = portfolio.table.filter(~label.is_in(groups["label"].head(most).implode()))
        sums = others.select(_sums(portfolio)).row(0, named=True)
        rest = Group(label=f"{groups.height - most:,} others", **sums)
        groups = groups.head(most)
    if column == "rating":
        groups = groups.sort(["mean_pd", "label"], nulls_last=True)
    return Breakdown(column=column, groups=[Group(**row) for row in groups.to_dicts()], rest=rest)


def _sums(portfolio: Portfolio) -> list[pl.Expr]:
    exposure, unknown = pl.col("exposure"), pl.lit(None, pl.Float64)
    has_pd = "pd" in portfolio.table.columns
    at_risk = exposure * pl.col("pd")
    return [
        pl.len().alias("rows"),
        exposure.sum(),
        ((at_risk * portfolio.lgd).sum() if has_pd else unknown).alias("expected_loss"),
        ((at_risk.sum() / exposure.sum()).fill_nan(None) if has_pd else unknown).alias("mean_pd"),
    ]


def _largest_names(portfolio: Portfolio, is_single: pl.Expr, borrower: pl.Expr) -> list[Group]:
    singles = portfolio.table.lazy().filter(is_single)
    own_id = pl.col("id") if "id" in portfolio.table.columns else pl.lit(None, pl.String)
    label = pl.coalesce(borrower, own_id, pl.format("row {}", SOURCE_ROW))
    alone = singles.filter(borrower.is_null()).top_k(
        LARGEST_NAMES, by=["exposure", SOURCE_ROW], reverse=[False, True]
    )
    parts = [alone.group_by(SOURCE_ROW).agg(label.first().alias("label"), *_sums(portfolio))]
    if "borrower" in portfolio.table.columns:
        named = singles.filter(borrower.is_not_null())
        parts.append(named.group_by(label=borrower).agg(_sums(portfolio)))
    largest = pl.concat([part.select(list(Group.model_fields)) for part in parts])
    largest = largest.sort(["exposure", "label"], descending=[True, False]).head(LARGEST_NAMES)
    return [Group(**row) for row in largest.collect().to_dicts()]
