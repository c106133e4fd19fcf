"""Runs every benchmark, each in a process of its own. It takes about 40 minutes.

python -m benchmarks [--ccruncher BINARY] [NAME ...]
"""

import argparse
import subprocess
import sys

NAMES = [
    *("engine", "other_books", "stress", "uncertainty", "exercise"),
    *("hazard", "credit_cycle", "selection", "duration", "intake"),
    *("dashboard", "service", "workers", "faults"),
]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--ccruncher", help="the ccruncher-cmd program, to time beside the engine")
parser.add_argument("names", nargs="*", default=NAMES)
asked, failed = parser.parse_args(), []
for name in asked.names:
    print(f"\n{name}", flush=True)
    flags = ["--ccruncher", asked.ccruncher] if asked.ccruncher and name == "engine" else []
    if subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *flags]):
        failed.append(name)
sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
