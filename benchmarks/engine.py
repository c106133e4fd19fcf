"""Time to a 0.5% standard error in VaR 99.9% on one thread, beside dense NumPy.

    python -m benchmarks.engine [--seeds 100]

Times are CPU seconds. The error that counts is the scatter over seeds, not the stated one.
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import special

from benchmarks import books
from benchmarks.memory import peak_megabytes
from tailwatch import Portfolio, simulate
from tailwatch.engine.run import one_blas_thread
from tailwatch.engine.simulator import load_kernel

LEVEL, PRECISION = 0.999, 0.005
DENSE_BATCH = 20


def dense_seconds_per_draw(book: Portfolio, batches: int = 50) -> float:
    """The fastest plain loop: float32 normals for 20 draws by all loans at a time."""
    sector = books.sector_numbers(book)
    order = np.argsort(sector, kind="stable")  # A sector's loans are then one slice.
    bounds = np.searchsorted(sector[order], np.arange(len(books.SECTORS) + 1))
    rho = books.ASSET_CORRELATIONS
    threshold = special.ndtri(book.table["pd"].to_numpy()) / np.sqrt(1 - rho[sector])
    threshold = threshold[order].astype(np.float32)
    loss = (books.LGD * book.table["exposure"].to_numpy())[order].astype(np.float32)
    between = books.SECTOR_CORRELATION
    root = np.linalg.cholesky(between + (1 - between) * np.eye(len(rho)))
    rng, own = np.random.default_rng(1), np.empty((DENSE_BATCH, len(loss)), np.float32)
    fastest = np.inf
    for _ in range(batches):
        started = time.process_time()
        moves = rng.standard_normal((DENSE_BATCH, len(rho))) @ root.T * np.sqrt(rho / (1 - rho))
        rng.standard_normal(out=own, dtype=np.float32)
        for number, move in enumerate(moves.astype(np.float32).T):
            own[:, bounds[number] : bounds[number + 1]] += move[:, None]
        (own < threshold).astype(np.float32) @ loss
        fastest = min(fastest, time.process_time() - started)
    return fastest / DENSE_BATCH


def plain_draws_needed(book: Portfolio) -> float:
    """A plain quantile's variance is p (1 - p) / (n f²); the density f is from a long run."""
    tail = 1 - LEVEL
    levels = [1 - 1.25 * tail, LEVEL, 1 - 0.8 * tail]
    low, var, high = simulate(book, books.REFERENCE_MODEL, levels=levels, draws=200_000).levels
    density = tail * np.log(1.25 / 0.8) / (high.var - low.var)
    return float(tail * LEVEL / (density * PRECISION * var.var) ** 2)


def timed_runs(book: Portfolio, seeds: int) -> np.ndarray:
    """A row for each seed: seconds, draws, VaR and its stated error."""
    rows = []
    for seed in range(seeds):
        started = time.process_time()
        run = simulate(
            book, books.REFERENCE_MODEL, levels=[LEVEL], precision=PRECISION, seed=seed, threads=1
        )
        rows.append([time.process_time() - started, run.draws, run.highest.var, run.highest.var_se])
    return np.array(rows)


def million_loans() -> tuple[float, float]:
    """Seconds, and the peak memory of the whole process in MB."""
    load_kernel()
    seconds = timed_runs(books.reference_book(1_000_000), 1)[0, 0]
    return seconds, peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    seeds = parser.parse_args().seeds
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        large_seconds, megabytes = fresh.submit(million_loans).result()
    book = books.reference_book()
    load_kernel()
    with one_blas_thread():
        per_draw = dense_seconds_per_draw(book)
    needed = plain_draws_needed(book)
    seconds, draws, var, stated = timed_runs(book, seeds).T
    scatter = var.std(ddof=1) / var.mean()
    charged = seconds.mean() * max(scatter / PRECISION, 1) ** 2
    print(
        f"Dense NumPy: {book.table.height / per_draw / 1e6:.0f} million loan-draws a second, "
        f"{needed:,.0f} draws needed, {per_draw * needed:,.0f} s\n"
        f"Tailwatch:   {draws.mean():,.0f} draws, {seconds.mean():.3f} s; VaR "
        f"{var.mean() / book.exposure:.3%} of exposure; stated error "
        f"{stated.mean() / var.mean():.2%}, scatter over {seeds} seeds {scatter:.2%}\n"
        f"Sooner by:   {per_draw * needed / charged:,.0f} times, "
        "after paying for any scatter above 0.5%\n"
        f"A million loans: {large_seconds:.1f} s, {megabytes:.0f} MB at the peak"
    )


if __name__ == "__main__":
    main()
