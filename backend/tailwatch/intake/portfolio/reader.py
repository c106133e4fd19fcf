"""Reads a whole portfolio, or reports everything that is wrong with it."""

from dataclasses import dataclass

import polars as pl

from tailwatch.errors import InputError
from tailwatch.intake.faults import as_problems, counted, listed, merge
from tailwatch.intake.portfolio.draft import Draft, draft_portfolio, header_test
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.portfolio.sectors import describe_unmatched
from tailwatch.intake.table import Progress, Source, inspect_table
from tailwatch.portfolio import SOURCE_ROW, Portfolio

_READING_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class QualityReport:
    file: str
    problems: pl.DataFrame
    """Every problem, by row: row, column, value, cause, code. The cause follows on the value."""
    rows: int
    bad_rows: int
    exposure_left_out: float
    """Of the bad rows whose exposure is a usable amount."""
    rows_without_exposure: int
    """The bad rows whose exposure is not."""
    portfolio: Portfolio | None
    """What `read_portfolio` returns with the same options; None if it would refuse."""

    @property
    def can_skip(self) -> bool:
        """Whether `skip_bad_rows` gives a portfolio."""
        return self.bad_rows < self.rows

    def error(self) -> InputError:
        problems = as_problems(self.problems)
        return InputError(problems, file=self.file, problem_count=self.problems.height)


def read_portfolio(
    source: Source, options: PortfolioOptions | None = None, *, progress: Progress | None = None
) -> Portfolio:
    report = check_portfolio(source, options, progress=progress)
    if report.portfolio is None:
        raise report.error()
    return report.portfolio


def check_portfolio(
    source: Source, options: PortfolioOptions | None = None, *, progress: Progress | None = None
) -> QualityReport:
    """Raises `InputError` only for what concerns the whole file, which no skipping can mend."""
    options = options or PortfolioOptions()
    report = progress or (lambda _: None)
    table = inspect_table(
        source,
        options,
        known=header_test(options),
        progress=lambda share: report(_READING_SHARE * share),
    )
    draft = draft_portfolio(
        table, options, lambda share: report(_READING_SHARE + (1 - _READING_SHARE) * share)
    )
    if draft.findings.questions:
        raise InputError(draft.findings.questions, file=source.name)
    problems = merge(draft.findings.faults)
    bad_rows = problems["row"].unique(maintain_order=True).alias(SOURCE_ROW)
    is_bad = draft.table[SOURCE_ROW].is_in(bad_rows.implode())
    amounts = draft.table["exposure"].filter(is_bad).drop_nulls()
    left_out, unknown = float(amounts.to_numpy().sum()), len(bad_rows) - len(amounts)
    rows = draft.table.height + table.faults.height
    portfolio = None
    if problems.is_empty() or (options.skip_bad_rows and len(bad_rows) < rows):
        portfolio = _portfolio(draft, options, is_bad, bad_rows, left_out, unknown)
    report(1.0)
    return QualityReport(source.name, problems, rows, len(bad_rows), left_out, unknown, portfolio)


def _portfolio(
    draft: Draft,
    options: PortfolioOptions,
    is_bad: pl.Series,
    bad_rows: pl.Series,
    left_out: float,
    unknown: int,
) -> Portfolio:
    table, notices, unmatched = draft.table, list(draft.findings.notices), 0.0
    if len(bad_rows):
        table = table.filter(~is_bad)
        notices.append(
            f"Left out {counted(len(bad_rows), 'row')} with problems, as asked "
            f"({listed(bad_rows.head(5), len(bad_rows))}), with an exposure of {left_out:,.2f}"
            + (f" and no usable amount in {unknown:,} of them." if unknown else ".")
        )
    if options.sector_map:
        unmatched, said = describe_unmatched(table, options.sector_map.unmatched)
        notices += said
        table = table.with_columns(pl.col("sector").fill_null(options.sector_map.unmatched))
    return Portfolio(table, tuple(notices), bad_rows, left_out, unmatched)
