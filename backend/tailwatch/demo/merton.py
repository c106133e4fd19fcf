"""Made-up listed firms whose assets follow the demo's economy, and their Merton PDs."""

import numpy as np
import polars as pl
from scipy import special

from tailwatch.demo import economy
from tailwatch.demo.sources import generated_source
from tailwatch.jobs import history_import, merton
from tailwatch.jobs.context import Context
from tailwatch.models.merton import MertonColumns, MertonSpec

NAME = "Demo listed firms"
FIRMS = 60
SECTORS = {"Manufacturing": (0.24, 0.5), "Property": (0.14, 0.68), "Services": (0.3, 0.42)}
"""Asset volatility, and the barrier as a share of assets."""
SPEC = MertonSpec(
    name="Demo Merton PD", columns=MertonColumns(group="Sector"), statistics=("median",)
)


def listed_firms(seed: int = 1974) -> pl.DataFrame:
    """Quarterly. Equity is priced from the assets by Black and Scholes, and then rounded."""
    rng = np.random.default_rng(seed)
    files = {each["series"][0]: each for each in economy.generate_files()}
    quarters, log_gdp = files[economy.GDP]["period"], np.log(files[economy.GDP]["value"].to_numpy())
    rate = files[economy.POLICY_RATE]["value"].to_numpy()[2::3, None] / 100
    time, shape = np.arange(len(quarters)), (len(quarters), FIRMS)
    cycle = (log_gdp - np.polyval(np.polyfit(time, log_gdp, 1), time))[:, None]
    sector = np.arange(FIRMS) % len(SECTORS)
    usual_volatility, leverage = np.array(list(SECTORS.values()))[sector].T
    own = rng.normal(0, 0.04, shape)
    for at in time[1:]:
        own[at] += 0.9 * own[at - 1]
    size = rng.lognormal(8, 1, FIRMS) * np.exp(0.008 * time[:, None])
    barrier, assets = (
        size * leverage * rng.lognormal(0, 0.12, FIRMS),
        size * np.exp(2 * cycle + own),
    )
    volatility = usual_volatility * rng.lognormal(0, 0.15, FIRMS) * np.exp(-2 * cycle)
    d1 = (np.log(assets / barrier) + rate) / volatility + volatility / 2
    held = assets * special.ndtr(d1)
    equity = held - barrier * np.exp(-rate) * special.ndtr(d1 - volatility)
    figures = {
        "Market cap (SEK million)": equity,
        "Equity volatility (%)": 100 * volatility * held / equity,
        "Short-term debt (SEK million)": 0.4 * barrier,
        "Long-term debt (SEK million)": 1.2 * barrier,
        "Risk-free rate (%)": np.broadcast_to(100 * rate, shape),
    }
    return pl.DataFrame(
        {
            "Firm": [f"Firm {number + 1:02}" for number in range(FIRMS)] * len(quarters),
            "Sector": np.array(list(SECTORS))[sector].tolist() * len(quarters),
            "Quarter": quarters.gather(np.repeat(time, FIRMS)),
            **{name: values.ravel().round(2) for name, values in figures.items()},
        }
    )


def install_merton(context: Context) -> None:
    named = history_import.HistoryImport(name=NAME)
    save = history_import.prepare(context, *generated_source(listed_firms()), named, generated=True)
    with context.database.begin() as session:
        request = merton.Request(
            history_id=save(session)["history_id"], spec=SPEC, accept_doubts=True
        )
    save = merton.run(context, request.model_dump(mode="json"))
    with context.database.begin() as session:
        save(session)
