"""The portfolio's number columns: exposure, count, maturity, LGD and PD."""

import re

import polars as pl

from tailwatch.intake import signs
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.dates import parse_dates
from tailwatch.intake.faults import counted, quoted
from tailwatch.intake.kinds import kind_of
from tailwatch.intake.numbers import EVIDENCE_ROWS, Numbers, parse_numbers
from tailwatch.intake.portfolio.findings import Findings
from tailwatch.intake.portfolio.maturity import LONGEST_YEARS, to_years, years_until
from tailwatch.intake.portfolio.names import unit_in
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.portfolio.rates import RateColumn, Rates
from tailwatch.intake.table import Table

LARGEST_EXPOSURE = 1e20
_ROWS_TO_JUDGE_A_BANK = 5
_HIGH_PD = 0.1
_PD_IN_PERCENT = re.compile(rf"(?i)(?:\bin? |\bpd\b\D*)(?:{signs.PERCENT})")


class FigureReader:
    """Each method gives null for a faulty cell. LGD must be read before PD, which it informs."""

    def __init__(
        self,
        columns: dict[str, Column],
        table: Table,
        options: PortfolioOptions,
        findings: Findings,
    ) -> None:
        # Only these are evidence of the decimal mark: an industry code such as 47.11 is not.
        self.evidence = [column.head(EVIDENCE_ROWS) for column in columns.values()]
        self._unit_row, self._options, self._findings = table.units, options, findings
        self._titles = table.titles
        self._lgd: tuple[str | None, Rates] | None = None

    def exposure(self, column: Column) -> pl.Series:
        numbers = self._parse(column)
        values = numbers.values
        self._require(column, numbers, "exposure")
        self._findings.fault(
            column, values < 0, "negative", "is negative, which an exposure cannot be"
        )
        unfit = values > LARGEST_EXPOSURE
        if numbers.percent is not None:
            unfit |= numbers.percent
        self._findings.fault(column, unfit, "not_an_amount", "is not an amount of money")
        return values.set(((values < 0) | unfit).fill_null(False), None).abs()

    def count(self, column: Column) -> pl.Series:
        values = self._parse(column, allow_infinite=True).values
        cause = "is not a whole number from 1, nor inf for a sector total"
        self._findings.fault(
            column, (values < 1) | (values != values.floor()), "not_a_count", cause
        )
        if empty := without_missing(column.text).null_count():
            self._findings.notices.append(
                f'{counted(empty, "row")} with nothing in "{column.name}" counted as one loan each.'
            )
        return values.fill_null(1.0)

    def maturity(self, column: Column) -> pl.Series:
        if self._options.as_of and kind_of(column) == "date":
            dates = parse_dates(column, self._options.date_order)
            self._findings.faults.append(dates.faults)
            self._findings.notices += dates.notices
            return years_until(dates.values, self._options.as_of)
        chosen = self._options.units.maturity
        years, unit, notices = to_years(column, self._parse(column), self._label(column), chosen)
        self._findings.units["maturity"] = unit
        self._findings.notices += notices
        cause = f"is not a maturity from 0 to {LONGEST_YEARS} years"
        self._findings.fault(column, (years < 0) | (years > LONGEST_YEARS), "out_of_range", cause)
        return years

    def lgd(self, column: Column) -> pl.Series:
        reader = self._rate_column("lgd", column)
        self._require(column, reader.numbers, "LGD")
        rates = reader.read(self._options.units.lgd)
        self._lgd = unit_in(reader.label), rates
        return self._accept("lgd", rates)

    def pd(self, column: Column, banks: pl.Series | None) -> pl.Series:
        reader = self._rate_column("pd", column)
        if not self._options.rating_scale:
            self._require(column, reader.numbers, "PD")
        rates = reader.read(self._options.units.pd)
        written = reader.numbers.values
        if not self._options.units.pd and reader.numbers.percent is None and (written > 0).any():
            if self._lgd and (written <= 1).all():
                lgd_header, lgd = self._lgd
                if rates.from_size and lgd.from_size and lgd.unit == "percent":
                    raise reader.ask("no PD is above 1, but the LGDs are in per cent")
                if rates.unit == lgd_header == "percent" and lgd.unit == "fraction":
                    raise reader.ask("the header says per cent, but so did that of the LGDs")
            if rates.from_size and rates.unit == "fraction" and (written <= 1).all():
                for title in filter(_PD_IN_PERCENT.search, self._titles):
                    raise reader.ask(f"no PD is above 1, but the title says {quoted(title)}")
                self._warn_if_high(column, written)
            if rates.from_size and rates.unit == "percent" and banks is not None:
                _compare_banks(reader, banks)
        return self._accept("pd", rates)

    def _warn_if_high(self, column: Column, pds: pl.Series) -> None:
        """PDs in per cent that are all below 1 look like those of a very bad book."""
        performing = pds.filter(pds < 1).to_numpy()
        lgd_in_percent = self._lgd is not None and self._lgd[1].unit == "percent"
        if len(performing) and performing.mean() > _HIGH_PD / (2 if lgd_in_percent else 1):
            self._findings.notices.insert(
                0,
                f'Check the unit of "{column.name}": it was read as fractions, which makes the '
                f"average PD as high as {performing.mean():.0%}. If {performing.max():g} means "
                f"{performing.max():g}%, every PD is 100 times too large: set the option units.pd "
                "to percent.",
            )

    def _parse(self, column: Column, *, allow_infinite: bool = False) -> Numbers:
        numbers = parse_numbers(
            column, self._options.decimal, others=self.evidence, allow_infinite=allow_infinite
        )
        self._findings.faults.append(numbers.faults)
        self._findings.notices += numbers.notices
        return numbers

    def _label(self, column: Column) -> str:
        return f"{column.name} {self._unit_row.get(column.name, '')}"

    def _rate_column(self, own: str, column: Column) -> RateColumn:
        return RateColumn(own, column, self._parse(column), self._label(column), f"units.{own}")

    def _require(self, column: Column, numbers: Numbers, what: str) -> None:
        if numbers.values.has_nulls():
            empty = column.text.is_null()
            marked = without_missing(column.text).is_null() & ~empty
            self._findings.fault(column, empty, "missing", f"the {what} is missing")
            self._findings.fault(column, marked, "missing", f"gives no {what}; a number is needed")

    def _accept(self, own: str, rates: Rates) -> pl.Series:
        self._findings.units[own] = rates.unit
        self._findings.notices += rates.notices
        self._findings.faults.append(rates.faults)
        return rates.values


def _compare_banks(reader: RateColumn, banks: pl.Series) -> None:
    """Tapes pasted together may each have had their own unit."""
    low = (
        pl.DataFrame({"bank": banks, "pd": reader.numbers.values})
        .drop_nulls()
        .group_by("bank", maintain_order=True)
        .agg(pl.max("pd"), pl.len())
        .filter(pl.col("pd") <= 1, pl.col("len") >= _ROWS_TO_JUDGE_A_BANK)
    )
    if low.height:
        raise reader.ask(
            f"the PDs seem to be in per cent, but those of {quoted(low['bank'][0])} may be "
            "fractions. The whole column must have one unit"
        )
