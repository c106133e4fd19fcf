"""The headings that providers and analysts use, in English, Swedish and German."""

import re
from enum import Enum, auto
from functools import lru_cache

from tailwatch.intake import signs
from tailwatch.series import Frequency


class Role(Enum):
    """What a column or a row of headings holds, going by its name."""

    PERIOD = auto()
    VALUE = auto()
    FLAG = auto()
    UNIT = auto()
    MULTIPLIER = auto()
    FREQUENCY = auto()
    TITLE = auto()
    SOURCE = auto()
    DETAIL = auto()
    CODE = auto()


YEAR = "year|yr|år|jahr"
QUARTER = "quarter|qtr|kvartal|kv|quartal|vierteljahr"
MONTH = "month|mon|månad|monat"
HALF = "half|half year|halvår|halbjahr|semester"
WEEK = "week|vecka|woche|kalenderwoche|kw"
DAY = "day|dag|tag"
SERIES_ID = "cdid|series (id|code|key)|mnemonic"
SERIES_NAME = "series?( name)?|variable|variabel|indicator|indikator|reihe|zeitreihe"

_NAMES = {
    Role.PERIOD: rf"{YEAR}|{QUARTER}|{MONTH}|{HALF}|{WEEK}|{DAY}|(time |ref |reference )?date"
    r"|(time )?period|time|timestamp|observation date|sasdate|datum|tid|tidpunkt|tidsperiod|zeit"
    r"|zeitraum|periode|stichtag|year ?(month|quarter)|yyyy ?(mm|q)",
    Role.VALUE: r"(obs |observation )?values?|värde|wert",
    Role.FLAG: r"(.* )?flags?|flag codes|(obs |observation )?status|(foot)?notes?|comments?"
    r"|remarks?|kommentar|anmärkning|fotnot|anmerkung|bemerkung|obs com(ment)?|comment obs",
    Role.UNIT: r"units?|unit (code|measure|of measure)|uom|enhet|sort|einheit|maßeinheit",
    Role.MULTIPLIER: r"(unit )?multiplier|unit mult|powercode( code)?|scalar factor",
    Role.FREQUENCY: r"freq|(time )?frequency|frekvens|frequenz",
    Role.TITLE: r"title|(series )?description|titel|beskrivning|beschreibung",
    Role.SOURCE: r"(data )?sources?|source agency|källa|källor|quellen?|datenquelle",
    Role.DETAIL: r"last updated?( date)?|updated|(release|publication) date|next release|decimals"
    r"|realtime (start|end)|obs (conf|pre break)|conf status|transform|factors|time format"
    r"|stand vom|coordinate|(uom|scalar) id"
    r"|unique identifier|reference period( code)?|base per|dezimalstellen",
    Role.CODE: r"(.* )?(code|kod|id)|(nace|sni|naics|isic|wz)( .*|\d*)|sector|sektor|industry"
    r"|bransch|branche|region|bank|segment|rating|scenario( name)?",
}
_FREQUENCIES = {
    Frequency.DAILY: "d|b|daily|daily business|business daily|dag|täglich",
    Frequency.WEEKLY: "w|weekly|vecka|wöchentlich",
    Frequency.MONTHLY: "m|monthly|månad|monatlich",
    Frequency.QUARTERLY: "q|quarterly|kvartal|vierteljährlich",
    Frequency.HALF_YEARLY: "s|h|half yearly|semi ?annual|halvår|halbjährlich",
    Frequency.ANNUAL: "a|annual|yearly|år|jährlich",
}
_POWERS = {"units": 0, "one": 0, "eins": 0, "thousands": 3, "millions": 6, "billions": 9}
_UNIT = (
    rf"(?:in |i |annual )?\(?(?:{signs.SCALED_CURRENCY}|{signs.CURRENCY}|{signs.PERCENT}"
    rf"|{signs.BASIS_POINTS}|{signs.FRACTION}|thousands?|millions?|billions?|1000-tal"
    r"|[0-9]{4} ?= ?100|index|number|antal|anzahl)(?:[ ,:].*)?"
)

SUMMARY = (
    r"(?i)^(?:[0-9]{4} )?(?:grand |sub)?(?:totals?|totalt|sum|summa|summe|gesamt|insgesamt|average"
    r"|mean|median|medel|medelvärde|genomsnitt|mittelwert|durchschnitt|min|max)(?: [0-9]{4})?:?$"
)


def plain(heading: str | None) -> str:
    return " ".join(re.sub(r"[_:.\-]", " ", heading or "").casefold().split())


def is_called(heading: str | None, names: str) -> bool:
    return re.fullmatch(names, plain(heading)) is not None


def role_of(heading: str | None) -> Role | None:
    """SDMX may follow a name with its meaning, as in "FREQ: Frequency"."""
    name = re.sub(r"^([A-Z0-9_]+): ?\S.*", r"\1", heading or "")
    return next((role for role, names in _NAMES.items() if is_called(name, names)), None)


def is_about_columns(first_cell: str | None) -> bool:
    """Whether a row that starts so describes the columns, as "Unit:" does."""
    described = role_of(first_cell) not in (None, Role.PERIOD, Role.VALUE)
    return described or (first_cell or "").endswith(":")


@lru_cache(maxsize=1000)
def is_unit(text: str) -> bool:
    return re.fullmatch(_UNIT, text.strip("()[]"), re.IGNORECASE) is not None


@lru_cache(maxsize=1000)
def frequency_named(word: str | None) -> Frequency | None:
    return next((each for each, names in _FREQUENCIES.items() if is_called(word, names)), None)


def power_named(multiplier: str, heading: str) -> int | None:
    """The power of ten. SDMX gives the exponent, and a plain "Multiplier" the factor itself."""
    if plain(multiplier) in _POWERS:
        return _POWERS[plain(multiplier)]
    is_factor = plain(heading) == "multiplier" or len(multiplier) > 3
    if is_factor and re.fullmatch(r"10*", multiplier):
        return len(multiplier) - 1
    if is_factor and (factor := re.fullmatch(r"1(?:\.0*)?[eE]\+?([0-9]{1,2})", multiplier)):
        return int(factor[1])
    if plain(heading) != "multiplier" and re.fullmatch(r"-?[0-9]{1,2}", multiplier):
        return int(multiplier)
    return None
