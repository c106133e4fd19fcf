"""What a capital file's headers mean, in English, Swedish and German, and the units they name."""

import re
from collections.abc import Mapping
from typing import Literal, get_args

from tailwatch.errors import InputError, Problem
from tailwatch.intake import signs
from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.labels import fold
from tailwatch.intake.portfolio.names import key, stem, unit_in, words
from tailwatch.intake.table import Table
from tailwatch.portfolio import AmountUnit
from tailwatch.spec import suggest

BankField = Literal[
    "bank", "as_of", "cet1", "rwa", "total_assets", "pre_provision_income", "currency", "unit"
]
REQUIRED: tuple[BankField, ...] = ("bank", "cet1")
AMOUNTS: tuple[BankField, ...] = ("cet1", "rwa", "total_assets", "pre_provision_income")

# A later list counts only if no header is in an earlier one.
_SYNONYMS: dict[BankField, tuple[str, ...]] = {
    "bank": (
        "bank, bank name, name of bank, institution, institution name, credit institution, lender, "
        "institut, institutsname, institutnamn, kreditinstitut, banknamn",
        "name, namn, entity, entity name, firm, company, bank id, bank code",
    ),
    "as_of": (
        "as of, as of date, as at, date, reporting date, report date, reference date, period end, "
        "balance sheet date, datum, rapportdatum, referensdatum, balansdag, stichtag, "
        "meldestichtag, berichtsdatum, bilanzstichtag",
        "period, reporting period, quarter, kvartal, periode, quartal",
        "year, år, jahr",
    ),
    "cet1": (
        "cet1, cet1 capital, cet1 amount, common equity tier 1, common equity tier 1 capital, "
        "common equity tier 1 cet1, common equity tier 1 cet1 capital, common equity tier 1 "
        "capital cet1, core tier 1, core tier 1 capital, capital cet1, cet1 kapital, "
        "kärnprimärkapital, kärnprimärkapital cet1, hartes kernkapital, hartes kernkapital cet1",
        "capital, kapital",
    ),
    "rwa": (
        "rwa, rwas, total rwa, risk weighted assets, total risk weighted assets, risk weighted "
        "assets rwa, rea, trea, risk exposure amount, total risk exposure amount, riskvägda "
        "tillgångar, riskexponeringsbelopp, totalt riskexponeringsbelopp, riskvägt "
        "exponeringsbelopp, totalt riskvägt exponeringsbelopp, risikogewichtete aktiva, "
        "risikogewichtete aktiva rwa, risikoaktiva, gesamtrisikobetrag",
    ),
    "total_assets": (
        "total assets, assets, balance sheet total, total consolidated assets, totala tillgångar, "
        "summa tillgångar, tillgångar, balansomslutning, bilanzsumme, gesamtaktiva, summe aktiva",
    ),
    "pre_provision_income": (
        "pre provision income, annual pre provision income, pre provision profit, pre provision "
        "operating profit, pre provision net revenue, pre impairment profit, profit before credit "
        "losses, ppi, ppp, ppop, ppnr, resultat före kreditförluster, rörelseresultat före "
        "kreditförluster, ergebnis vor risikovorsorge, betriebsergebnis vor risikovorsorge, "
        "operatives ergebnis vor risikovorsorge, betriebsergebnis vor bewertung",
    ),
    "currency": ("currency, ccy, valuta, währung",),
    "unit": ("unit, units, scale, enhet, einheit",),
}
_MEANINGS = {
    key(name): (own, rank)
    for own, lists in _SYNONYMS.items()
    for rank, names in enumerate(lists)
    for name in names.split(", ")
}
_SCALES: dict[AmountUnit, str] = {
    "thousand": r"k|t|tsd|000s?|thousands?|tusen(?:tal)?|tausend",
    "million": r"m|mn|mm|mio|millions?|millionen|miljoner",
    "billion": r"md|mdr|mrd|bn|billions?|milliarden|miljarder",
}
_SCALE, _CURRENCY = "|".join(_SCALES.values()), rf"us \$|kronor|{signs.CURRENCY}"
_SCALED = rf"(?:{_SCALE}) ?(?:of )?(?:{_CURRENCY})|(?:{_CURRENCY}) ?(?:{_SCALE})"
_MONEY = f"{_SCALED}|{_CURRENCY}|{_SCALE}"
_RATIO = re.compile(r"ratio(?!n)|relation|quote|kvot|täckning|density|share|andel|anteil")


def meaning(header: str) -> tuple[BankField, int] | None:
    return _MEANINGS.get(key(stem(header, f"{_MONEY}|column [a-z]{{1,3}}$")))


def is_known(header: str) -> bool:
    return len(header) < 100 and meaning(header) is not None


def money_in(text: str, *, prose: bool = False) -> tuple[str | None, AmountUnit | None]:
    """The currency and the unit that it names. In prose, only the two together count."""
    found = re.findall(rf"(?<!\S)(?:{_SCALED if prose else _MONEY})(?!\S)", words(text))
    currency, unit = None, None
    for each in found:
        parts = re.fullmatch(rf"({_SCALE})? ?(?:of )?({_CURRENCY})? ?({_SCALE})?", each)
        assert parts
        code, scale = signs.same_sign((parts[2] or "").replace(" ", "")), parts[1] or parts[3] or ""
        currency = code.upper() if len(code) == 3 else currency  # "kr" may be any of four.
        unit = next((u for u, names in _SCALES.items() if re.fullmatch(names, scale)), unit)
    return currency, unit


def find_columns(
    table: Table, chosen: Mapping[BankField, str | None], notices: list[str]
) -> dict[BankField, str]:
    """Our name for each column that the file has, to its header."""
    found = {own: _named(table, own, header) for own, header in chosen.items() if header}
    if len(set(found.values())) < len(found):
        raise InputError(Problem(cause="columns: one header is given twice.", option="columns"))
    free = {
        header: meant
        for header in table.columns
        if header not in found.values() and (meant := meaning(header))
        if not (meant[0] in AMOUNTS and _is_ratio(table, header))
    }
    for own in (each for each in get_args(BankField) if each not in chosen):
        ranks = {header: rank for header, (name, rank) in free.items() if name == own}
        best = [header for header, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) > 1:
            cause = (
                f"{listed(map(quoted, best))} could each be {own}. Choose one with columns.{own}."
            )
            raise _ask(own, "ambiguous_column", cause, best)
        if best:
            found[own] = best[0]
    unused = [header for header in table.columns if header not in found.values()]
    for own in REQUIRED:
        if own not in found:
            raise _missing(table, own, unused)
    if renamed := [
        f"{quoted(h)} as {own}" for own, h in found.items() if key(words(h)) != key(words(own))
    ]:
        notices.append(f"Columns were read so: {listed(renamed, shown=8)}.")
    if unused:
        notices.append(f"Not used: {listed(map(quoted, unused), shown=12)}.")
    return found


def _is_ratio(table: Table, header: str) -> bool:
    said, cells = f"{header} {table.units.get(header, '')}", table.columns[header].text.drop_nulls()
    all_per_cent = not cells.is_empty() and bool(cells.str.ends_with("%").all())
    is_rate = unit_in(said) in ("percent", "per-mille", "basis-points", "fraction")
    return all_per_cent or is_rate or bool(_RATIO.search(words(said)))


def _named(table: Table, own: BankField, header: str) -> str:
    found = [each for each in table.columns if each == header]
    found = found or [each for each in table.columns if fold(each) == fold(header)]
    if not found:
        cause = (
            f"columns.{own}: there is no column {quoted(header)}; {suggest(header, table.columns)}"
        )
        raise _ask(own, "unknown_column", cause, list(table.columns))
    if own in AMOUNTS and _is_ratio(table, found[0]):
        cause = f"it holds a ratio, and {own} must be an amount of money."
        raise InputError(Problem(cause=cause, code="not_an_amount", column=found[0]))
    return found[0]


def _missing(table: Table, own: BankField, unused: list[str]) -> InputError:
    ratios = [header for header in unused if _is_ratio(table, header)]
    what = "the banks' names" if own == "bank" else "CET1 capital as an amount of money"
    cause = f'no column was found with {what}. Name one "{own}", or set columns.{own}.'
    if ratios and own == "cet1":
        cause += f" A ratio, such as {quoted(ratios[0])}, will not do."
    cause += f" The file has {listed(map(quoted, table.columns), shown=12)}."
    return _ask(own, "missing_column", cause, [each for each in unused if each not in ratios])


def _ask(own: BankField, code: str, cause: str, choices: list[str]) -> InputError:
    return InputError(
        Problem(cause=cause, code=code, option=f"columns.{own}", choices=tuple(choices))
    )
