"""Enough draws for each bank's own tail."""

import math

from tailwatch.analysis.drawing import draw
from tailwatch.analysis.run_spec import Accuracy
from tailwatch.engine.limits import PRECISION_MAX_VALUES
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS
from tailwatch.engine.run import Progress, part_of
from tailwatch.engine.simulator import Draws, Ensemble

MOST_WORK, MOST_DRAWS = 2e8, 50_000
"""A few seconds."""
MARGIN = 4
"""Effective draws are overstated while there are few of them."""


def draw_for_banks(
    ensemble: Ensemble, spec: Accuracy, threads: int, progress: Progress
) -> list[Draws]:
    """The system's precision may leave a bank with an odd mix few draws in its own tail. Where it
    costs little, the run is then made again with more."""
    if spec.draws or ensemble.members[0].columns == 1:
        return draw(ensemble, spec, threads, progress)
    drawn = draw(ensemble, spec, threads, part_of(progress, 0, 0.8))
    made, level = len(drawn[0].weight), max(spec.levels)
    affordable = min(
        MOST_DRAWS,
        int(MOST_WORK / ensemble.work_per_draw),
        PRECISION_MAX_VALUES // ensemble.values_per_draw,
    )
    if affordable < 2 * made:
        return drawn
    fewest = min(
        measure(own, column).tail(level).effective_draws
        for member, own in zip(ensemble.members, drawn, strict=True)
        for measure in (member.loss, member.default_rate)
        for column in range(member.columns)
    )
    if fewest >= RELIABLE_TAIL_DRAWS:
        return drawn
    needed = math.ceil(made * MARGIN * RELIABLE_TAIL_DRAWS / max(fewest, 1.0))
    more = spec.model_copy(update={"draws": min(needed, affordable), "precision": None})
    return draw(ensemble, more, threads, part_of(progress, 0.8, 1))
