"""US charge-off rates and the Federal Reserve's 2026 stress test, read from the untouched files."""

from functools import cache

from tailwatch import read_series
from tailwatch.models.sector_macro import SectorMacroSpec
from tailwatch.spec import parse
from tests.shared_files import shared_file

FILES = [
    *(f"data/series/{name}_CO_QTR.xls" for name in ("C&I", "CRE", "Mortgage", "CCARD")),
    "data/scenarios/2026_Final_Historic_Domestic.csv",
]
PANDEMIC = [{"first": "2020Q1", "last": "2021Q4"}]
_YEARLY_LOG_CHANGE = [{"kind": "growth", "over": "yearly", "method": "log"}]
MACRO = [
    {"name": "unemployment", "source": "Unemployment rate", "steps": [{"kind": "difference"}]},
    {"name": "houses", "source": "House Price Index (Level)", "steps": _YEARLY_LOG_CHANGE},
    {
        "name": "property",
        "source": "Commercial Real Estate Price Index (Level)",
        "steps": _YEARLY_LOG_CHANGE,
    },
]
YARDSTICK = {
    "rates": [
        {"name": "business", "source": "CORBLACBS"},
        {
            "name": "commercial property",
            "source": "CORCREXFACBS",
            "regressors": ["unemployment", "property"],
        },
        {"name": "mortgage", "source": "CORSFRMACBS", "regressors": ["unemployment", "houses"]},
        {"name": "credit card", "source": "CORCCACBS"},
    ],
    "macro": MACRO,
    "lags": 2,
    "regressors": [{"variable": "unemployment", "sign": "positive"}],
    "basis": {"over": "annualised"},
    "floor": 0.05,
}


@cache
def series():
    files = (read_series(shared_file(name)).series for name in FILES)
    return {name: each for file in files for name, each in file.items()}


def supervisory(name):
    file = f"data/scenarios/2026_Final_Supervisory_{name}_Domestic.csv"
    return read_series(shared_file(file)).series


def yardstick(**changes):
    return parse(SectorMacroSpec, YARDSTICK | changes)


# The rule for the choice on data up to 2007, fixed before its outcome was seen: these variables
# and signs, the search's defaults, and each sector's best equation.
CANDIDATES = [
    *MACRO,
    {"name": "gdp", "source": "Real GDP growth"},
    {"name": "income", "source": "Real disposable income growth"},
    {
        "name": "spread",
        "source": "BBB corporate yield",
        "steps": [{"kind": "spread", "minus": "10-year Treasury yield"}],
    },
]
SIGNS = dict.fromkeys(["houses", "property", "gdp", "income"], "negative")
SIGNS |= dict.fromkeys(["unemployment", "spread"], "positive")
