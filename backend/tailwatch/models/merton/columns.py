"""Which column of a table of firms is which."""

from collections.abc import Mapping

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import listed
from tailwatch.intake.portfolio.names import key, stem
from tailwatch.models.merton.spec import MertonColumns, MertonSpec
from tailwatch.spec import suggest

ROLES = {
    "firm": "the firm",
    "period": "the date",
    "equity": "the market value of equity",
    "volatility": "the volatility of equity",
    "short_term_debt": "short-term debt",
    "long_term_debt": "long-term debt",
    "barrier": "the default barrier",
    "rate": "the risk-free rate",
    "group": "the group",
}
_LABELS = ("firm", "period", "group")
_DEBTS = ("short_term_debt", "long_term_debt")
# In falling order of trust, as for portfolios. Bare "equity" is often the book value.
_SYNONYMS = {
    "firm": (
        "firm, company, issuer, firm name, company name, företag, bolag, unternehmen, firma",
        "firm id, company id, gvkey, permno, lei, orgnr, organisationsnummer",
        "ticker, isin, symbol",
        "name, id, namn, borrower, obligor",
    ),
    "period": (
        "date, period, datum, as of date, observation date",
        "month, månad, monat",
        "quarter, kvartal, quartal",
        "year, år, jahr",
    ),
    "equity": (
        "equity value, market cap, market capitalisation, market capitalization, market value, "
        "market value of equity, market equity, equity market value, mcap, mktcap, mve, "
        "börsvärde, marknadsvärde, marktkapitalisierung, börsenwert, marktwert",
        "equity",
    ),
    "volatility": (
        "equity volatility, equity vol, volatility of equity, share volatility, stock volatility, "
        "sigma e, aktievolatilitet, aktienvolatilität",
        "volatility, vol, sigma, volatilitet, volatilität, annual volatility, annualised "
        "volatility, annualized volatility, daily volatility, weekly volatility, "
        "monthly volatility",
    ),
    "short_term_debt": (
        "short term debt, short debt, st debt, current debt, debt in current liabilities, dlc, "
        "kortfristiga skulder, korta skulder, kurzfristige schulden",
        "current liabilities, short term liabilities, kurzfristige verbindlichkeiten",
    ),
    "long_term_debt": (
        "long term debt, long debt, lt debt, non current debt, dltt, långfristiga skulder, "
        "långa skulder, langfristige schulden",
        "non current liabilities, long term liabilities, langfristige verbindlichkeiten",
    ),
    "barrier": (
        "barrier, default barrier, default point, barriär, ausfallschwelle",
        "debt, total debt, skulder, schulden",
        "liabilities, total liabilities, verbindlichkeiten",
    ),
    "rate": (
        "risk free rate, risk free, risk free interest rate, rf, riskfri ränta, risikoloser zins, "
        "risikofreier zins",
        "rate, interest rate, short rate, ränta, zins, zinssatz",
    ),
}


def suggest_columns(is_number: Mapping[str, bool]) -> MertonColumns:
    """By header alone. A role that two headers fit equally well is left open."""
    found = {role: _match(role, is_number) for role in _SYNONYMS}
    if found["barrier"] and not all(found[each] for each in _DEBTS):
        return MertonColumns(**found | dict.fromkeys(_DEBTS))
    return MertonColumns(**found | {"barrier": None})


def choose_columns(table: pl.DataFrame, spec: MertonSpec, notices: list[str]) -> MertonColumns:
    """Those that the spec names, and the others by their headers or else by asking."""
    is_number = {name: dtype.is_numeric() for name, dtype in table.schema.items()}
    given = spec.columns.model_dump(exclude_none=True)
    free = {name: each for name, each in is_number.items() if name not in given.values()}
    in_parts = given.keys() & _DEBTS or not (given.get("barrier") or suggest_columns(free).barrier)
    needed = ["firm", "period", "equity", "volatility", *(_DEBTS if in_parts else ["barrier"])]
    needed += ["rate"] * (spec.rate is None)
    matched = {role: _match(role, free) for role in needed if role not in given}
    problems = [_question(role, free) for role, name in matched.items() if name is None]
    for role, name in given.items():
        if name not in is_number:
            cause = f'There is no column "{name}" for {ROLES[role]}; {suggest(name, is_number)}'
        elif role not in _LABELS and not is_number[name]:
            cause = f'"{name}" does not hold numbers, so it cannot be {ROLES[role]}.'
        elif role != "group" and [*given.values()].count(name) > 1 + (given.get("group") == name):
            cause = f'"{name}" cannot be {ROLES[role]} and something else too.'
        else:
            continue
        problems.append(Problem(cause=cause, code="unknown_column", option=f"columns.{role}"))
    if problems:
        raise InputError(problems)
    if matched:
        taken = (f'"{name}" as {ROLES[role]}' for role, name in matched.items())
        notices.append(f"Taken by their headers: {listed(taken, shown=len(ROLES))}.")
    return MertonColumns(**given, **matched)


def _match(role: str, is_number: Mapping[str, bool]) -> str | None:
    fitting = _fitting(role, is_number)
    for names in _SYNONYMS[role]:
        keys = set(map(key, names.split(", ")))
        if found := [each for each in fitting if key(stem(each)) in keys]:
            return found[0] if len(found) == 1 else None
    return None


def _fitting(role: str, is_number: Mapping[str, bool]) -> tuple[str, ...]:
    return tuple(name for name, number in is_number.items() if number or role in _LABELS)


def _question(role: str, is_number: Mapping[str, bool]) -> Problem:
    other_way = {
        "rate": ' Or give one number for all rows, as "rate".',
        **dict.fromkeys(_DEBTS, ' Or name one column as "columns.barrier".'),
    }
    return Problem(
        cause=f"Which column holds {ROLES[role]}?{other_way.get(role, '')}",
        code="missing_column",
        option=f"columns.{role}",
        choices=_fitting(role, is_number),
    )
