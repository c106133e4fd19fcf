"""Where a tape speaks against the options that it is read with.

An option overrides the reader, which is right for the tape that it was chosen for. Reused on the
next one, it could hide that the bank has changed its format.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.intake.portfolio.draft import Draft, draft_portfolio, header_test
from tailwatch.intake.portfolio.names import unit_in
from tailwatch.intake.table import Detected, Source, inspect_table
from tailwatch.portfolio import OWN_COLUMNS

CODE = "contrary_evidence"
ROWS_EXAMINED = 5000
_FORM = ("encoding", "separator", "header_row", "decimal", "date_order", "sector_code_digits")
_OTHER = {".": ",", ",": ".", "day-first": "month-first", "month-first": "day-first"}


@dataclass(frozen=True, eq=False)
class _Sample:
    detected: Detected
    unit_row: dict[str, str]
    draft: Draft

    @property
    def figures(self) -> pl.DataFrame:
        return self.draft.table.select(pl.selectors.by_name(OWN_COLUMNS, require_all=False))

    def asks(self, option: str) -> bool:
        return any(each.option == option for each in self.draft.findings.questions)


def contrary_evidence(source: Source, options: PortfolioOptions) -> list[Problem]:
    """One problem for each option without which the tape's first rows clearly read otherwise."""
    form = [name for name in _FORM if getattr(options, name) is not None]
    units = options.units.model_dump(exclude_none=True)
    absent = [own for own, header in options.columns.items() if header is None]
    if not (form or units or absent):
        return []
    aided = _sample(source, options)
    found = [problem for name in form for problem in _form(source, options, name, aided)]
    if aided:
        found += [each for own in units for each in _unit(source, options, own, aided)]
        found += _set_aside(source, options, absent) if absent else []
    return found


def against(option: str, cause: str, *choices: object, column: str | None = None) -> Problem:
    offered = tuple(str(each) for each in choices if each is not None)
    return Problem(cause=cause, code=CODE, column=column, option=option, choices=offered)


def _sample(source: Source, options: PortfolioOptions, **changes: Any) -> _Sample | None:
    options = options.model_copy(update=changes)
    try:
        table = inspect_table(source, options, max_rows=ROWS_EXAMINED, known=header_test(options))
        return _Sample(table.detected, table.units, draft_portfolio(table, options, lambda _: None))
    except InputError:
        return None


def _form(
    source: Source, options: PortfolioOptions, name: str, aided: _Sample | None
) -> Iterator[Problem]:
    alone = _sample(source, options, **{name: None})
    if alone is None or alone.asks(name) or "exposure" not in alone.figures.columns:
        return
    if aided and aided.figures.equals(alone.figures):
        return
    chosen = getattr(options, name)
    own = 0 if name == "sector_code_digits" else getattr(alone.detected, name, _OTHER.get(chosen))
    if name == "encoding" and not str(own).startswith("utf"):
        return  # A code page is only ever a guess.
    points_to = f'"{own}"' if own is not None else "another"
    cause = f'The option {name} is "{chosen}", but the file itself points to {points_to}.'
    yield against(name, cause, own, chosen)


def _unit(source: Source, options: PortfolioOptions, own: str, aided: _Sample) -> Iterator[Problem]:
    if own not in aided.figures.columns:
        return
    option, chosen, header = f"units.{own}", getattr(options.units, own), aided.draft.headers[own]
    if aided.draft.findings.units.get(own) != chosen:
        return  # The cells carry their own unit, which won.
    stated = unit_in(f"{header} {aided.unit_row.get(header, '')}")
    lead = f'The option {option} is "{chosen}", but'
    if stated not in (None, chosen):
        alone = _sample(source, options, units=options.units.model_copy(update={own: None}))
        if alone and alone.draft.findings.units.get(own) == stated:
            cause = f'{lead} the header "{header}" says {stated}.'
            yield against(option, cause, None if stated == "days" else stated, chosen)
            return
    values = aided.figures[own]
    if own == "lgd" and chosen != "fraction" and (values > 0).any() and (values <= 0.01).all():
        yield against(option, f"{lead} then no LGD is above 1%.", "fraction", chosen)


def _set_aside(source: Source, options: PortfolioOptions, absent: list[str]) -> list[Problem]:
    chosen = {own: header for own, header in options.columns.items() if header}
    alone = _sample(source, options, columns=chosen)
    there = {own: alone.draft.headers[own] for own in absent if alone and own in alone.figures}
    return [
        against(
            f"columns.{own}",
            f'The option columns.{own} says that there is no {own}, but the file has "{header}".',
            header,
            "",
        )
        for own, header in there.items()
    ]
