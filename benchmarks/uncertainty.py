"""A nested run beside dense NumPy's, and the whole uncertainty study, on one thread.

    python -m benchmarks.uncertainty

Times are CPU seconds. Each model is fitted to a generated history.
"""

import time
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from benchmarks import books, construction
from benchmarks.memory import peak_megabytes
from tailwatch import Portfolio, stress_test
from tailwatch.analysis.stress.cases import Cases
from tailwatch.analysis.stress.spec import StressSpec, UncertaintySpec
from tailwatch.analysis.stress.uncertainty import Study
from tailwatch.engine.run import one_blas_thread
from tailwatch.models import hazard
from tailwatch.models.history_data import HistoryData
from tailwatch.scenarios import Scenario
from tailwatch.series import Frequency, Series
from tailwatch.spec import parse

OUTER, INNER, DENSE_BATCH, TARGET = 2000, 10_000, 200, 5
YEARS, FIRMS, LARGE = 24, 2000, 100_000


def fitted(covariates: int, segments: int, level: float, sigma: float) -> hazard.HazardModel:
    """A probit model with a forecast input."""
    rng, odds = np.random.default_rng(1), np.full(YEARS + 1, -3.6)
    for t in range(YEARS):
        odds[t + 1] = -3.6 + 0.7 * (odds[t] + 3.6) + rng.normal(0, 0.12)
    rate = Series("rate", Frequency.ANNUAL, np.arange(1979, 1980 + YEARS), special.expit(odds))
    year, segment = np.repeat(np.arange(YEARS), FIRMS), rng.integers(0, segments, YEARS * FIRMS)
    x = {f"x{at}": rng.normal(size=len(year)) for at in range(covariates)}
    index = level + 0.2 * sum(x.values()) / np.sqrt(covariates) + 6 * (rate.values[year] - 0.027)
    index += rng.normal(0, sigma, (YEARS, segments))[year, segment]
    default = (rng.random(len(year)) < special.ndtr(index)).astype(np.int64)
    table = pl.DataFrame({"year": 1980 + year, "group": segment, "default": default, **x})
    spec = {
        "formula": "default ~ " + " + ".join(x),
        "link": "probit",
        "period": "year",
        "segment": "group",
        "forecast": {"rate": "rate", "rate_in": "fraction", "fitted_on": "whole-sample"},
    }
    return hazard.fit(parse(hazard.HazardSpec, spec), HistoryData(table, {"rate": rate}))


def scored(book: Portfolio, covariates: int, segments: int) -> Portfolio:
    rng, size = np.random.default_rng(2), book.table.height
    x = {f"x{at}": rng.normal(size=size) for at in range(covariates)}
    return Portfolio(book.table.with_columns(group=rng.integers(0, segments, size), **x))


def dense(book: Portfolio, model: hazard.HazardModel, outer: int = 30) -> tuple[float, float]:
    """The least seconds for one outer draw with float32 normals, and the mean VaR 99%."""
    path = hazard.period_terms(model, str(1980 + YEARS), 1).forecast
    if model.covariance is None or path is None:
        raise ValueError("the model must have a covariance and a forecast")
    rng, x = np.random.default_rng(1), book.table["x0"].to_numpy()
    loss = (construction.LGD * book.table["exposure"].to_numpy()).astype(np.float32)
    own, losses = np.empty((DENSE_BATCH, len(x)), np.float32), np.empty(INNER)
    seconds, found = [], []
    law = model.covariance
    for level, slope, weight, sigma in rng.multivariate_normal(law.estimates, law.matrix, outer):
        started = time.process_time()
        threshold = (level + slope * x).astype(np.float32)
        moves = weight * path.rates(rng.standard_normal((INNER, 1)))
        moves = (moves + sigma * rng.standard_normal((INNER, 1))).astype(np.float32)
        for at in range(0, INNER, DENSE_BATCH):
            rng.standard_normal(out=own, dtype=np.float32)
            own -= moves[at : at + DENSE_BATCH]
            losses[at : at + DENSE_BATCH] = (own < threshold).astype(np.float32) @ loss
        found.append(np.quantile(losses, 0.99))
        seconds.append(time.process_time() - started)
    return min(seconds), float(np.mean(found))


def study(book: Portfolio, model: hazard.HazardModel, **settings: Any) -> None:
    started = time.process_time()
    found = stress_test(book, model, [{}], threads=1, **settings).uncertainty
    seconds = time.process_time() - started
    if found is None:
        raise ValueError("no study was asked for")
    at = found.levels[0].var
    print(
        f"Study of {book.table.height:,} loans, {found.outer:,} by {found.inner:,}: "
        f"{seconds:.1f} s. "
        f"Mean VaR 99% {at.mean.value:,.0f}, {at.noise_share:.1%} of its variance from noise"
    )


def nested() -> None:
    small, model = scored(construction.book(), 1, 1), fitted(1, 1, -2.06, 0.03)
    stress_test(small, model, [{}], draws=200, estimation_risk=True)  # Loads the compiled loops.
    with one_blas_thread():
        started, asked = time.process_time(), UncertaintySpec(outer=OUTER, inner=INNER)
        cases = Cases(small, model, [Scenario()], StressSpec())
        found = Study(cases, asked).nested(1, lambda _: None)
        ours = time.process_time() - started
        each, var = dense(small, model)
    mean = np.mean([figures[1][0] for figures, _ in found])
    print(f"598 loans, {OUTER:,} by {INNER:,} nested: {ours:.1f} s. Mean VaR 99% {mean:,.0f}")
    ratio = each * OUTER / ours
    print(f"Dense NumPy, scaled from its fastest outer draw: {each * OUTER:.0f} s. VaR {var:,.0f}")
    print(f"Tailwatch is {ratio:.1f} times as fast; the target is {TARGET}")


def main() -> None:
    nested()
    large = Portfolio(books.reference_book(LARGE).table.select("source_row", "exposure"))
    study(scored(large, 10, 7), fitted(10, 7, -2.5, 0.3), uncertainty={})
    print(f"Peak memory {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
