"""Applies a sector map to a portfolio's industry codes."""

from collections.abc import Callable

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import counted, listed, quoted
from tailwatch.intake.portfolio.sector_map import SectorMap

SECTOR_CODE = "sector_code"


def map_sectors(codes: Column, sector_map: SectorMap, digits: int | None) -> pl.Series:
    """Null where no rule matches."""
    sector_of = sector_map.matcher()
    distinct = codes.text.drop_nulls().unique(maintain_order=True)
    if digits is None:
        _ask_about_lost_zeros(codes, distinct.to_list(), sector_of)
    padded = (code.zfill(digits or 0) if code.isdigit() else code for code in distinct)
    sectors = pl.Series([sector_of(code) for code in padded], dtype=pl.String)
    return codes.text.replace_strict(distinct, sectors, default=None, return_dtype=pl.String)


def describe_unmatched(table: pl.DataFrame, label: str) -> tuple[float, list[str]]:
    """The exposure that no rule covered, and a notice with its largest codes."""
    rows = table.select("sector", SECTOR_CODE, "exposure").filter(pl.col("sector").is_null())
    if rows.is_empty():
        return 0.0, []
    codes = (
        rows.group_by(SECTOR_CODE)
        .agg(pl.sum("exposure"))
        .sort("exposure", SECTOR_CODE, descending=[True, False])
    )
    amount = float(rows["exposure"].to_numpy().sum())
    largest = (
        f"{quoted(code) if code else 'no code'} ({size:,.2f})"
        for code, size in codes.head(10).rows()
    )
    return amount, [
        f"No rule in the sector map covers {counted(rows.height, 'row')} with an exposure of "
        f'{amount:,.2f}, kept in the sector "{label}": {listed(largest, codes.height, shown=10)}.'
    ]


def _ask_about_lost_zeros(
    codes: Column, distinct: list[str], sector_of: Callable[[str], str | None]
) -> None:
    """A spreadsheet turns farming's 01110 into 1110, which then reads as division 11, beverages."""
    numeric = [code for code in distinct if code.isdigit()]
    if not numeric or any(code.startswith("0") for code in numeric):
        return
    longest = max(map(len, numeric))
    for code in numeric:
        restored = sector_of("0" + code) if len(code) == longest - 1 else None
        if restored not in (None, sector_of(code)):
            raise InputError(
                Problem(
                    cause=f'"{code}" may be 0{code} ({restored}) with its leading zero lost. Set '
                    f"the option sector_code_digits to {longest} if so, and otherwise to 0.",
                    code="ambiguous_code",
                    row=codes.rows.filter(codes.text == code)[0],
                    column=codes.name,
                    value=code,
                    option="sector_code_digits",
                    choices=(str(longest), "0"),
                )
            )
