"""Simulates the limit laws of Johansen's tests, and writes the moments that p-values come from.

python benchmarks/johansen_limits.py
"""

import json
from pathlib import Path

import numpy as np
from scipy import stats

from tailwatch.engine.arrays import Floats

DRAWS, BATCH, STEPS, SEED, TRENDS = 100_000, 100, 800, 1988, 12
TABLE = Path(__file__).parents[1] / "backend/tailwatch/models/vecm/inference/limit_moments.json"
# The powers of time that are regressed out, the one that joins the random walks, and how many
# walks it displaces: an unrestricted term makes the data trend, and a trend outgrows a walk.
CASES: dict[str, tuple[list[int], list[int], int]] = {
    "none": ([], [], 0),
    "restricted-constant": ([], [0], 0),
    "constant": ([0], [1], 1),
    "restricted-trend": ([0], [1], 0),
    "trend": ([0, 1], [2], 1),
}


def statistics(shocks: Floats) -> Floats:
    """(draws, walks, steps) -> (cases, trace and maximum, common trends, draws)."""
    draws, size, steps = shocks.shape
    time = np.linspace(-1, 1, steps) ** np.arange(3)[:, None]
    walks = np.cumsum(shocks, axis=2) - shocks
    terms = np.concatenate([np.broadcast_to(time, (draws, 3, steps)), walks], axis=1)
    squares, products = terms @ terms.swapaxes(1, 2), terms @ shocks.swapaxes(1, 2)
    found = np.empty((len(CASES), 2, size, draws))
    for case, (removed, joined, displaced) in enumerate(CASES.values()):
        kept = [*removed, *joined, *range(3, 3 + size)]
        root = np.linalg.cholesky(squares[:, kept][:, :, kept])
        # The factor is triangular, so its leading rows serve every smaller number of trends.
        scores = np.linalg.solve(root, products[:, kept])[:, len(removed) :]
        for trends in range(1, size + 1):
            block = scores[:, : trends + len(joined) - displaced, :trends]
            roots = np.linalg.eigvalsh(block.swapaxes(1, 2) @ block)
            found[case, :, trends - 1] = roots.sum(axis=1), roots[:, -1]
    return found


def moments(values: Floats) -> Floats:
    return np.stack([values.mean(-1), values.std(-1), stats.skew(values, axis=-1)], axis=-1)


def main() -> None:
    rng, fine, coarse = np.random.default_rng(SEED), [], []
    for _ in range(DRAWS // BATCH):
        shocks = rng.standard_normal((BATCH, TRENDS, STEPS))
        fine.append(statistics(shocks))
        coarse.append(statistics((shocks[..., ::2] + shocks[..., 1::2]) / np.sqrt(2)))
    # The error falls as 1 / steps, so the same walks at two step sizes remove it.
    limit = moments(np.concatenate(fine, -1)) ** 2 / moments(np.concatenate(coarse, -1))
    for case, (_, _, displaced) in enumerate(CASES.values()):
        if displaced:  # With no walk left, the law is chi-square.
            limit[case, :, 0] = 1, np.sqrt(2), np.sqrt(8)
    lines = (
        f' "{case} {test}": {json.dumps(limit[row, column].round(5).tolist())}'
        for row, case in enumerate(CASES)
        for column, test in enumerate(("trace", "maximum"))
    )
    TABLE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
