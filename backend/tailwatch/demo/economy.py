"""A made-up economy with a slump in 2008, as files that statistical offices might publish."""

import numpy as np
import polars as pl
from scipy import special

from tailwatch.demo.banking_system import INDUSTRIES, QUARTERLY_DEFAULT_RATE

FIRST_YEAR, YEARS = 1994, 32
GDP, POLICY_RATE = "Demo GDP", "Demo policy rate"
BANKRUPTCIES, FIRMS = "Demo bankruptcies", "Demo firms"


def generate_files(seed: int = 2009) -> list[pl.DataFrame]:
    """In the order of their release. GDP comes twice: a first estimate, then its revision."""
    rng = np.random.default_rng(seed)
    years = np.arange(FIRST_YEAR, FIRST_YEAR + YEARS)
    quarters = [f"{year}Q{quarter}" for year in years for quarter in range(1, 5)]
    months = [f"{year}-{month:02}" for year in years for month in range(1, 13)]

    shocks = rng.normal(0, 0.006, len(quarters))
    shocks[quarters.index("2008Q3") : quarters.index("2009Q2")] = -0.015, -0.03, -0.02
    cycle = _persistent(shocks, 0.88)
    gdp = 100 * np.exp(0.0055 * np.arange(len(quarters)) + cycle)
    first_estimate = gdp[:-2] * np.exp(np.append(np.zeros(len(gdp) - 10), rng.normal(0, 0.004, 8)))

    monthly_cycle = np.repeat(cycle, 3)
    wanted = np.linspace(6, 1.5, len(months)) + 45 * monthly_cycle
    rate = np.maximum(np.round(4 * wanted) / 4, 0)
    firms = np.round(250_000 * 1.015 ** np.arange(YEARS))
    risk = np.exp(-14 * monthly_cycle + _persistent(rng.normal(0, 0.04, len(months)), 0.8))
    bankruptcies = rng.poisson(
        np.repeat(firms, 12) * risk / risk.mean() * QUARTERLY_DEFAULT_RATE / 3
    )
    return [
        _file(GDP, "index", quarters[:-2], np.round(first_estimate, 2)),
        _file(GDP, "index", quarters, np.round(gdp, 2)),
        _file(POLICY_RATE, "per cent", months, rate),
        _file(BANKRUPTCIES, "firms", months, bankruptcies),
        _file(FIRMS, "firms", [str(year) for year in years], firms),
        *_industry_rates(rng, quarters, gdp, rate.reshape(-1, 3).mean(axis=1)),
    ]


def rate_of(industry: str) -> str:
    return f"Demo default rate, {industry}"


def _industry_rates(
    rng: np.random.Generator, quarters: list[str], gdp: np.ndarray, rate: np.ndarray
) -> list[pl.DataFrame]:
    """They rise when growth falls or money gets dearer, most in the most volatile industries."""
    growth = 100 * np.diff(np.log(gdp), prepend=np.log(gdp[0]) - 0.0055)
    earlier_rate = np.append(rate[0], rate[:-1])
    economy = -0.18 * (growth - growth.mean()) + 0.02 * (earlier_rate - rate.mean())
    shared, files = rng.normal(size=len(quarters)), []
    for name, (_, variance, _) in INDUSTRIES.items():
        noise = 0.1 * (shared + rng.normal(size=len(quarters)))
        odds = np.exp(_persistent(np.sqrt(variance / 0.25) * (economy + noise), 0.75))
        rates = special.expit(np.log(odds / odds.mean()) + special.logit(QUARTERLY_DEFAULT_RATE))
        unit = "per cent of firms defaulting per quarter"
        files.append(_file(rate_of(name), unit, quarters, np.round(100 * rates, 3)))
    return files


def _persistent(shocks: np.ndarray, persistence: float) -> np.ndarray:
    return np.convolve(shocks, persistence ** np.arange(len(shocks)))[: len(shocks)]


def _file(name: str, unit: str, periods: list[str], values: np.ndarray) -> pl.DataFrame:
    return pl.DataFrame({"series": name, "period": periods, "value": values, "unit": unit})
