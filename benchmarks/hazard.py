"""The paper-size hazard fit beside statsmodels' plain GLM on the same rows.

    python -m benchmarks.hazard [--rows N] [--link cloglog|probit|logit]

Each runs in a fresh process on one thread. Tailwatch's time runs from the table to the whole model,
intervals and diagnostics included; the GLM is handed its finished matrix.
"""

import argparse
import json
import os
import subprocess
import sys
import time

from benchmarks.memory import peak_megabytes

MOST_MEGABYTES = 1500


def measure(which: str, rows: int, link: str) -> dict[str, float]:
    import numpy as np

    from tailwatch.demo.loan_history import SPEC, loan_history
    from tailwatch.models import hazard
    from tailwatch.models.hazard.loan_periods import loan_periods
    from tailwatch.models.hazard.sample import prepare

    data, spec = loan_history(rows), SPEC.model_copy(update={"link": link})
    if which == "tailwatch":
        cpu, wall = time.process_time(), time.perf_counter()
        model = hazard.fit(spec, data)
        converged, parameters = model.converged, len(model.coefficients)
    else:
        import statsmodels.api as sm

        sample = prepare(spec, loan_periods(spec, data, []), data.series, [])
        matrix = np.hstack([sample.matrix, sample.shared[sample.cell % len(sample.periods)]])
        defaults = sample.loans.defaults
        del data, sample
        links = sm.families.links
        chosen = {"cloglog": links.CLogLog, "probit": links.Probit, "logit": links.Logit}[link]
        cpu, wall = time.process_time(), time.perf_counter()
        fitted = sm.GLM(defaults, matrix, sm.families.Binomial(chosen())).fit()
        converged, parameters = fitted.converged, len(fitted.params)
    if not converged:
        sys.exit(f"{which} did not converge")
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    return {"cpu": cpu, "wall": wall, "megabytes": peak_megabytes(), "parameters": parameters}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=950_693)
    parser.add_argument("--link", default="cloglog", choices=["cloglog", "probit", "logit"])
    parser.add_argument("--only", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.only:
        print(json.dumps(measure(given.only, given.rows, given.link)))
        return
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")
    found = {}
    for which in ("tailwatch", "statsmodels"):
        command = [sys.executable, "-m", "benchmarks.hazard", *sys.argv[1:], "--only", which]
        found[which] = each = json.loads(subprocess.check_output(command, env=os.environ | threads))
        print(
            f"{which:12} {each['parameters']} parameters, {each['cpu']:.1f} s of CPU, "
            f"{each['wall']:.1f} s in all, {each['megabytes']:,.0f} MB at the peak"
        )
    ours = found["tailwatch"]
    if ours["cpu"] >= found["statsmodels"]["cpu"] or ours["megabytes"] >= MOST_MEGABYTES:
        sys.exit(f"Missed: the fit must beat the GLM, in under {MOST_MEGABYTES:,} MB.")


if __name__ == "__main__":
    main()
