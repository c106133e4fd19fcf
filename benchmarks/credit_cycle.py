"""The paper's rolling evaluation beside statsmodels' VECM on the same 69 samples.

    python -m benchmarks.credit_cycle [--reading imposed|conditional] [--repeats N]

Tailwatch's time runs from the series to the whole result: 69 refits with the lags 1, 2, 5 and 6,
four kinds of forecast 24 months ahead (one on 23 quarterly vintages), the naive rules and all the
scores. statsmodels is handed its finished matrix, and makes 69 fits and plain forecasts. It cannot
leave out lags, so it is timed both with the first six and with the first four, which has as many
coefficients. The faster is the baseline. Each time is the least CPU time of the repeats.
"""

import argparse
import sys
import time
from collections.abc import Callable, Mapping
from datetime import timedelta

import numpy as np
from statsmodels.tsa.vector_ar.vecm import VECM
from threadpoolctl import threadpool_limits

from tailwatch.demo.credit_cycle import EDF, SPEC, generate
from tailwatch.models.vecm.evaluation.evaluating import evaluate
from tailwatch.models.vecm.evaluation.options import VecmEvaluationOptions, VecmVintage
from tailwatch.series import Frequency, Series, StoredSeries
from tailwatch.series.periods import EPOCH, first_days

FIRST_SAMPLE, REFITS, HORIZON, QUARTERS_AHEAD = 62, 69, 24, 12
"""The first fit explains 55 months, as the paper's does, after seven for the lags."""


def vintages(series: Mapping[str, Series]) -> list[VecmVintage]:
    """One a quarter, in which each macro series goes on at its mean pace so far."""
    found = []
    for known in range(FIRST_SAMPLE, FIRST_SAMPLE + REFITS, 3):
        month, paths = series[EDF].ordinals[known - 1], []
        quarters = month // 3 + np.arange(1, QUARTERS_AHEAD + 1)
        for name in series.keys() - {EDF}:
            past = series[name].values[:known]
            values = past[-1] + np.diff(past).mean() * (3 * quarters + 1 - month)
            paths.append(StoredSeries.of(Series(name, Frequency.QUARTERLY, quarters, values)))
        day = int(first_days(Frequency.MONTHLY, np.array(month + 1))) - 1
        found.append(VecmVintage(published=EPOCH + timedelta(days=day), series=tuple(paths)))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reading", default="imposed", choices=["imposed", "conditional"])
    parser.add_argument("--repeats", type=int, default=15)
    given = parser.parse_args()
    series = generate(FIRST_SAMPLE + REFITS)
    options = VecmEvaluationOptions(
        horizon=HORIZON,
        first_origin=series[EDF].periods[FIRST_SAMPLE - 1],
        official=tuple(vintages(series)),
        reading=given.reading,
    )
    matrix = np.column_stack([each.build(series).series.values for each in SPEC.variables])

    def ours() -> None:
        result = evaluate(SPEC, series, options)
        if (len(result.origins), len(result.forecasts)) != (REFITS, 6):
            sys.exit("The evaluation is not the paper's.")

    def theirs(lags: int) -> None:
        for known in range(FIRST_SAMPLE, FIRST_SAMPLE + REFITS):
            model = VECM(matrix[:known], k_ar_diff=lags, coint_rank=1, deterministic="co")
            model.fit().predict(HORIZON)

    runs: dict[str, Callable[[], None]] = {
        "tailwatch": ours,
        "statsmodels, 6 lags": lambda: theirs(6),
        "statsmodels, 4 lags": lambda: theirs(4),
    }
    least = dict.fromkeys(runs, np.inf)
    with threadpool_limits(1):
        for _ in range(given.repeats):
            for name, run in runs.items():
                start = time.process_time()
                run()
                least[name] = min(least[name], time.process_time() - start)
    for name, seconds in least.items():
        print(f"{name:20} {1000 * seconds:6.1f} ms of CPU")
    if least["tailwatch"] > min(least.values()):
        sys.exit("Missed: the evaluation must take no longer than statsmodels.")


if __name__ == "__main__":
    main()
