"""The units that people type beside a number or in a header, as patterns for lower-case text."""

CURRENCY = (
    r"us\$|[€$£¥]|kr\.?|zł|euros?|"
    "eur|usd|sek|nok|dkk|isk|gbp|chf|jpy|cny|cad|aud|nzd|pln|czk|huf|ron|bgn|inr|brl|zar|hkd|sgd"
)
SCALE = r"k|t|m|mn|mm|mio\.?|md|mdr|mrd\.?|bn|thousands?|millions?|billions?|tsd\.?|'?000s?"
SCALED_CURRENCY = rf"(?:{SCALE}) ?(?:{CURRENCY})|(?:{CURRENCY}) ?(?:{SCALE})"
PERCENT = r"%|pct|per ?cent|percentage|procent|prozent"
PER_MILLE = r"‰|per ?mille|promille"
BASIS_POINTS = r"bps?|basis ?points?|baspunkter|basispunkte"
FRACTION = r"fraction|decimal|andel|anteil"
YEARS = r"years?|yrs?|år|jahren?|jahr"
MONTHS = r"months?|mths?|mos?|mån|månader|monaten?|monat"
DAYS = r"days?|dagar|tagen?"
ANY_UNIT = "|".join([SCALED_CURRENCY, CURRENCY, PERCENT, BASIS_POINTS, YEARS, MONTHS, DAYS])

_SAME_CURRENCY = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "us$": "usd", "£": "gbp"}


def same_sign(sign: str) -> str:
    """One spelling for signs that mean the same."""
    sign = sign.rstrip(".")
    if sign in ("year", "month", "day", "bp"):
        return sign + "s"
    return "%" if sign in ("pct", "percent", "per cent") else _SAME_CURRENCY.get(sign, sign)
