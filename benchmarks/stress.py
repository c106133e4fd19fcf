"""Stress tests on one thread, beside plain NumPy.

    python -m benchmarks.stress [--repeats 9] [--seeds 8]

Times are CPU seconds.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from benchmarks import books, dense
from benchmarks.memory import peak_megabytes
from tailwatch import Portfolio, stress_test
from tailwatch.engine.run import one_blas_thread
from tailwatch.engine.simulator import load_kernel
from tailwatch.models import sector_macro
from tailwatch.portfolio import SOURCE_ROW
from tailwatch.scenarios import Scenario, standard_scenarios
from tailwatch.series import Frequency, Series

PAPER_SECTORS, PAPER_DRAWS, PAPER_QUARTERS = 13, 65_000, 4
LOANS, QUARTERS, LEVEL, PRECISION = 1_000_000, 12, 0.999, 0.01
HISTORY, LAST_QUARTER = 120, 2025 * 4 + 3


def generated_model(sectors: Sequence[str]) -> sector_macro.SectorMacroModel:
    rng, count = np.random.default_rng(2009), len(sectors)
    gdp, rate, logit = np.zeros(HISTORY), np.zeros(HISTORY), np.zeros((HISTORY, count))
    for t in range(1, HISTORY):
        gdp[t] = 0.3 * gdp[t - 1] - 0.1 * rate[t - 1] + rng.normal(0, 0.7)
        rate[t] = 0.85 * rate[t - 1] + 0.1 * gdp[t] + rng.normal(0, 0.4)
        noise = rng.normal(0, 0.1) + rng.normal(0, 0.1, count)
        logit[t] = 0.7 * logit[t - 1] - 0.15 * gdp[t] + 0.08 * rate[t] + noise
    values = {"gdp": (gdp + 0.5, "per cent per quarter"), "rate": (rate + 2, "per cent")}
    for name, own in zip(sectors, logit.T, strict=True):
        values[name] = special.expit(own - 5.8), "fraction of firms defaulting per quarter"
    ordinals = np.arange(HISTORY) + LAST_QUARTER + 1 - HISTORY
    series = {
        name: Series(name, Frequency.QUARTERLY, ordinals, own, unit=unit)
        for name, (own, unit) in values.items()
    }
    spec = {"rates": sectors, "macro": ["gdp", "rate"], "lags": 2, "regressors": ["gdp", "rate"]}
    return sector_macro.fit(sector_macro.SectorMacroSpec.model_validate(spec), series)


def plain_logits(
    model: sector_macro.SectorMacroModel, scenario: Scenario, draws: int, quarters: int
) -> list[np.ndarray]:
    """The fitted equations run forward, a quarter at a time, on arrays of all the draws."""
    rng, history = np.random.default_rng(1), list(model.macro.history().values())
    macro = [np.array([each.values[t] for each in history]) for t in (-2, -1)]
    logits = [np.array([each.logits.to_series().values[-1] for each in model.sectors.values()])]
    of_macro = model.macro.estimates()
    of_sectors = np.array([model.estimates(each) for each in model.spec.rates])
    roots = [np.linalg.cholesky(each).T for each in (model.macro.covariance, model.covariance)]
    for t in range(quarters):
        now = of_macro[:, 0] + macro[-1] @ of_macro[:, 1:3].T + macro[-2] @ of_macro[:, 3:].T
        now = now + rng.standard_normal((draws, 2)) @ roots[0]
        for shock in scenario.shocks:
            if t < len(shock.values):
                column = model.macro.spec.names.index(shock.variable)
                base = history[column].values[-1] if shock.given_as == "change" else 0.0
                now[:, column] = base + (shock.values[t] or 0.0)
        noise = rng.standard_normal((draws, len(of_sectors))) @ roots[1]
        economy = now @ of_sectors[:, 2:].T
        logits.append(of_sectors[:, 0] + of_sectors[:, 1] * logits[-1] + economy + noise)
        macro.append(now)
    return logits[1:]


def fastest(repeats: int, *rivals: Callable[[], list[float]]) -> list[tuple[float, list[float]]]:
    """They take turns, so that a slow spell of the machine falls on all."""

    def timed(work: Callable[[], list[float]]) -> tuple[float, list[float]]:
        started, result = time.process_time(), work()
        return time.process_time() - started, result

    rounds = [[timed(each) for each in rivals] for _ in range(repeats)]
    return [min(each) for each in zip(*rounds, strict=True)]


def papers_job(repeats: int) -> None:
    names = [f"S{number}" for number in range(PAPER_SECTORS)]
    model, exposure = generated_model(names), np.linspace(50, 400, PAPER_SECTORS)
    columns = {"sector": names, "exposure": exposure, "lgd": books.LGD, "count": np.inf}
    book = Portfolio(pl.DataFrame({SOURCE_ROW: np.arange(PAPER_SECTORS) + 2, **columns}))
    scenarios = [Scenario(), *standard_scenarios(model)]

    def plain() -> list[float]:
        """The mean and two quantiles of the loss so far in each quarter, and a histogram."""
        found = []
        for scenario in scenarios:
            alive = np.ones((PAPER_DRAWS, PAPER_SECTORS))
            for logit in plain_logits(model, scenario, PAPER_DRAWS, PAPER_QUARTERS):
                alive /= 1 + np.exp(logit)
                loss = books.LGD * (exposure.sum() - alive @ exposure)
                figures = [loss.mean(), *np.quantile(loss, [0.99, LEVEL])]
            np.histogram(loss, 100)
            found.append(float(figures[-1]))
        return found

    def ours() -> list[float]:
        result = stress_test(book, model, scenarios, draws=PAPER_DRAWS, threads=1)
        return [each.highest.var for each in result.scenarios]

    (theirs, their_var), (own, own_var) = fastest(repeats, plain, ours)
    apart = np.abs(np.array(own_var) / their_var - 1).max()
    print(
        f"13 sectors, {PAPER_DRAWS:,} draws, 7 scenarios: plain NumPy {theirs:.2f} s, "
        f"Tailwatch {own:.2f} s; VaR 99.9% at most {apart:.1%} apart"
    )


def million_loans(seeds: int) -> None:
    book, model, tail = books.reference_book(LOANS), generated_model(books.SECTORS), 1 - LEVEL
    load_kernel()
    rows = []
    for seed in range(seeds):
        started = time.process_time()
        settings: dict[str, Any] = {"horizon": QUARTERS, "precision": PRECISION, "seed": seed}
        result = stress_test(book, model, [Scenario()], threads=1, levels=[LEVEL], **settings)
        by_level = {each.level: each.var for each in result.scenarios[0].percentiles}
        # The tail is close to exponential, which gives its density from two quantiles.
        slope = (by_level[0.9997] - by_level[0.995]) / np.log(0.005 / 0.0003)
        rows.append([time.process_time() - started, by_level[LEVEL], slope, result.draws])
    seconds, var, slope, draws = np.mean(rows, axis=0)
    scatter, megabytes = np.std([row[1] for row in rows], ddof=1) / var, peak_megabytes()
    needed = LEVEL / tail * (slope / (PRECISION * var)) ** 2
    plain = needed * QUARTERS * dense.seconds_per_draw(book, books.REFERENCE_MODEL, batches=5)
    sooner = plain / seconds / max(scatter / PRECISION, 1) ** 2
    print(
        f"A million loans, 12 quarters, 1% error: dense NumPy {needed:,.0f} draws, {plain:,.0f} s; "
        f"Tailwatch {draws:,.0f} draws, {seconds:.1f} s, {megabytes:.0f} MB, scatter over {seeds} "
        f"seeds {scatter:.2%}; {sooner:,.0f} times sooner"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--seeds", type=int, default=8)
    arguments = parser.parse_args()
    load_kernel()
    with one_blas_thread():
        papers_job(arguments.repeats)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        fresh.submit(million_loans, arguments.seeds).result()


if __name__ == "__main__":
    main()
