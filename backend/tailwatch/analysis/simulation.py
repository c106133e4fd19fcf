"""A portfolio and a spec in, the reported loss distribution out."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from tailwatch.analysis.bank_tails import draw_for_banks
from tailwatch.analysis.drawing import Outcome, thread_count
from tailwatch.analysis.results import SimulationResult, Timing
from tailwatch.analysis.run_spec import (
    DEFAULT_LEVELS,
    DEFAULT_SEED,
    SimulationSpec,
)
from tailwatch.engine import run
from tailwatch.engine.simulator import Ensemble, Simulator, load_kernel
from tailwatch.errors import InputError, require_read
from tailwatch.models.factor.spec import FactorModel
from tailwatch.portfolio import Portfolio
from tailwatch.spec import parse
from tailwatch.version import __version__


def simulate(
    portfolio: Portfolio,
    model: FactorModel | Mapping[str, Any] | None = None,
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
    require_read(portfolio, Portfolio, "portfolio")
    require_read(model or {}, (BaseModel, Mapping), "model")
    if getattr(model, "kind", "factor") != "factor":
        raise InputError("a fitted model runs under scenarios: call stress_test")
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
    threads, progress = thread_count(threads), progress or (lambda _: None)
    load_kernel()
    started = time.perf_counter()
    with run.one_blas_thread():
        binding = spec.model.bind(portfolio)
        simulator = Simulator(binding.book, binding.world, max(spec.levels))
        (draws,) = draw_for_banks(Ensemble(simulator), spec, threads, progress)
        outcome = Outcome(binding, simulator, draws, spec)
    return SimulationResult(
        **dict(outcome.figures[0]),
        program_version=__version__,
        model=spec.model,
        draws=len(draws.weight),
        seed=spec.seed,
        precision=outcome.precision,
        banks=binding.by_bank(outcome.figures),
        notices=[*portfolio.notices, *binding.notices],
        warnings=outcome.warnings,
        timing=Timing(read=read_seconds, simulate=time.perf_counter() - started),
    )
