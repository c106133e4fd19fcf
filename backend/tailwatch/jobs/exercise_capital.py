"""Picks each bank's capital for an exercise, and says what is doubtful about its date."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from tailwatch.analysis.exercise.balance import folded
from tailwatch.banks import BankFigures
from tailwatch.intake.faults import listed
from tailwatch.record import Record
from tailwatch.store import banks
from tailwatch.store.tables import StoredBankFigures

MOST_DAYS_APART = 92
"""A quarter: capital is reported later than loans, so the last quarter's is often the latest."""


class UsedCapital(Record):
    figures: BankFigures
    generated: bool
    file_name: str | None
    """Empty if the figures were typed."""
    file_sha256: str | None


@dataclass
class Chosen:
    capital: list[UsedCapital] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def choose_capital(
    stored: Sequence[StoredBankFigures], loan_dates: Mapping[str, set[date]], as_of: date | None
) -> Chosen:
    """`stored` has each bank's latest first, and `loan_dates` the dates of each bank's tapes."""
    known, chosen = defaultdict(list), Chosen()
    for each in stored:
        known[folded(each.bank)].append(each)
    undated, too_late, apart, passed_over = [], [], [], []
    for bank, dates in loan_dates.items():
        own, name = known.pop(folded(bank), []), f'"{bank}"'
        found = next((e for e in own if not (as_of and e.as_of) or e.as_of <= as_of), None)
        if found is None:
            too_late += [name] * bool(own)
            continue
        chosen.capital.append(_copy(found))
        if (day := found.as_of) is None:
            undated.append(name)
            continue
        if own[-1].as_of is None and own[-1].created_at > found.created_at:
            passed_over.append(name)
        if far := sorted(each for each in dates if abs((each - day).days) > MOST_DAYS_APART):
            apart.append(f"{name} (capital {day}, loans {far[-1]})")
    if undated:
        who = "any bank" if len(undated) == len(loan_dates) > 1 else listed(undated)
        chosen.notices.append(f"No date was given for the capital of {who}.")
    cautions = (
        ("The capital and the loans are dated more than a quarter apart for {}.", apart),
        (f"There are capital figures for {{}}, but only from after {as_of}.", too_late),
        ("Dated capital was used for {}, though figures without a date came later.", passed_over),
    )
    chosen.warnings += [words.format(listed(names)) for words, names in cautions if names]
    return chosen


def _copy(stored: StoredBankFigures) -> UsedCapital:
    return UsedCapital(
        figures=banks.load(stored),
        generated=stored.generated,
        file_name=stored.file_name,
        file_sha256=stored.file_sha256,
    )
