"""A table's cells to a portfolio's columns, noting each fault instead of stopping at it."""

from dataclasses import dataclass

import polars as pl

from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.faults import counted, listed
from tailwatch.intake.kinds import kind_of
from tailwatch.intake.labels import NO_LABEL, tidy_labels
from tailwatch.intake.portfolio import names
from tailwatch.intake.portfolio.checks import cross_checks
from tailwatch.intake.portfolio.extras import free_name, read_extra
from tailwatch.intake.portfolio.figures import FigureReader
from tailwatch.intake.portfolio.findings import Findings
from tailwatch.intake.portfolio.mapping import map_columns
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.portfolio.rating_scale import RatingScale
from tailwatch.intake.portfolio.sectors import SECTOR_CODE, map_sectors
from tailwatch.intake.portfolio.summary_rows import without_summary_rows
from tailwatch.intake.table import KnownHeader, Progress, Table
from tailwatch.portfolio import DEFAULT_LGD, NO_PDS, OWN_COLUMNS, SOURCE_ROW, TEXT_COLUMNS

_SPREADSHEET_ERROR = r"^#(?:[A-ZÄÖÜ/0]+[!?]|#+)$"


@dataclass(frozen=True, eq=False)
class Draft:
    table: pl.DataFrame
    """Bad rows included, except ragged ones. Columns with an open question are absent."""
    headers: dict[str, str]
    findings: Findings


def header_test(options: PortfolioOptions) -> KnownHeader:
    return lambda cell: cell in options.columns.values() or names.is_known(cell)


def draft_portfolio(table: Table, options: PortfolioOptions, progress: Progress) -> Draft:
    """Empties `table.columns`, so that the text of each column is freed once it is parsed."""
    mapping = map_columns(table, options)
    findings = Findings(
        [*table.notices, *mapping.notices], [*table.questions, *mapping.questions], [table.faults]
    )
    rows, extras = table.rows, table.columns
    if table.faults.height:
        whole = ~rows.is_in(table.faults["row"].implode())
        rows = rows.filter(whole)
        extras.update({name: column.filter(whole) for name, column in extras.items()})
    own = {name: extras[header] for name, header in mapping.headers.items()}
    own = {name: own[name] for name in own if _is_usable(name, own[name], options, findings)}
    headers = {name: column.name for name, column in own.items()}
    for header in set(headers.values()):
        del extras[header]
    steps = len(own) + len(extras) + 1
    result = {SOURCE_ROW: rows}

    for name in (each for each in TEXT_COLUMNS if each in own):
        result[name] = _labels(name, own.pop(name), findings)
        progress(len(result) / (steps + 1))
    if options.sector_map and "sector" in result:
        codes = result[SECTOR_CODE] = result["sector"]
        with findings.asking():
            column = Column(headers["sector"], codes, rows)
            result["sector"] = map_sectors(column, options.sector_map, options.sector_code_digits)

    reader = FigureReader(own, table, options, findings)
    scalable = pl.repeat(True, len(rows), eager=True)
    if options.rating_scale and "pd" in own:
        scalable = without_missing(own["pd"].text).is_null()
    for name, read in (
        ("exposure", reader.exposure),
        ("count", reader.count),
        ("maturity", reader.maturity),
        ("lgd", reader.lgd),
        ("pd", lambda column: reader.pd(column, result.get("bank"))),
    ):
        if name in own:
            with findings.asking():
                result[name] = read(own.pop(name))
            progress(len(result) / (steps + 2))
    if options.rating_scale and "rating" in result:
        ratings = Column(headers["rating"], result["rating"], rows)
        result["pd"] = _with_scale(
            result.get("pd"), scalable, ratings, options.rating_scale, findings
        )
    _say_what_is_absent(headers, options, findings)

    ordered = {
        name: result[name] for name in (SOURCE_ROW, *OWN_COLUMNS, SECTOR_CODE) if name in result
    }
    findings.faults += cross_checks(pl.DataFrame(ordered), headers)
    for header in list(extras):
        values, notices = read_extra(extras.pop(header), options.decimal, reader.evidence)
        ordered[free_name(header, {*OWN_COLUMNS, *ordered})] = values
        findings.notices += notices
        progress(min(len(ordered) / (steps + 2), 1.0))
    frame = pl.DataFrame(ordered)
    if table.complete and options.total_rows != "keep":
        frame = without_summary_rows(frame, drop=options.total_rows == "drop", findings=findings)
    _say_what_is_unlabelled(frame, headers, findings)
    return Draft(frame, mapping.headers, findings)


def _is_usable(name: str, column: Column, options: PortfolioOptions, findings: Findings) -> bool:
    needed = ["exposure", options.rating_scale and "rating", options.sector_map and "sector"]
    if name not in needed and column.text.null_count() == len(column.text) > 0:
        findings.notices.append(f'Column "{column.name}" is empty, and was not used.')
        return False
    if name == "maturity" and not options.as_of and kind_of(column) == "date":
        findings.notices.append(
            f'Column "{column.name}" holds dates, and was kept as an extra column. '
            "Set the option as_of to turn them into maturities."
        )
        return False
    return True


def _labels(name: str, column: Column, findings: Findings) -> pl.Series:
    if column.text.str.starts_with("#").any():
        broken = column.text.str.contains(_SPREADSHEET_ERROR) & ~column.text.is_in(NO_LABEL)
        findings.fault(column, broken, "spreadsheet_error", "is a spreadsheet's error, not a name")
    if name == "borrower":
        # Excel saves long numbers as 5.56E+11, which would make many borrowers one.
        rounded = column.text.str.contains(r"^[0-9][.,][0-9]{1,5}E\+[0-9]{2}$")
        cause = "is a number that a spreadsheet has rounded; export the column as text"
        findings.fault(column, rounded, "rounded_id", cause)
    if name == "id":
        marked = column.text.is_in(NO_LABEL).fill_null(False)
        return column.text.set(marked, None) if marked.any() else column.text
    labels, notices = tidy_labels(column)
    findings.notices += notices
    return labels


def _with_scale(
    given: pl.Series | None,
    scalable: pl.Series,
    ratings: Column,
    scale: RatingScale,
    findings: Findings,
) -> pl.Series:
    pds = scale.pds(ratings.text)
    unrated = ratings.text.is_null()
    findings.fault(ratings, scalable & unrated, "missing", "there is neither a rating nor a PD")
    unknown = scalable & pds.is_null() & ~unrated
    findings.fault(ratings, unknown, "unknown_rating", "is not a grade on the rating scale")
    if given is None:
        return pds
    findings.notices.append(
        f"The rating scale gave the PD of {counted(int(scalable.sum()), 'row')}; the others have "
        "their own. To use the scale for all, leave the option columns.pd empty."
    )
    return pds.zip_with(scalable, given)


def _say_what_is_unlabelled(
    table: pl.DataFrame, headers: dict[str, str], findings: Findings
) -> None:
    """A report may name the bank or sector only in the first row of each group."""
    for name in ("bank", "sector"):
        is_mapped = name == "sector" and SECTOR_CODE in table.columns
        if name in table.columns and not is_mapped and table[name].has_nulls():
            rows = table[SOURCE_ROW].filter(table[name].is_null())
            findings.notices.append(
                f'Column "{headers[name]}" is empty in {counted(len(rows), "row")} '
                f"({listed(rows.head(5), len(rows))}). They were given no {name}, "
                "not that of the row above."
            )


def _say_what_is_absent(
    headers: dict[str, str], options: PortfolioOptions, findings: Findings
) -> None:
    settled = set(headers) | {
        (each.option or "").removeprefix("columns.") for each in findings.questions
    }
    if "pd" not in settled and not options.rating_scale:
        findings.notices.append(NO_PDS)
    if "lgd" not in settled:
        findings.notices.append(
            f"There is no lgd column, so an LGD of {DEFAULT_LGD:.0%} is used, "
            "except under a model of loss rates."
        )
