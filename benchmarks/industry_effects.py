"""What industry effects add on the generated paper-size panel, on one thread.

python -m benchmarks.industry_effects [--rows N] [--defaults drawn|granular]
"""

import argparse
import time
from statistics import fmean

from benchmarks.memory import peak_megabytes
from tailwatch.demo.loan_history import PAPER_ROWS, SPEC, loan_history
from tailwatch.models import hazard


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=PAPER_ROWS)
    parser.add_argument("--defaults", default="drawn", choices=["drawn", "granular"])
    given = parser.parse_args()
    data, options = loan_history(given.rows), hazard.IndustryEffectsSpec(defaults=given.defaults)
    start = time.process_time()
    found = hazard.industry_effects(SPEC, data, options).default_rate
    print(f"{time.process_time() - start:.0f} s of CPU, {peak_megabytes():,.0f} MB at the peak")
    print(f"At {options.levels}, with a mean actual rate of {fmean(found.actual):.3%}:")
    for name, each in found.models.items():
        ratios = [[own.value / e.mean.value for own in e.percentiles] for e in each.periods]
        print(
            f"{name:16} mean {each.average.mean.value:.3%}, times the mean",
            *(f"{fmean(level):.2f}" for level in zip(*ratios, strict=True)),
            "exceeded",
            *(own.exceedances for own in each.coverage),
        )
    print("Understated by", *(f"{each.value:.1%}" for each in found.understatement if each))


if __name__ == "__main__":
    main()
