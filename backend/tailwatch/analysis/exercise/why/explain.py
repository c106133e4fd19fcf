"""From an exercise's draws to what drives its losses."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tailwatch.analysis.drawing import Outcome
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.exercise.why.add_ons import add_ons, factors
from tailwatch.analysis.exercise.why.basel import basel_capital
from tailwatch.analysis.exercise.why.breakdowns import breakdowns
from tailwatch.analysis.exercise.why.concentration import concentrations, most_shared
from tailwatch.analysis.exercise.why.loans import Loans
from tailwatch.analysis.exercise.why.results import Drivers
from tailwatch.analysis.exercise.why.tables import Tables
from tailwatch.engine.contributions import Contributions, Replay
from tailwatch.engine.kernel import OWN_ES
from tailwatch.engine.run import Progress, part_of
from tailwatch.engine.simulator import Ensemble

SHARE_OF_REPLAY = 0.85
"""Of the progress bar."""


def explain(
    setting: Setting,
    ensemble: Ensemble,
    outcomes: Sequence[Outcome],
    threads: int,
    progress: Progress,
) -> tuple[Drivers, dict[str, pl.DataFrame]]:
    loans, spec = Loans(setting), setting.spec
    basel = basel_capital(loans, spec.basel_classes)
    notices, warnings, measured = list[str](), list[str](), []
    columns = breakdowns(loans, notices)
    tables, names = Tables(loans, columns), [each.column for each in columns]
    del columns
    for number, outcome in enumerate(outcomes):
        own = part_of(progress, number / len(outcomes), (number + 1) / len(outcomes))
        book, losses = outcome.binding.book, outcome.losses
        replay = Replay(ensemble, number, book, outcome.draws, losses, max(spec.levels), spec.seed)
        found = replay.run(tables.parts(book), threads, part_of(own, 0, SHARE_OF_REPLAY))
        if not _adds_up(found[0], outcome):
            name = setting.cases[number].name
            warnings.append(f"The contributions under {name} do not add up. Do not rely on them.")
        tables.add(number, found)
        del replay, found
        rest = part_of(own, SHARE_OF_REPLAY, 1)
        measured.append(add_ons(setting, ensemble, number, outcome, threads, rest))
    system, banks = concentrations(setting, loans)
    drivers = Drivers(
        columns=[*names[:2], "borrower", *names[2:]],
        concentration=system,
        bank_concentration=banks,
        most_shared=most_shared(loans),
        factors=factors(setting),
        add_ons=measured,
        basel=basel,
        notices=notices,
        warnings=warnings,
    )
    return drivers, tables.all()


def _adds_up(positions: Contributions, outcome: Outcome) -> bool:
    """It would not, if the second pass had met other defaults than the first."""
    whole = outcome.figures[0]
    reported = whole.expected_loss, whole.highest.es, whole.highest.var
    found = positions.value[:OWN_ES].sum(axis=1)
    return bool(np.allclose(found, reported, rtol=1e-8, atol=1e-12 * whole.exposure))
