"""A duration fit beside the same lognormal likelihood under SciPy's BFGS, on generated loans.

    python -m benchmarks.duration [--rows N]

BFGS is handed a finished, standardised matrix and gives no errors. Times are CPU seconds.
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special
from threadpoolctl import threadpool_limits

from tailwatch.demo.durations import SPEC, TERMS, consumer_loans
from tailwatch.engine.arrays import Floats
from tailwatch.models.duration import DurationSpec, fit
from tailwatch.models.duration.nonparametric import nonparametric
from tailwatch.models.duration.optimum import optimum
from tailwatch.models.duration.profit import ProfitTerms, applicants_profit
from tailwatch.models.duration.sample import Sample, sample_of
from tailwatch.models.history_data import HistoryData


def baseline(sample: Sample) -> float:
    spells, covariates = sample.spells, sample.matrices[0][:, 1:]
    matrix = (covariates - covariates.mean(axis=0)) / covariates.std(axis=0)

    def loss(theta: Floats) -> float:
        with np.errstate(all="ignore"):
            index, sigma = theta[0] + matrix @ theta[2:], np.exp(theta[1])
            low, high = ((np.log(each) - index) / sigma for each in (spells.lower, spells.upper))
            exact = -low * low / 2 - np.log(np.sqrt(2 * np.pi) * sigma * spells.lower)
            between = np.log(special.ndtr(high) - special.ndtr(low))
        return -float(np.where(spells.exact, exact, between).mean())

    start = np.append(np.log(spells.middle.mean()), np.zeros(matrix.shape[1] + 1))
    return -len(matrix) * float(optimize.minimize(loss, start, method="BFGS").fun)


def timed(name: str, work: Callable[[], Any]) -> Any:
    start, found = time.process_time(), work()
    print(f"{name:<58}{time.process_time() - start:7.2f} s")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=50_000)
    data = HistoryData(consumer_loans(parser.parse_args().rows))
    spec = DurationSpec(formula=SPEC.formula, lower=SPEC.lower, upper=SPEC.upper)
    sample = sample_of(spec, data)
    steps = nonparametric(sample.spells, 1)
    plain = timed("Lognormal, BFGS", lambda: baseline(sample))
    own = timed("Lognormal, Tailwatch", lambda: optimum(sample, "lognormal", steps))
    print(f"Log-likelihoods: {plain:,.3f} and {own.log_likelihood:,.3f}")
    timed("Whole model: four laws, curve and effects", lambda: fit(spec, data))
    model = timed("Whole model with a competing exit", lambda: fit(SPEC, data))
    terms = ProfitTerms.model_validate(TERMS)
    timed("Expected profit over 120 months", lambda: applicants_profit(model, data.table, terms))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
