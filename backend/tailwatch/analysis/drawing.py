"""What every kind of run does with the engine: draws as asked, and says how far to trust them."""

from collections.abc import Sequence

from tailwatch.analysis.figures import loss_figures
from tailwatch.analysis.results import LossFigures, Precision
from tailwatch.analysis.run_spec import Accuracy
from tailwatch.engine import run
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample
from tailwatch.engine.simulator import Draws, Ensemble, Simulator
from tailwatch.errors import InputError
from tailwatch.formatting import level_label
from tailwatch.models.binding import Binding

MOST_NAMED = 5


def thread_count(threads: int | None) -> int:
    if threads is not None and threads < 1:
        raise InputError("threads must be at least 1")
    return threads or run.available_threads()


def draw(ensemble: Ensemble, asked: Accuracy, threads: int, progress: run.Progress) -> list[Draws]:
    seed, level = asked.seed, max(asked.levels)
    if asked.draws:
        return run.run_draws(ensemble, asked.draws, seed=seed, threads=threads, progress=progress)
    return run.run_to_precision(
        ensemble,
        asked.wanted_precision,
        level=level,
        seed=seed,
        threads=threads,
        progress=progress,
        lean=len(asked.levels) == 1 and ensemble.members[0].columns == 1,
    )


class Outcome:
    """One simulator's draws as figures: the whole book's, then with several banks each one's."""

    def __init__(
        self, binding: Binding, simulator: Simulator, draws: Draws, asked: Accuracy
    ) -> None:
        self.binding, self.draws, self._asked = binding, draws, asked
        book, columns = binding.book, range(simulator.columns)
        exposure = book.positions.exposure
        exposures = [float(exposure.sum()), *book.by_bank(exposure).tolist()]
        self.losses: list[Sample] = [simulator.loss(draws, column) for column in columns]
        self._rates = [simulator.default_rate(draws, column) for column in columns]
        self.figures: list[LossFigures] = [
            loss_figures(
                self.losses[column],
                self._rates[column],
                exposure=exposures[column],
                levels=asked.levels,
                rate_basis="borrowers" if book.counts_borrowers else "exposure",
            )
            for column in columns
        ]

    @property
    def precision(self) -> Precision | None:
        if self._asked.draws:
            return None
        wanted, highest = self._asked.wanted_precision, self.figures[0].highest
        if highest.var == 0:
            exact = highest.var_se == 0
            return Precision(requested=wanted, achieved=0.0 if exact else None, reached=exact)
        achieved = highest.var_se / highest.var
        return Precision(requested=wanted, achieved=achieved, reached=achieved <= wanted)

    @property
    def warnings(self) -> list[str]:
        return self._warnings(self.binding.bank_names)

    @property
    def own_warnings(self) -> list[str]:
        """About the whole portfolio alone."""
        return self._warnings([])

    def _warnings(self, banks: list[str]) -> list[str]:
        levels, precision, warnings = self._asked.levels, self.precision, []
        names = ["the whole portfolio", *banks]
        thin = [
            name if _is_thin(loss, levels) else f"the default rate of {name}"
            for name, loss, rate in zip(names, self.losses, self._rates, strict=False)
            if _is_thin(loss, levels) or _is_thin(rate, levels)
        ]
        if thin:
            warnings.append(
                f"Too few draws fell in the tail for {_listed(thin)}, so the figures there may be "
                "further off than their standard errors say. Run more draws."
            )
        if precision and not precision.reached:
            warnings.append(
                f"The run stopped at {len(self.draws.weight):,} draws, before the "
                f"standard error of VaR {level_label(max(levels))} fell to "
                f"{100 * precision.requested:g}%. This happens when VaR sits at a step between "
                "two possible losses; ES is then the steadier figure."
            )
        return warnings


def _is_thin(sample: Sample, levels: Sequence[float]) -> bool:
    return any(sample.tail(level).effective_draws < RELIABLE_TAIL_DRAWS for level in levels)


def _listed(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
