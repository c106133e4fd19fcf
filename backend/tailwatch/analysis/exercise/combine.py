"""Joins the banks' tapes into one portfolio."""

from collections.abc import Sequence

import polars as pl

from tailwatch.analysis.exercise.inputs import Tape
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.errors import InputError, Problem
from tailwatch.models.binding import repeated_rows
from tailwatch.models.timeseries.variables import quoted
from tailwatch.portfolio import NO_PDS, Portfolio

SOURCE_TAPE = "source_portfolio"
"""The column with the name of each row's tape."""


def combine(tapes: Sequence[Tape], spec: ExerciseSpec) -> Portfolio:
    names = [each.name for each in tapes]
    if not tapes or len(set(names)) < len(names):
        raise InputError("An exercise needs at least one portfolio, and takes each only once.")
    lacking = [each.name for each in tapes if "pd" not in each.portfolio.table.columns]
    if 0 < len(lacking) < len(tapes):
        raise InputError(f"Some portfolios have PDs, but not {quoted(lacking)}. All must, or none.")
    table = pl.concat([_rows(each) for each in tapes], how="diagonal_relaxed", rechunk=True)
    if "count" in table.columns:
        table = table.with_columns(pl.col("count").fill_null(1.0))
    notices = [f"{e.name}: {said}" for e in tapes for said in e.portfolio.notices if said != NO_PDS]
    if len(tapes) > 1 and "borrower" in table.columns:
        table = _join_borrowers(table, spec, notices)
    return Portfolio(table, tuple(notices))


def _rows(tape: Tape) -> pl.DataFrame:
    table, bank = tape.portfolio.table, pl.lit(tape.bank or tape.name)
    return table.with_columns(
        pl.lit(tape.name).alias(SOURCE_TAPE),
        bank=pl.col("bank").fill_null(bank) if "bank" in table.columns else bank,
        lgd=tape.portfolio.lgd,
    )


def _join_borrowers(table: pl.DataFrame, spec: ExerciseSpec, notices: list[str]) -> pl.DataFrame:
    borrower = pl.col("borrower")
    rows = repeated_rows(table["borrower"])
    repeated = table.select("borrower", SOURCE_TAPE)[rows]
    rows = rows[repeated.select(_varies(SOURCE_TAPE)).to_series().to_numpy()]
    shared = table[rows]
    names = shared["borrower"].unique()
    if names.is_empty():
        return table

    def replaced(column: str, value: pl.Expr) -> pl.DataFrame:
        values = shared.select(value).to_series()
        return table.with_columns(table[column].clone().scatter(rows, values))

    if spec.shared_borrowers is None:
        cause = (
            f'{len(names):,} borrowers\' names or numbers, such as "{names.sort()[0]}", occur in '
            "several portfolios. Say whether they are the same borrowers, or each bank's own "
            "numbers."
        )
        option, choices = "shared_borrowers", ("true", "false")
        raise InputError(Problem(cause=cause, code=option, option=option, choices=choices))
    if not spec.shared_borrowers:
        return replaced("borrower", pl.format("{} ({})", borrower, SOURCE_TAPE))
    if "count" in table.columns and (shared["count"] > 1).any():
        pooled = shared.filter(pl.col("count") > 1)["borrower"][0]
        raise InputError(f'"{pooled}" is a pool, so it cannot be one borrower of several banks.')
    notices.append(f"{len(names):,} borrowers are in several portfolios, and fail in all at once.")
    for column, (choice, rule) in _common_values(spec).items():
        if column not in table.columns:
            continue
        found = shared.filter(_varies(column)).group_by("borrower").agg(value=choice)
        if found.height:
            notices.append(f"For {found.height:,} of them the portfolios give different {rule}.")
            value = borrower.replace_strict(found["borrower"], found["value"], default=None)
            table = replaced(column, value.fill_null(pl.col(column)))
    return table


def _varies(column: str) -> pl.Expr:
    """Whether a row's borrower has more than one value there."""
    return pl.col(column).n_unique().over("borrower") > 1


def _common_values(spec: ExerciseSpec) -> dict[str, tuple[pl.Expr, str]]:
    pd, loss = pl.col("pd"), pl.col("exposure") * pl.col("lgd")
    # A running sum has one order, so the bits do not depend on the threads.
    mean = ((pd * loss).cum_sum().last() / loss.cum_sum().last()).fill_nan(pd.max()).clip(0, 1)
    by_size = pl.col("sector").sort_by("exposure", maintain_order=True).drop_nulls()
    return {
        "pd": (pd.max(), "PDs, and the highest is used")
        if spec.shared_pd == "highest"
        else (mean, "PDs, and their mean is used, weighted by exposure times LGD"),
        "sector": (by_size.last(), "sectors, and that of the largest loan is used"),
    }
