"""A portfolio and a spec in, the reported loss distribution out."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tailwatch.analysis.figures import loss_figures
from tailwatch.analysis.results import LossFigures, Precision, SimulationResult, Timing
from tailwatch.analysis.run_spec import (
    DEFAULT_LEVELS,
    DEFAULT_PRECISION,
    DEFAULT_SEED,
    SimulationSpec,
)
from tailwatch.engine import run
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS
from tailwatch.engine.simulator import Draws, Simulator, load_kernel
from tailwatch.errors import InputError
from tailwatch.formatting import level_label
from tailwatch.models.binding import Binding
from tailwatch.models.registry import Model
from tailwatch.portfolio import Portfolio
from tailwatch.spec import parse
from tailwatch.version import __version__


def simulate(
    portfolio: Portfolio,
    model: Model | Mapping[str, Any] | None = None,
    *,
    levels: Sequence[float] = DEFAULT_LEVELS,
    draws: int | None = None,
    precision: float | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> SimulationResult:
    """Simulate the portfolio's losses, for `draws` draws or to a `precision` (0.005 by default).

    Without `model`: one factor with Basel's corporate correlation, over one year. The result
    does not depend on `threads`. `progress` is told the share done, and may raise to cancel.
    """
    given = {"levels": levels, "draws": draws, "precision": precision, "seed": seed}
    spec = parse(SimulationSpec, given if model is None else {**given, "model": model})
    return run_simulation(portfolio, spec, threads=threads, progress=progress)


def run_simulation(
    portfolio: Portfolio,
    spec: SimulationSpec,
    *,
    threads: int | None = None,
    progress: run.Progress | None = None,
    read_seconds: float = 0.0,
) -> SimulationResult:
    if threads is not None and threads < 1:
        raise InputError("threads must be at least 1")
    threads, progress = threads or run.available_threads(), progress or (lambda _: None)
    load_kernel()
    started = time.perf_counter()
    level, wanted = max(spec.levels), spec.precision or DEFAULT_PRECISION
    with run.one_blas_thread():
        binding = spec.model.bind(portfolio)
        simulator = Simulator(binding.book, binding.world, level)
        if spec.draws:
            draws = run.run_draws(
                simulator, spec.draws, seed=spec.seed, threads=threads, progress=progress
            )
        else:
            draws = run.run_to_precision(
                simulator, wanted, level=level, seed=spec.seed, threads=threads, progress=progress
            )
        columns, warnings = _columns(binding, simulator, draws, spec.levels)

    whole = columns[0]
    precision = None if spec.draws else _precision(whole, wanted)
    if precision and not precision.reached:
        warnings.append(
            f"The run stopped at its limit of {len(draws.weight):,} draws, before the standard "
            f"error of VaR {level_label(level)} fell to {100 * wanted:g}%. This happens when VaR "
            "sits at a step between two possible losses; ES is then the steadier figure."
        )
    return SimulationResult(
        **dict(whole),
        program_version=__version__,
        model=spec.model,
        draws=len(draws.weight),
        seed=spec.seed,
        precision=precision,
        banks=dict(zip(binding.bank_names, columns[1:] or columns, strict=False)),
        notices=[*portfolio.notices, *binding.notices],
        warnings=warnings,
        timing=Timing(read=read_seconds, simulate=time.perf_counter() - started),
    )


def _columns(
    binding: Binding, simulator: Simulator, draws: Draws, levels: Sequence[float]
) -> tuple[list[LossFigures], list[str]]:
    """Figures for the whole book and then each bank, and a warning if a tail is thinly drawn."""
    book = binding.book
    by_bank = book.by_bank(book.positions.exposure).tolist()
    exposures = [float(book.positions.exposure.sum()), *by_bank]
    names = ["the whole portfolio", *binding.bank_names]
    columns, thin = [], []
    for column in range(simulator.columns):
        loss, rate = simulator.loss(draws, column), simulator.default_rate(draws, column)
        basis: Any = "borrowers" if book.counts_borrowers else "exposure"
        columns.append(
            loss_figures(loss, rate, exposure=exposures[column], levels=levels, rate_basis=basis)
        )
        if min(loss.tail(level).effective_draws for level in levels) < RELIABLE_TAIL_DRAWS:
            thin.append(names[column])
    if not thin:
        return columns, []
    listed = ", ".join(thin[:5]) + (f" and {len(thin) - 5} more" if len(thin) > 5 else "")
    return columns, [
        f"Too few draws fell in the tail for {listed}, so the figures there may be further off "
        "than their standard errors say. Run more draws."
    ]


def _precision(whole: LossFigures, wanted: float) -> Precision:
    highest = whole.highest
    if highest.var == 0:
        exact = highest.var_se == 0
        return Precision(requested=wanted, achieved=0.0 if exact else None, reached=exact)
    achieved = highest.var_se / highest.var
    return Precision(requested=wanted, achieved=achieved, reached=achieved <= wanted)
