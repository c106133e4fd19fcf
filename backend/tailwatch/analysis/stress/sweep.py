"""How the losses depend on the LGD."""

from tailwatch.analysis.stress.cases import Cases
from tailwatch.analysis.stress.figures import figure
from tailwatch.analysis.stress.results import SweepPoint
from tailwatch.engine import run
from tailwatch.engine.simulator import Ensemble, Simulator

Sweep = dict[tuple[int, int], list[SweepPoint]]
"""By the numbers of a scenario and a column."""


def runs_needed(cases: Cases) -> dict[float, dict[float, float]]:
    """By each LGD to simulate: the LGDs that its losses give, and the factor for each."""
    asked = sorted(set(cases.spec.lgd_sweep))
    if asked and cases.plan.is_linear_in_lgd:
        return {1.0: {lgd: lgd for lgd in asked}}
    return {lgd: {lgd: 1.0} for lgd in asked}


def sweep(cases: Cases, draws: int, threads: int, progress: run.Progress) -> Sweep:
    level, needed, points = max(cases.spec.levels), runs_needed(cases), Sweep()
    for done, (simulated, factors) in enumerate(needed.items()):
        members = [
            Simulator(each.book, each.world, level, severity=each.severity)
            for each in cases.bindings(simulated)
        ]
        part = run.part_of(progress, done / len(needed), (done + 1) / len(needed))
        drawn = run.run_draws(
            Ensemble(*members), draws, seed=cases.spec.seed, threads=threads, progress=part
        )
        for number, (member, own) in enumerate(zip(members, drawn, strict=True)):
            for column in range(member.columns):
                loss = member.loss(own, column)
                points.setdefault((number, column), []).extend(
                    SweepPoint(
                        lgd=lgd,
                        expected_loss=figure(loss.mean, factor),
                        level=level,
                        var=figure(loss.tail(level).var, factor),
                        es=figure(loss.tail(level).es, factor),
                    )
                    for lgd, factor in factors.items()
                )
    return points
