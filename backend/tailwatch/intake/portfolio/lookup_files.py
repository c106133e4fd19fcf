"""Rating scales and sector maps from uploaded files."""

import re
from collections.abc import Callable

import polars as pl
from pydantic import ValidationError

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import faults_where, in_file, listed, merge, quoted, refuse
from tailwatch.intake.labels import fold
from tailwatch.intake.portfolio import names
from tailwatch.intake.portfolio.figures import FigureReader
from tailwatch.intake.portfolio.findings import Findings
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.portfolio.rating_scale import RatingScale
from tailwatch.intake.portfolio.sector_map import SectorMap, SectorRule
from tailwatch.intake.table import Source, Table, TableOptions, read_table
from tailwatch.spec import parse

_CODE_HEADER = re.compile(r"(?:.* )?(?:codes?|kod|koder|prefix|range)|(?:nace|sni|naics|wz)\b.*")
_FROM, _TO = ("from", "från", "von"), ("to", "till", "bis")


def read_rating_scale(
    source: Source, options: PortfolioOptions | None = None
) -> tuple[RatingScale, tuple[str, ...]]:
    """The scale in a table of grades and PDs, and notices. `columns` and `units.pd` apply."""
    options = (options or PortfolioOptions()).model_copy(update={"rating_scale": None})
    table = read_table(source, options, known=names.is_known)
    with in_file(source.name):
        grades, pds = (
            _find(table, own, _means(own, options.columns.get(own))) for own in ("rating", "pd")
        )
        findings = Findings(list(table.notices))
        values = FigureReader({"pd": pds}, table, options, findings).pd(pds, None)
        folded = pl.Series([grade and fold(grade) for grade in grades.text], dtype=pl.String)
        findings.fault(grades, folded.is_null(), "missing", "the grade is missing")
        repeats = ~folded.is_first_distinct() & folded.is_not_null()
        findings.fault(grades, repeats, "duplicate_grade", "is on the scale twice")
        refuse(merge(findings.faults))
    return RatingScale(grades=dict(zip(grades.text, values, strict=True))), tuple(findings.notices)


def read_sector_map(
    source: Source, options: TableOptions | None = None
) -> tuple[SectorMap, tuple[str, ...]]:
    """The map in a table of sectors and codes (or from and to), and notices."""
    options = (options or TableOptions()).model_copy(update={"total_rows": "keep"})
    table = read_table(source, options, known=lambda cell: _is_code(cell) or _is_sector(cell))
    with in_file(source.name):
        sectors, codes = _find(table, "sector", _is_sector), _codes(table)
        refuse(
            merge(
                faults_where(column, column.text.is_null(), "missing", f"the {what} is missing")
                for column, what in ((sectors, "sector"), (codes, "code"))
            )
        )
        rules: dict[str, SectorRule] = {}
        for row, sector, cell in zip(codes.rows, sectors.text, codes.text, strict=True):
            rule = _rule(sector, cell, row, codes.name)
            if earlier := rules.get(fold(sector)):
                rule = SectorRule(sector=earlier.sector, codes=earlier.codes + rule.codes)
            rules[fold(sector)] = rule
        return parse(SectorMap, {"rules": list(rules.values())}), table.notices


def _means(own: str, chosen: str | None) -> Callable[[str], bool]:
    if chosen:
        return lambda header: fold(header) == fold(chosen)
    return lambda header: (names.meaning(header) or [None])[0] == own


def _is_code(header: str) -> bool:
    return bool(_CODE_HEADER.fullmatch(names.words(header))) or names.words(header).endswith("kod")


def _is_sector(header: str) -> bool:
    return _means("sector", None)(header) and not _is_code(header)


def _find(table: Table, what: str, fits: Callable[[str], bool]) -> Column:
    found = [header for header in table.columns if fits(header)]
    found = [header for header in found if names.stem(header) == what] or found
    if len(found) != 1:
        headers = listed(map(quoted, table.columns), shown=12)
        cause = f'one column must be named "{what}"; the file has {headers}.'
        raise InputError(Problem(cause=cause, code="missing_column"))
    return table.columns[found[0]]


def _codes(table: Table) -> Column:
    by_word = {
        word: column
        for header, column in table.columns.items()
        for word in names.words(header).split()
    }
    for start, end in zip(_FROM, _TO, strict=True):
        if start in by_word and end in by_word and by_word[start] is not by_word[end]:
            low, high = by_word[start], by_word[end]
            return Column(low.name, (low.text + "-" + high.text).fill_null(low.text), low.rows)
    return _find(table, "code", _is_code)


def _rule(sector: str, cell: str, row: int, header: str) -> SectorRule:
    try:
        if re.fullmatch(r"\d{1,2},\d+", cell):
            raise InputError(
                Problem(
                    cause=f"{quoted(cell)} may be one code or two. Write a point within a code, "
                    "and a comma and a space between codes.",
                    row=row,
                    column=header,
                )
            )
        codes = tuple(code.strip() for code in re.split(r"[,;\n]", cell) if code.strip())
        return SectorMap(rules=(SectorRule(sector=sector, codes=codes),)).rules[0]
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InputError(Problem(cause=cause, row=row, column=header, value=cell)) from None
