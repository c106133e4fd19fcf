"""Two banks with names, pools and sector totals, under each kind of model."""

import numpy as np

from tailwatch import FactorModel, fit
from tailwatch.models import sector_macro
from tailwatch.spec import parse
from tests import economies, hazard_runs
from tests.analysis.test_stress import SPEC

KINDS = ("factor", "sector-macro", "hazard", "vecm")
SECTORS = list(economies.SECTORS)


def tape(seed, rows=40, counts=(1, 1, 1, 20, np.inf)):
    rng = np.random.default_rng(seed)
    count = np.resize(counts, rows)
    return hazard_runs.book(
        {"x": rng.normal(size=rows)},
        id=[f"L{number}" for number in range(rows)],
        exposure=rng.lognormal(0, 0.7, rows) * np.where(count > 1, 3, 1),
        count=count,
        pd=np.exp(rng.normal(-4, 0.8, rows)),
        sector=rng.choice(SECTORS, rows).tolist(),
        rating=rng.choice(list("PQR"), rows).tolist(),
        lgd=rng.uniform(0.2, 0.8, rows),
    )


def model_of(kind):
    if kind == "factor":
        return FactorModel(asset_correlation=0.2, sector_correlation=0.5)
    if kind == "hazard":
        return hazard_runs.typed(
            formula="~ x",
            link="logit",
            segment="sector",
            coefficients={"Intercept": -5.0, "x": 0.5},
            variance=dict(zip(SECTORS, (0.2, 0.6), strict=True)),
        )
    series = economies.economy(80)
    if kind == "sector-macro":
        return sector_macro.fit(parse(sector_macro.SectorMacroSpec, SPEC), series)
    edf = economies.quarterly("edf", 100 * series["retail"].values, unit="per cent")
    variables = [{"name": "edf", "steps": [{"kind": "log"}]}, "gdp"]
    spec = {"variables": variables, "lags": [1], "rank": 1}
    return fit("vecm", spec, series={"edf": edf, "gdp": series["gdp"]})
