"""The selection probit beside two plain statsmodels probits, and on ten times the rows.

    python -m benchmarks.selection [--file card_applications.csv] [--repeats N]

Without a file, the demo's applications are used. Everything runs on one thread, and the least CPU
time of the repeats counts. Tailwatch's time runs from the table to the whole model, with the
profile in ρ, the naive fits and the marginal effects; statsmodels is handed its finished matrices.
"""

import argparse
import sys
import time
from collections.abc import Callable

import polars as pl
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from tailwatch.demo.applications import PROBIT_SPEC, applications
from tailwatch.models.history_data import HistoryData
from tailwatch.models.selection import SelectionProbitSpec, fit_probit
from tailwatch.models.selection.applications import read_applications
from tailwatch.models.selection.sample import prepare

MOST_AGAINST_PROBITS, MOST_FOR_TEN_TIMES = 10, 12
CARDS = SelectionProbitSpec(
    selection="CARDHLDR ~ AGE + INCOME + OWNRENT + SELFEMPL + MAJORDRG + MINORDRG + TRADACCT"
    " + ACBINQ + BANKBOTH + CREDMAJR",
    outcome="DEFAULT ~ AGE + INCOME + OWNRENT + ADEPCNT + MAJORDRG + MINORDRG + CPT30C",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", help="Greene's credit card applications")
    parser.add_argument("--repeats", type=int, default=5)
    given = parser.parse_args()
    spec = CARDS if given.file else PROBIT_SPEC
    table = pl.read_csv(given.file, infer_schema_length=None) if given.file else applications()
    larger = table.sample(10 * table.height, with_replacement=True, seed=1)
    seen = read_applications(spec, HistoryData(table), [])
    sample = prepare(spec, seen)

    def probits() -> bool:
        pairs = (seen.granted, sample.selection.matrix), (seen.defaulted, sample.outcome.matrix)
        return all(sm.Probit(1.0 * y, x).fit(disp=False).mle_retvals["converged"] for y, x in pairs)

    runs: dict[str, Callable[[], bool]] = {
        "two statsmodels probits": probits,
        f"{table.height:,} rows": lambda: fit_probit(spec, HistoryData(table)).converged,
        f"{larger.height:,} rows": lambda: fit_probit(spec, HistoryData(larger)).converged,
    }
    times: dict[str, list[float]] = {name: [] for name in runs}
    with threadpool_limits(1):
        for _ in range(given.repeats):
            for name, run in runs.items():
                start = time.process_time()
                if not run():
                    sys.exit(f"{name}: did not converge")
                times[name].append(time.process_time() - start)
    for name, each in times.items():
        print(f"{name:24} {min(each):.3f} s of CPU")
    plain, once, tenfold = map(min, times.values())
    print(f"{once / plain:.1f} times the probits; ten times the rows, {tenfold / once:.1f} times")
    if once > MOST_AGAINST_PROBITS * plain or tenfold > MOST_FOR_TEN_TIMES * once:
        sys.exit(f"Missed: the limits are {MOST_AGAINST_PROBITS} and {MOST_FOR_TEN_TIMES} times.")


if __name__ == "__main__":
    main()
