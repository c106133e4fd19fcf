"""What prediction risk and estimation risk add, for the first scenario and the whole portfolio."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tailwatch.analysis.drawing import Outcome, draw
from tailwatch.analysis.results import Histogram
from tailwatch.analysis.stress.cases import Cases
from tailwatch.analysis.stress.figures import figure, tail_difference
from tailwatch.analysis.stress.results import (
    LevelSpread,
    Spread,
    UncertaintyStudy,
    Variant,
    VariantChange,
)
from tailwatch.analysis.stress.spec import UncertaintySpec
from tailwatch.engine.arrays import Floats
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample
from tailwatch.engine.nested import Nested
from tailwatch.engine.run import Progress, part_of
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.engine.world import CurvedWorld, Padded
from tailwatch.formatting import level_label

VARIANTS = {
    "Neither": (False, False),
    "Prediction risk": (True, False),
    "Estimation risk": (False, True),
    "Both": (True, True),
}
INTERVAL = 0.95
NOTABLE_NOISE = 0.2
"""As a share of the variance. It widens an interval by 12%."""
Summary = list[Floats]
"""EL, then each level's VaR, ES and unexpected loss, with errors; and the draws in each tail."""


class Study:
    """Made before anything is drawn, so that a model without a covariance is refused at once."""

    def __init__(self, cases: Cases, asked: UncertaintySpec) -> None:
        self._cases, self._asked = cases, asked
        self._bindings = [
            cases.plan.bind(0, None, prediction=prediction, estimation=estimation)
            for prediction, estimation in VARIANTS.values()
        ]
        if not isinstance(world := self._bindings[-1].world, CurvedWorld):
            raise TypeError("a world with estimation risk must be curved")
        self._world = world

    def nested(self, threads: int, progress: Progress) -> list[Summary]:
        """The figures under each parameter vector."""
        spec, asked, both = self._cases.spec, self._asked, self._bindings[-1]
        return Nested(both.book, self._world, max(spec.levels), both.severity).run(
            partial(_summary, spec.levels),
            asked.outer,
            asked.inner,
            seed=spec.seed,
            threads=threads,
            progress=progress,
        )

    def run(self, threads: int, progress: Progress) -> UncertaintyStudy:
        spec, asked, plan = self._cases.spec, self._asked, self._cases.plan
        variants, draws, warnings = self._variants(threads, part_of(progress, 0, 0.25))
        found = self.nested(threads, part_of(progress, 0.25, 1))
        figures = np.array([each for each, _ in found]).transpose(1, 2, 0)
        mean, *tails = (spread_of(*each) for each in figures)
        levels = [
            LevelSpread(level=level, var=var, es=es, unexpected_loss=unexpected)
            for level, var, es, unexpected in zip(
                spec.levels, tails[::3], tails[1::3], tails[2::3], strict=True
            )
        ]
        in_tail = np.median([each for _, each in found], axis=0)
        predicted = " and ".join(plan.predicted)
        return UncertaintyStudy(
            scenario=self._cases.all[0].name,
            prediction_risk=f"the errors of {predicted}" if predicted else None,
            estimation_risk=f"the errors in {plan.estimated}",
            draws=draws,
            variants=variants,
            outer=asked.outer,
            inner=asked.inner,
            interval=INTERVAL,
            expected_loss=mean,
            levels=levels,
            warnings=[*warnings, *filter(None, map(_noise_warning, levels, in_tail))],
        )

    def _variants(self, threads: int, progress: Progress) -> tuple[list[Variant], int, list[str]]:
        """All four on the same z, so that what differs between them is not noise."""
        spec, world = self._cases.spec, self._world
        bindings = [
            each if estimation else replace(each, world=Padded(each.world, world.parameters))
            for each, (_, estimation) in zip(self._bindings, VARIANTS.values(), strict=True)
        ]
        level = max(spec.levels)
        members = [Simulator(e.book, e.world, level, severity=e.severity) for e in bindings]
        drawn = draw(Ensemble(*members), spec, threads, progress)
        outcomes = [Outcome(*each, spec) for each in zip(bindings, members, drawn, strict=True)]
        variants, warnings, base = list[Variant](), list[str](), outcomes[0].losses[0]
        for (name, (prediction, estimation)), outcome in zip(
            VARIANTS.items(), outcomes, strict=True
        ):
            loss = outcome.losses[0]
            change = VariantChange(
                expected_loss=figure(loss.mean.minus(base.mean)),
                levels=[tail_difference(loss, base, each) for each in spec.levels],
            )
            variants.append(
                Variant(
                    **dict(outcome.figures[0]),
                    name=name,
                    prediction_risk=prediction,
                    estimation_risk=estimation,
                    change=change if variants else None,
                )
            )
            warnings += [f'In the variant "{name}": {each}' for each in outcome.own_warnings]
        return variants, len(drawn[0].weight), warnings


def _summary(levels: Sequence[float], loss: Sample) -> Summary:
    tails = [loss.tail(level) for level in levels]
    found = [loss.mean, *(each for tail in tails for each in (tail.var, tail.es, tail.unexpected))]
    figures = np.array([(each.value, each.se) for each in found])
    return [figures, np.array([each.effective_draws for each in tails])]


def spread_of(values: Floats, errors: Floats) -> Spread:
    """From a figure under each parameter vector, and the inner simulation's error in it."""
    count = len(values)
    sample = Sample(values, np.ones(count), np.arange(count))
    variance, noise = float(values.var(ddof=1)), float(np.square(errors).mean())
    share = min(noise / variance, 1.0) if variance else float(noise > 0)
    lower, median, upper = (
        sample.tail(at).var for at in ((1 - INTERVAL) / 2, 0.5, (1 + INTERVAL) / 2)
    )
    mean, kept = sample.mean, np.sqrt(1 - share)
    counts, edges = np.histogram(sample.values, bins=min(round(1.5 * np.sqrt(count)), 60))
    return Spread(
        mean=figure(mean),
        median=figure(median),
        lower=figure(lower),
        upper=figure(upper),
        standard_deviation=np.sqrt(variance),
        inner_noise=np.sqrt(noise),
        noise_share=share,
        lower_without_noise=mean.value + kept * (lower.value - mean.value),
        upper_without_noise=mean.value + kept * (upper.value - mean.value),
        histogram=Histogram(edges=edges.tolist(), probabilities=(counts / count).tolist()),
    )


def _noise_warning(spread: LevelSpread, in_tail: float) -> str | None:
    label, share = level_label(spread.level), max(spread.var.noise_share, spread.es.noise_share)
    if in_tail < RELIABLE_TAIL_DRAWS:
        return (
            f"Under each parameter vector only about {in_tail:.0f} draws reach VaR {label}. The "
            "intervals at that level are too wide, and may lie too low. Raise uncertainty.inner."
        )
    if share > NOTABLE_NOISE:
        return (
            f"Simulation noise makes up {share:.0%} of the variance of VaR or ES {label} between "
            "parameter vectors, and widens the intervals. Raise uncertainty.inner."
        )
    return None
