"""What calamine does not tell about a sheet: how far it reaches, its per cent cells and its errors.

Calamine allocates the whole rectangle at once, so the reach has to be known beforehand.
"""

import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

from tailwatch.intake import limits
from tailwatch.intake.table.grid import column_letters

Attributes = dict[str, str]
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    used: int = 0
    percent: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """By row, the columns that are formatted as per cent. Both count from 0."""
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By row and column, the text of error cells, which calamine gives as empty."""

    def check(self, sheet: str) -> None:
        area = self.height * self.width
        sparse = area > limits.MAX_SPARSE_SHEET_CELLS and 50 * self.used < area
        if sparse or area > limits.MAX_SHEET_CELLS or self.width > limits.MAX_COLUMNS:
            advice = "Delete the stray cells far from the table." if sparse else "Save it as CSV."
            raise limits.too_large(
                f'sheet "{sheet}" reaches to row {self.height:,} and column '
                f"{column_letters(self.width - 1)}, which is too large to read. {advice}"
            )


def is_percent_format(code: str) -> bool:
    """A per cent sign in quotes or after a backslash is only a label: it scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def survey_xlsx(archive: zipfile.ZipFile, sheet: str, alive: Callable[[], None]) -> Survey:
    survey, percent_styles = Survey(), _percent_styles(archive)
    row = column = 0
    cell: Attributes = {}
    parser = expat.ParserCreate()

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell
        tag = _local(tag)
        if tag == "c":
            cell = attributes
            if place := cell.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]), _column_number(letters)
            else:
                column += 1
        elif tag in ("v", "is"):
            survey.used += 1
            if row > survey.height:
                survey.height = row
            if column > survey.width:
                survey.width = column
            if cell.get("s", "0") in percent_styles:
                survey.percent[row - 1].append(column - 1)
            if cell.get("t") == "e":
                _note_error(parser, survey, range(row - 1, row), range(column - 1, column))
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
            if not row % 10_000:
                alive()
                if survey.used > limits.MAX_SHEET_CELLS:
                    survey.check(sheet)

    _walk(archive, _sheet_part(archive, sheet), start, parser)
    survey.check(sheet)
    return survey


def survey_ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    surveys: dict[str, Survey] = {}
    survey, sheet = Survey(), ""
    rows, column = range(0), 0
    parser = expat.ParserCreate()

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal survey, sheet, rows, column
        if tag == "table:table":
            sheet, rows = attributes.get("table:name", ""), range(0)
            survey = surveys[sheet] = Survey()
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            rows, column = range(rows.stop, rows.stop + repeats), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = range(
                column, column + int(attributes.get("table:number-columns-repeated", 1))
            )
            column = columns.stop
            if kind := attributes.get("office:value-type"):
                survey.height, survey.width = rows.stop, max(survey.width, column)
                survey.used += len(rows) * len(columns)
                survey.check(sheet)
                for row in rows if kind == "percentage" else ():
                    survey.percent[row].extend(columns)
                if attributes.get("calcext:value-type") == "error":
                    _note_error(parser, survey, rows, columns)

    _walk(archive, "content.xml", start, parser)
    if sum(each.height * each.width for each in surveys.values()) > limits.MAX_SHEET_CELLS:
        raise limits.too_large("the sheets are together too large to read. Save one as CSV.")
    return surveys


def _note_error(parser: "expat.XMLParserType", survey: Survey, rows: range, columns: range) -> None:
    """Listen for text only here, since doing so for every cell would slow the survey."""
    pieces: list[str] = []

    def end(_: str) -> None:
        for row in rows:
            survey.errors[row].update(dict.fromkeys(columns, "".join(pieces).strip() or "#ERROR!"))
        parser.CharacterDataHandler = parser.EndElementHandler = None

    parser.CharacterDataHandler, parser.EndElementHandler = pieces.append, end


def _walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    parser: "expat.XMLParserType | None" = None,
) -> None:
    parser = parser or expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(part) as stream:
        while block := stream.read(1_000_000):
            parser.Parse(block)
    parser.Parse(b"", True)


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> list[tuple[str, Attributes]]:
    found = []

    def start(tag: str, attributes: Attributes) -> None:
        if _local(tag) in tags:
            found.append((_local(tag), {_local(key): text for key, text in attributes.items()}))

    _walk(archive, part, start)
    return found


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str:
    ids = {each["name"]: each["id"] for _, each in _elements(archive, "xl/workbook.xml", "sheet")}
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    target = {each["Id"]: each["Target"] for _, each in links}[ids[sheet]].lstrip("/")
    parts = {name.lower(): name for name in archive.namelist()}
    return parts[f"xl/{target.removeprefix('xl/')}".lower()]


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    styles: list[str] = []
    section = ""
    sections = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
    for tag, attributes in _elements(archive, "xl/styles.xml", "numFmt", "xf", *sections):
        if tag in sections:
            section = tag
        elif section == "numFmts" and is_percent_format(attributes.get("formatCode", "")):
            formats.add(attributes["numFmtId"])
        elif section == "cellXfs":
            styles.append(attributes.get("numFmtId", "0"))
    return {str(index) for index, number in enumerate(styles) if number in formats}


def _local(name: str) -> str:
    return name.rpartition(":")[2] if ":" in name else name


@cache
def _column_number(letters: str) -> int:
    return _column_number(letters[:-1]) * 26 + ord(letters[-1].upper()) - 64 if letters else 0
