"""What large names add to the tail, and what spreading over sectors takes from it."""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import special

from tailwatch.analysis.drawing import Outcome
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.exercise.why.results import AddOns, ScenarioAddOns
from tailwatch.analysis.results import Figure
from tailwatch.engine.book import Book
from tailwatch.engine.granular import draw_beside, granular_book
from tailwatch.engine.measures import Estimate, Tail
from tailwatch.engine.run import Progress
from tailwatch.engine.simulator import Ensemble, Simulator


def factors(setting: Setting) -> Literal["one", "several", "fitted"]:
    if setting.fitted:
        return "fitted"
    return "one" if setting.cases[0].binding.world.dimension == 1 else "several"


def add_ons(
    setting: Setting,
    ensemble: Ensemble,
    member: int,
    outcome: Outcome,
    threads: int,
    progress: Progress,
) -> ScenarioAddOns:
    binding, level, seed = outcome.binding, max(setting.spec.levels), setting.spec.seed
    book, world, severity = binding.book, binding.world, binding.severity
    tails = granular = [each.tail(level) for each in outcome.losses]
    if np.isfinite(book.obligors.count).any():
        grouped = granular_book(book, world, level, random_lgd=severity is not None)
        simulator = Simulator(grouped, world, level, severity=severity)
        draws, is_paired = draw_beside(
            simulator,
            ensemble,
            member,
            outcome.draws,
            seed=seed,
            threads=threads,
            progress=progress,
        )
        granular = [simulator.loss(draws, column).tail(level) for column in range(len(tails))]
        if not is_paired:
            granular = [_apart(each) for each in granular]
    one_factor: list[float | None] = [None] * len(tails)
    if factors(setting) == "several":
        one_factor = [*_one_factor_var(book, level)]
    found = [_add_ons(*each) for each in zip(tails, granular, one_factor, strict=False)]
    banks = {name: found[setting.column(name)] for name in setting.banks}
    return ScenarioAddOns(scenario=setting.cases[member].name, system=found[0], banks=banks)


def _one_factor_var(book: Book, level: float) -> list[float]:
    """A granular book's loss rises with its one factor, so its VaR is its loss at that quantile."""
    index = book.obligors.intercept + book.obligors.slope * special.ndtri(level)
    return [float(each) for each in book.loss_given(special.ndtr(index))]


def _apart(tail: Tail) -> Tail:
    """For other draws, whose errors do not cancel."""
    var, es = (replace(each, deviations=None) for each in (tail.var, tail.es))
    return replace(tail, var=var, es=es)


def _add_ons(own: Tail, granular: Tail, one_factor: float | None) -> AddOns:
    def less(first: Estimate, second: Estimate) -> Figure:
        found = Estimate(0.0, 0.0) if first is second else first.minus(second)
        return Figure(value=found.value, se=found.se)

    return AddOns(
        granular_var=Figure(value=granular.var.value, se=granular.var.se),
        name_var=less(own.var, granular.var),
        name_es=less(own.es, granular.es),
        one_factor_var=one_factor,
        sector_var=None if one_factor is None else less(granular.var, Estimate(one_factor, 0.0)),
    )
