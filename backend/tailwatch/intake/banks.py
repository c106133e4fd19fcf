"""A capital file: a row for each bank, or for each bank and date."""

import calendar
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import polars as pl
from pydantic import Field

from tailwatch.banks import BankFigures
from tailwatch.errors import InputError, Problem
from tailwatch.intake.bank_headers import AMOUNTS, BankField, find_columns, is_known, money_in
from tailwatch.intake.column import without_missing
from tailwatch.intake.dates import parse_dates, spreadsheet_dates
from tailwatch.intake.faults import faults_where, in_file, listed, merge, quoted, refuse
from tailwatch.intake.numbers import parse_numbers
from tailwatch.intake.table import Source, Table, TableOptions, read_table
from tailwatch.portfolio import AmountUnit
from tailwatch.spec import Name, parse

MOST_ROWS = 20_000
LEAST_RATIO = {"rwa": 0.005, "total_assets": 0.001}
"""Below this, the capital is more likely a ratio, or in another unit, than that of a live bank."""
_QUARTER = r"(?i)(?P<year>\d{4})[ -]?[qk](?P<q>[1-4])|[qk](?P<q2>[1-4])[ /-]?(?P<year2>\d{4})"
_MONTH = r"((?:19|20)\d\d)(?:-?(0[1-9]|1[0-2]))?"


class BankOptions(TableOptions):
    columns: dict[BankField, str | None] = Field(default_factory=dict)
    """Our name for a column to its header in the file; null or "" for "not in this file"."""
    as_of: date | None = None
    """The date of the rows that have none."""
    currency: Name | None = None
    unit: AmountUnit | None = None
    """Like the currency, it labels the amounts, and must agree with what the file says."""


def read_banks(
    source: Source, options: BankOptions | None = None
) -> tuple[list[BankFigures], tuple[str, ...]]:
    """The figures in a capital file, and notices."""
    options = options or BankOptions()
    table = read_table(source, options, known=is_known, max_rows=MOST_ROWS + 1)
    with in_file(source.name):
        if len(table.rows) > MOST_ROWS:
            raise InputError(f"a capital file may have {MOST_ROWS:,} rows at most. Is it a tape?")
        reader = _Reader(table, options)
        return reader.figures(), tuple(reader.notices)


class _Reader:
    def __init__(self, table: Table, options: BankOptions) -> None:
        self.table, self.options, self.notices = table, options, list(table.notices)
        headers = find_columns(table, options.columns, self.notices)
        self.columns = {own: table.columns[header] for own, header in headers.items()}
        self.faults: list[pl.DataFrame] = []
        self.signs: dict[str, str] = {}
        """By header, what stands in it, under it and beside its numbers."""

    def figures(self) -> list[BankFigures]:
        values = {own: self._amounts(own) for own in AMOUNTS if own in self.columns}
        self._compare(values)
        dates = self._dates()
        amounts = {str(own): each for own, each in values.items()}
        cells = pl.DataFrame(
            {"bank": self._names(dates), "as_of": dates, **amounts, **self._labels()}
        )
        refuse(merge(self.faults))
        return [parse(BankFigures, row) for row in cells.iter_rows(named=True)]

    def _fault(self, own: BankField, bad: pl.Series, code: str, cause: str) -> None:
        self.faults.append(faults_where(self.columns[own], bad.fill_null(False), code, cause))

    def _amounts(self, own: BankField) -> pl.Series:
        column, alike = self.columns[own], [self.columns[e] for e in AMOUNTS if e in self.columns]
        numbers = parse_numbers(column, self.options.decimal, others=alike)
        values = numbers.values
        self.faults.append(numbers.faults)
        self.notices += numbers.notices
        name = column.name
        self.signs[name] = f"{name} {self.table.units.get(name, '')} {numbers.unit or ''}"
        if numbers.unit and money_in(numbers.unit) == (None, None) and "kr" not in numbers.unit:
            self._fault(own, values.is_not_null(), "not_an_amount", "is not an amount of money")
        if numbers.percent is not None:
            self._fault(own, numbers.percent, "not_an_amount", "is a ratio, not an amount of money")
            values = values.set(numbers.percent, None)
        if own == "cet1":
            self._fault(own, without_missing(column.text).is_null(), "missing", "CET1 is missing")
        if own == "pre_provision_income":
            return values
        advice = "" if own == "cet1" else "; leave it empty if it is not known"
        self._fault(own, values <= 0, "not_positive", f"is not above zero{advice}")
        return values.set((values <= 0).fill_null(False), None)

    def _compare(self, values: Mapping[BankField, pl.Series]) -> None:
        """A ratio under a plain header, or a column in another unit, shows against the others."""
        capital = values["cet1"]
        for own in (each for each in AMOUNTS if each in LEAST_RATIO and each in values):
            ratio, other = capital / values[own], quoted(self.columns[own].name)
            cause = (
                f"is under {LEAST_RATIO[own]:.1%} of {other}. It must be an amount, not a ratio, "
                "and in the same unit"
            )
            self._fault("cet1", ratio < LEAST_RATIO[own], "not_an_amount", cause)
            most = 1 if own == "total_assets" else 5
            cause = f"is far too much beside {other}. Both must be amounts, in the same unit"
            self._fault("cet1", ratio > most, "mixed_units", cause)
        if (income := values.get("pre_provision_income")) is not None:
            cause = "is far too much beside the capital. Both must be in the same unit"
            self._fault("pre_provision_income", income.abs() > 5 * capital, "mixed_units", cause)
        if not values.keys() & LEAST_RATIO.keys() and (capital < 1).all():
            self.notices.append("Every CET1 is below 1. They were read as amounts, not as ratios.")

    def _dates(self) -> pl.Series:
        usual = pl.Series([self.options.as_of] * len(self.table.rows), dtype=pl.Date)
        if (column := self.columns.get("as_of")) is None:
            return usual
        serials = column.text.set(
            ~column.text.str.contains("^[1-6][0-9]{4}$").fill_null(True), None
        )
        ends = pl.Series([each and _period_end(each) for each in column.text], dtype=pl.Date)
        derived = ends.fill_null(spreadsheet_dates(serials))
        if (known := derived.is_not_null()).any():
            self.notices.append(
                f'Column "{column.name}": {quoted(column.text.filter(known)[0])} was read as '
                f"{derived.filter(known)[0]}, and others like it."
            )
        dates = parse_dates(
            replace(column, text=column.text.set(known, None)), self.options.date_order
        )
        self.faults.append(dates.faults)
        self.notices += dates.notices
        values = dates.values.fill_null(derived).fill_null(usual)
        if values.null_count() < len(values):
            empty = without_missing(column.text).is_null() & values.is_null()
            self._fault(
                "as_of", empty, "missing", "the date is missing, though other rows have one"
            )
        return values

    def _names(self, dates: pl.Series) -> pl.Series:
        names = self.columns["bank"].text.str.replace_all(r"\s+", " ")
        self._fault("bank", names.is_null(), "missing", "the bank's name is missing")
        unfit = (names.str.len_chars() > 200) | names.str.contains(r"[\x00-\x1f]")
        self._fault("bank", unfit, "invalid", "is not a name of up to 200 characters")
        keys = pl.DataFrame({"bank": names.str.to_lowercase(), "date": dates})
        again = ~keys.select(pl.struct(pl.all()).is_first_distinct()).to_series()
        cause = "is in an earlier row too. Give each bank one row for each date"
        if "as_of" in self.columns:
            again &= dates.is_not_null() | (self.columns["as_of"].text.is_null())
        self._fault("bank", again & names.is_not_null(), "duplicate_bank", cause)
        return names

    def _labels(self) -> dict[str, pl.Series]:
        """Each row's currency and unit. All that say what they are must agree."""
        said = {f"column {quoted(name)}": money_in(text) for name, text in self.signs.items()}
        said |= {f"the title {quoted(e)}": money_in(e, prose=True) for e in self.table.titles}
        asked = self.options.currency and self.options.currency.upper(), self.options.unit
        stated = [self._row_labels(own) for own in ("currency", "unit") if own in self.columns]
        labels = {}
        for at, own in enumerate(("currency", "unit")):
            found = {each[at]: where for where, each in said.items() if each[at]}
            if found and not asked[at]:
                value, where = next(iter(found.items()))
                self.notices.append(f"The {own} is {value}, judging by {where}.")
            found |= (
                {asked[at]: f"the option {own}"} if asked[at] and asked[at] not in found else {}
            )
            if len(found) > 1:
                places = listed(f"{value} in {where}" for value, where in found.items())
                cause = f"the amounts must have one {own}, and are not converted: {places}."
                raise InputError(Problem(cause=cause, code="mixed_units"))
            values = pl.Series([next(iter(found), None)] * len(self.table.rows), dtype=pl.String)
            for field, rows in stated:
                given = pl.Series([row[at] for row in rows], dtype=pl.String)
                cause = f"does not agree with the {own} stated elsewhere; amounts are not converted"
                self._fault(field, given != values, "mixed_units", cause)
                values = values.fill_null(given)
            labels[own] = values
        return labels

    def _row_labels(self, own: BankField) -> tuple[BankField, list[tuple[str | None, str | None]]]:
        cells = without_missing(self.columns[own].text)
        rows = [_label(cell, own) if cell else (None, None) for cell in cells]
        unread = pl.Series([not any(row) for row in rows]) & cells.is_not_null()
        what = (
            "a currency's three letters"
            if own == "currency"
            else "one, thousand, million or billion"
        )
        self._fault(own, unread, "invalid", f"is not {what}")
        return own, rows


def _label(cell: str, own: BankField) -> tuple[str | None, str | None]:
    if own == "unit" and cell.lower() in ("one", "ones", "1"):
        return None, "one"
    if own == "currency" and re.fullmatch("[A-Z]{3}", cell):
        return cell, None
    return money_in(cell) if not re.search("[1-9]", cell) else (None, None)


def _period_end(cell: str) -> date | None:
    """Of a year, a quarter or a month."""
    if found := re.fullmatch(_QUARTER, cell):
        year, month = int(found["year"] or found["year2"]), 3 * int(found["q"] or found["q2"])
    elif found := re.fullmatch(_MONTH, cell):
        year, month = int(found[1]), int(found[2] or 12)
    else:
        return None
    return date(year, month, calendar.monthrange(year, month)[1]) if year else None
