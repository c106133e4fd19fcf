"""Decides which header is which of our columns, and asks where it cannot."""

import difflib
from dataclasses import dataclass, field

from tailwatch.errors import Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.kinds import kind_of
from tailwatch.intake.labels import fold
from tailwatch.intake.portfolio import names
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.table import Table
from tailwatch.portfolio import OWN_COLUMNS
from tailwatch.spec import suggest

NOT_IN_FILE = ""
_REAL_WORDS = {"dpd", "ltd", "country", "county", "account", "rate", "ranking"}
"""One slip away from a name of ours, but meant."""
_CODES_RANK = 2


@dataclass
class Mapping:
    headers: dict[str, str] = field(default_factory=dict)
    """By our name."""
    questions: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def ask(self, own: str, code: str, fault: str, choices: list[str]) -> None:
        optional = own != "exposure"
        cause = f"{fault} Set the option columns.{own} to the right header"
        self.questions.append(
            Problem(
                cause=cause + (", or leave it empty for none." if optional else "."),
                code=code,
                option=f"columns.{own}",
                choices=(*choices, NOT_IN_FILE) if optional else tuple(choices),
            )
        )


def map_columns(table: Table, options: PortfolioOptions) -> Mapping:
    mapping = Mapping()
    _take_chosen(mapping, list(table.columns), options)
    free = [header for header in table.columns if header not in mapping.headers.values()]
    unknown = [table.columns[header] for header in free if not names.is_known(header)]
    recognised = []
    for own in (each for each in OWN_COLUMNS if each not in options.columns):
        found = _best_matches(own, free, wants_codes=options.sector_map is not None)
        if len(found) == 1:
            mapping.headers[own] = found[0]
            if names.meaning(found[0]) != (own, 0):
                recognised.append(f"{quoted(found[0])} as {own}")
        elif found:
            fault = f"{listed(map(quoted, found))} could each be the {own} column."
            mapping.ask(own, "ambiguous_column", fault, found)
        elif own != "exposure" and (near := [c.name for c in unknown if _resembles(c, own)]):
            fault = f"there is no {own} column, but {listed(map(quoted, near))} may be meant as it."
            mapping.ask(own, "doubtful_column", fault, near)
    if recognised:
        mapping.notices.append(f"Read {listed(recognised, shown=len(OWN_COLUMNS))}.")

    needs = {
        "exposure": "",
        "rating": options.rating_scale and ", which the rating scale needs",
        "sector": options.sector_map and ", which the sector map needs",
    }
    asked = {question.option for question in mapping.questions}
    for own, why in needs.items():
        if why is not None and own not in mapping.headers and f"columns.{own}" not in asked:
            found = list(table.columns)
            among = listed(map(quoted, found), shown=12)
            mapping.ask(
                own, "missing_column", f"there is no {own} column among {among}{why}.", found
            )
    mapping.headers = {own: mapping.headers[own] for own in OWN_COLUMNS if own in mapping.headers}
    return mapping


def _take_chosen(mapping: Mapping, headers: list[str], options: PortfolioOptions) -> None:
    folded = {fold(header): header for header in reversed(headers)}
    for own, wanted in options.columns.items():
        if wanted is None:
            continue
        header = wanted if wanted in headers else folded.get(fold(wanted))
        if header is None:
            fault = f"the file has no column {quoted(wanted)}; {suggest(wanted, headers)}"
            mapping.ask(own, "missing_column", fault if fault[-1] == "?" else fault + ".", headers)
        else:
            mapping.headers[own] = header


def _best_matches(own: str, headers: list[str], *, wants_codes: bool) -> list[str]:
    ranks = {
        header: -1 if wants_codes and found == ("sector", _CODES_RANK) else found[1]
        for header in headers
        if (found := names.meaning(header)) and found[0] == own
    }
    return [header for header, rank in ranks.items() if rank == min(ranks.values())]


def _resembles(column: Column, own: str) -> bool:
    """A misspelt "lgd" would otherwise be kept as an extra column, and 45% used in its place."""
    stem = names.stem(column.name)
    key = names.key(stem)
    if key in _REAL_WORDS or own == "id":
        return False
    long_names = [name for name in names.spellings(own) if len(name) > 5]
    if difflib.get_close_matches(key, long_names, n=1, cutoff=0.88):
        return True
    if own not in ("pd", "lgd"):
        return sorted(key) == sorted(own)
    parts = "".join(" " if letter.isdigit() else letter for letter in stem).split()
    alike = own in parts or _one_slip(key, own) or (own == "lgd" and "lgd" in key)
    return alike and kind_of(column) == "number"


def _one_slip(typed: str, meant: str) -> bool:
    """Letters swapped, or one too many; in three letters, also one wrong or missing."""
    if sorted(typed) == sorted(meant):
        return True
    shorter = {typed[:index] + typed[index + 1 :] for index in range(len(typed))}
    nearly = {meant[:index] + meant[index + 1 :] for index in range(len(meant))}
    return meant in shorter or (len(meant) > 2 and bool(nearly & (shorter | {typed})))
