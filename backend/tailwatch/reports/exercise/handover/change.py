"""What has changed since the last exercise, in sentences."""

import math
from collections.abc import Iterator

from tailwatch.analysis.exercise.ranking import standings
from tailwatch.reports.exercise.change import change_sections
from tailwatch.reports.exercise.handover.words import amount, is_short, listed, under
from tailwatch.reports.exercise.view import ExerciseView


def changes(view: ExerciseView) -> Iterator[str]:
    reasons: list[str] = []
    if view.previous is None or not change_sections(view, reasons):
        yield from reasons
        return
    now, (name, before) = view.result, view.previous
    earlier = {each.scenario: each for each in before.scenarios}
    new = max(
        (each for each in now.scenarios if each.scenario in earlier),
        key=lambda each: each.system.highest.var,
    )
    old, where = earlier[new.scenario], under(now, new.scenario)
    own, other = new.system.highest, old.system.highest
    if abs(own.var - other.var) <= 2 * math.hypot(own.var_se, other.var_se):
        moved = "is unchanged, within the simulation's error"
    else:
        moved = (
            f"has {'risen' if own.var > other.var else 'fallen'} from "
            f"{amount(now, other.var, other.var_se)} to {amount(now, own.var, own.var_se)}"
        )
    words = [f"Since {name}, the system's loss in the tail{where} {moved}."]
    if old.system.exposure and abs(growth := new.system.exposure / old.system.exposure - 1) > 5e-4:
        words.append(f"Its exposure is {abs(growth):.1%} {'higher' if growth > 0 else 'lower'}.")
    short, was_short = (
        {
            bank: is_short(each)
            for bank, every in standings(result).items()
            for each in every
            if each.scenario == new.scenario and each.balance
        }
        for result in (now, before)
    )
    for label, banks in (
        ("Newly below the hurdle", [b for b in short if short[b] and was_short.get(b) is False]),
        ("No longer below it", [b for b in short if not short[b] and was_short.get(b)]),
        ("New to the exercise", [b for b in new.banks if b not in old.banks]),
        ("No longer included", [b for b in old.banks if b not in new.banks]),
    ):
        if banks:
            words.append(f"{label}: {listed(banks)}.")
    if now.model != before.model:
        words.append("The model has changed too.")
    if now.spec.hurdles != before.spec.hurdles:
        words.append("The hurdles have changed too.")
    yield " ".join(words)
