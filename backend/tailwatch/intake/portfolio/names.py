"""What banks call our columns, in English, Swedish and German."""

import re
import unicodedata
from functools import lru_cache

from tailwatch.intake import signs

# For each column, lists in falling order of trust. A later list counts only if no header is in
# an earlier one; two headers in the same list are a question for the user.
_SYNONYMS = {
    "id": (
        "loan id, loan no, loan nr, loan number, facility id, exposure id, contract id, contract "
        "no, contract number, instrument id, deal id, lån id, låne id, lånenummer, lånenr, "
        "kreditnummer, kredit id, kreditnr, avtalsnummer, darlehensnummer, vertragsnummer",
        "account id, account no, account number, kontonummer, kontonr",
    ),
    "borrower": (
        "borrower id, obligor id, counterparty id, customer id, client id, debtor id, customer no, "
        "customer number, kundnummer, kundnr, kund id, motparts id, organisationsnummer, orgnr, "
        "kundennummer, kunden id, kreditnehmer id, kreditnehmernummer",
        "obligor, counterparty, customer, client, debtor, borrower name, obligor name, "
        "counterparty name, customer name, client name, låntagare, kredittagare, motpart, kund, "
        "kundnamn, gäldenär, kreditnehmer, darlehensnehmer, schuldner, kunde, gegenpartei, "
        "kontrahent",
    ),
    "bank": (
        "bank name, institution, institution name, lender, institut, kreditinstitut, långivare, "
        "kreditgivare, banknamn, kreditgeber",
        "bank id, bank code",
    ),
    "sector": (
        "industry, industry sector, sector name, industry name, sektor, bransch, näringsgren, "
        "branche, wirtschaftszweig, wirtschaftssektor",
        "nace, nace code, nace kod, sni, sni kod, sni code, naics, naics code, industry code, "
        "sector code, branschkod, branchencode, branchenschlüssel, wz code",
        "segment, exposure class, asset class, exponeringsklass, forderungsklasse",
    ),
    "rating": (
        "grade, rating grade, rating class, risk grade, risk class, risk rating, credit rating, "
        "internal rating, riskklass, ratingklass, kreditbetyg, betyg, ratingklasse, ratingnote, "
        "risikoklasse, bonität, bonitätsklasse",
    ),
    "exposure": (
        "ead, exposure at default, exposure amount, exposure value, total exposure, ead amount, "
        "balance, current balance, loan balance, outstanding, outstanding balance, outstanding "
        "amount, gross carrying amount, exponering, exponeringsbelopp, saldo, kapitalskuld, "
        "utestående, utestående belopp, engagemang, forderung, forderungsbetrag, forderungshöhe, "
        "risikoposition, risikopositionswert, restschuld, obligo, engagement, inanspruchnahme",
        "amount, loan amount, principal, belopp, lånebelopp, kreditbelopp, betrag, kreditbetrag, "
        "darlehensbetrag, kreditvolumen",
    ),
    "pd": (
        "probability of default, default probability, prob default, prob of default, pd 1y, 1y pd, "
        "pd 12m, 12m pd, one year pd, annual pd, sannolikhet för fallissemang, "
        "fallissemangssannolikhet, fallissemangsrisk, ausfallwahrscheinlichkeit",
    ),
    "lgd": (
        "loss given default, förlust vid fallissemang, förlust givet fallissemang, förlustandel, "
        "förlustgrad, loss severity, "
        "verlustquote, verlustquote bei ausfall, verlust bei ausfall, ausfallverlustquote",
    ),
    "maturity": (
        "remaining maturity, residual maturity, effective maturity, remaining term, time to "
        "maturity, to maturity, återstående löptid, restlöptid, restlaufzeit",
        "term, tenor, löptid, laufzeit",
        "maturity date, förfallodag, förfallodatum, fälligkeit, fälligkeitsdatum",
    ),
    "count": (
        "number of loans, no of loans, n loans, num loans, loan count, number of borrowers, number "
        "of obligors, obligor count, antal, antal lån, antal låntagare, anzahl, anzahl kredite, "
        "anzahl kreditnehmer",
    ),
}
_UNITS = {
    "percent": signs.PERCENT,
    "per-mille": signs.PER_MILLE,
    "basis-points": signs.BASIS_POINTS,
    "fraction": signs.FRACTION,
    "months": signs.MONTHS,
    "years": signs.YEARS,
    "days": signs.DAYS,
}
_TIME_UNITS = f"{signs.MONTHS}|{signs.YEARS}|{signs.DAYS}"
_OTHER_UNITS = "|".join(
    [
        *(signs.SCALED_CURRENCY, signs.CURRENCY, signs.PERCENT, signs.BASIS_POINTS, signs.FRACTION),
        signs.PER_MILLE,
        "thousands?|millions?|billions?|mn|bn|000s?",
        "column [a-z]{1,3}$",
    ]
)


def words(header: str) -> str:
    """Lower-case words: "LoanID" and "loan_id" both give "loan id"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    return " ".join(re.findall(r"[^\W_]+|[%‰€$£]", text.lower()))


def stem(header: str, units: str = _OTHER_UNITS) -> str:
    """The header's words without its unit."""
    return " ".join(re.sub(rf"(?<!\S)(?:in |i )?(?:{units})(?!\S)", " ", words(header)).split())


def key(text: str) -> str:
    """The same for "Löptid", "loptid" and "loeptid"."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"(?<=[aou])e| ", "", letters) or text


def _index() -> dict[str, tuple[str, int]]:
    index = {}
    for own, lists in _SYNONYMS.items():
        for rank, names in enumerate([own, *lists]):
            index.update({key(name): (own, rank) for name in names.split(", ")})
    return index


_MEANINGS = _index()


@lru_cache(maxsize=4096)
def meaning(header: str) -> tuple[str, int] | None:
    """Our name for the header and how far it is trusted; 0 is our own name."""
    if len(header) > 100:
        return None
    if found := _MEANINGS.get(key(stem(header))):
        is_share = found[0] in ("exposure", "count") and unit_in(header) in ("percent", "fraction")
        return None if is_share else found
    found = _MEANINGS.get(key(stem(header, _TIME_UNITS)))
    return found if found and found[0] == "maturity" else None


def is_known(header: str) -> bool:
    return meaning(header) is not None


def spellings(own: str) -> list[str]:
    return [name for name, (meant, _) in _MEANINGS.items() if meant == own]


def unit_in(text: str) -> str | None:
    """The unit that a header or a sign names."""
    for unit, pattern in _UNITS.items():
        if re.search(rf"(?<!\S)(?:{pattern})(?!\S)", words(text)):
            return unit
    return None
