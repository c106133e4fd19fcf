"""A page of contributions, from an exercise's tables."""

from collections.abc import Callable, Collection
from typing import Any, Literal

import numpy as np
import polars as pl
from pydantic import Field

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.errors import InputError, Problem
from tailwatch.record import Record
from tailwatch.spec import Spec, suggest

ROUGH = 0.3
"""A relative error from which a figure rests on about ten defaults or fewer."""
FIGURES = ("expected_loss", "es", "var")
Sort = Literal["es", "var", "expected_loss", "exposure"]


class ContributionQuery(Spec):
    scenario: str | None = None
    """Left empty, the first."""
    bank: str | None = None
    """Left empty, contributions to the system's figures. Otherwise to that bank's own."""
    sector: str | None = None
    """Only the borrowers of this sector, with `by` as borrower."""
    by: str = "sector"
    """One of the page's `columns`."""
    sort: Sort = "es"
    limit: int = Field(default=25, ge=1, le=1000)
    offset: int = Field(default=0, ge=0, le=10**9)


class Contribution(Record):
    label: str
    exposure: float
    expected_loss: Figure
    es: Figure
    var: Figure
    """Smoothed."""


class ContributionPage(Record):
    level: float
    columns: list[str]
    """What `by` may be: bank, sector, borrower, and the portfolios' other columns."""
    items: list[Contribution]
    total: int
    """The number of rows on all pages."""
    others: Contribution | None
    """The rows that are not on this page. Their errors are upper bounds."""
    whole: Contribution
    notices: list[str]


def contributions(
    result: ExerciseResult, table: Callable[[str], pl.DataFrame], query: ContributionQuery
) -> ContributionPage:
    """`table` loads one of the exercise's tables by name."""
    number, loss = chosen(result, query.scenario, query.bank)
    _require(query.by, result.drivers.columns, "by", "column")
    if query.sector is not None and query.by != "borrower":
        raise InputError(Problem(cause="A sector is broken down by borrower only.", option="by"))
    rows, whole = _rows(table, number, query), _whole(loss)
    if query.sector is not None:
        sectors = _rows(table, number, query.model_copy(update={"by": "sector", "sector": None}))
        _require(query.sector, sectors["label"].to_list(), "sector", "sector")
        whole = _item(sectors.row(by_predicate=pl.col("label") == query.sector, named=True))
        rows = rows.filter(pl.col("sector").cast(pl.String) == query.sector)

    order = list(dict.fromkeys([query.sort, "exposure", "place"]))
    rows = rows.with_columns(place=-pl.int_range(pl.len()))
    top = rows.select(order).top_k(query.offset + query.limit, by=order)
    page = rows[-top.sort(order, descending=True)["place"][query.offset :]]
    if query.by == "borrower" and query.bank is None and len(result.scenarios[0].banks) > 1:
        # Each bank numbers its own loans and rows.
        with_bank = pl.format("{} ({})", "label", "bank")
        page = page.with_columns(label=pl.when("is_named").then("label").otherwise(with_bank))
    items = [_item(row) for row in page.iter_rows(named=True)]
    others = None
    if len(items) < rows.height:
        others = _others(rows, page, whole)
    return ContributionPage(
        level=loss.highest.level,
        columns=[each for each in result.drivers.columns if each != "bank" or query.bank is None],
        items=items,
        total=rows.height,
        others=others,
        whole=whole,
        notices=[*result.drivers.warnings, *_cautions(items), *result.drivers.notices],
    )


def chosen(
    result: ExerciseResult, scenario: str | None, bank: str | None
) -> tuple[int, LossFigures]:
    """The scenario's number, and the figures under it of the bank or else the system."""
    names = [each.scenario for each in result.scenarios]
    scenario = names[0] if scenario is None else scenario
    _require(scenario, names, "scenario", "scenario")
    number = names.index(scenario)
    found = result.scenarios[number]
    if bank is None:
        return number, found.system
    _require(bank, found.banks, "bank", "bank")
    return number, found.banks[bank].loss


def _require(name: str, known: Collection[str], option: str, noun: str) -> None:
    if name not in known:
        cause = f'There is no {noun} "{name}" here; {suggest(name, list(known))}'
        raise InputError(Problem(cause=cause, option=option))


def _rows(
    table: Callable[[str], pl.DataFrame], scenario: int, query: ContributionQuery
) -> pl.DataFrame:
    name, bank = "borrowers" if query.by == "borrower" else "groups", pl.col("bank")
    of_system = pl.col("in_system") if query.by == "borrower" else bank.is_null()
    wanted = of_system if query.bank is None else bank == query.bank
    if query.by != "borrower":
        wanted &= pl.col("column") == query.by
    own = "" if query.bank is None else "own_"
    figures = table(f"{name}_{scenario}").select(
        "expected_loss",
        "expected_loss_se",
        *(pl.col(own + each).alias(each) for each in ("es", "es_se", "var", "var_se")),
    )
    return table(name).hstack(figures).filter(wanted)


def _item(row: dict[str, Any]) -> Contribution:
    figures = {name: Figure(value=row[name], se=row[f"{name}_se"]) for name in FIGURES}
    return Contribution(label=row["label"], exposure=row["exposure"], **figures)


def _whole(loss: LossFigures) -> Contribution:
    return Contribution(
        label="Total",
        exposure=loss.exposure,
        expected_loss=Figure(value=loss.expected_loss, se=loss.expected_loss_se),
        es=Figure(value=loss.highest.es, se=loss.highest.es_se),
        var=Figure(value=loss.highest.var, se=loss.highest.var_se),
    )


def _others(rows: pl.DataFrame, page: pl.DataFrame, whole: Contribution) -> Contribution:
    """They are the sum of the rest, and also the whole less the page. Either bounds the error."""
    is_left = np.ones(rows.height, bool)  # A mask, as copying a long table would be slow.
    is_left[-page["place"].to_numpy()] = False

    def rest(column: str) -> float:
        return float(rows[column].to_numpy().sum(where=is_left))

    label = f"{rows.height - page.height:,} more"
    row: dict[str, Any] = {"label": label, "exposure": rest("exposure")}
    for name in FIGURES:
        se = f"{name}_se"
        row[name] = rest(name)
        row[se] = min(rest(se), getattr(whole, name).se + float(page[se].to_numpy().sum()))
    return _item(row)


def _cautions(items: list[Contribution]) -> list[str]:
    figures = [(each.expected_loss, each.es, each.var) for each in items]
    if rough := sum(any(each.se > ROUGH * each.value for each in own) for own in figures):
        return [
            f"{rough:,} of these rows failed in few of the draws that count, so some of their "
            "figures are rough, and a 0 means only that no default was seen. Run more draws."
        ]
    return []
