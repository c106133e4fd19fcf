"""An exercise and a loss in; the most likely path to that loss out."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from tailwatch.analysis.drawing import thread_count
from tailwatch.analysis.exercise.inputs import ExerciseInputs
from tailwatch.analysis.exercise.reverse.results import ReversePath, ReverseResult, ReverseSpec
from tailwatch.analysis.exercise.reverse.search import FURTHEST, Found
from tailwatch.analysis.exercise.reverse.solution import Solution
from tailwatch.analysis.exercise.reverse.spaces import FactorSpace, MacroSpace, Space
from tailwatch.analysis.exercise.reverse.target import Target, in_amount, one_in
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.engine import run
from tailwatch.engine.simulator import load_kernel
from tailwatch.errors import InputError
from tailwatch.models.factor.spec import FactorModel
from tailwatch.models.hazard import HazardModel
from tailwatch.models.hazard.economy import drivers
from tailwatch.scenarios import Scenario
from tailwatch.version import __version__

NOTABLE_RATIO = 1.5
"""Between the simulated probability and the normal tail."""


def reverse_stress(
    inputs: ExerciseInputs,
    spec: ReverseSpec,
    *,
    threads: int | None = None,
    progress: run.Progress | None = None,
) -> ReverseResult:
    """The exercise's scenarios only settle the start and the horizon."""
    threads, progress = thread_count(threads), progress or (lambda _: None)
    load_kernel()
    with run.one_blas_thread():
        setting = _under_baseline(inputs)
        target, space = Target.of(setting, spec), _space(setting)
        solution = Solution(setting, space, target)
        central, notices = solution.losses, [*space.notices, *setting.notices]
        if not (target.bank or target.amount):
            notices.insert(0, "The banks' capital and income are pooled. Some breach sooner.")
        result = partial(
            ReverseResult,
            program_version=__version__,
            spec=spec,
            settings=setting.spec,
            seed=setting.spec.seed,
            amount_label=setting.amount_label,
            frequency=setting.frequency,
            periods=list(setting.periods),
            central_losses=central.tolist(),
            limits=[each if np.isfinite(each) else None for each in target.limits.tolist()],
            notices=notices,
        )
        if target.starts_below or (central >= target.limits).any():
            answer, warnings = _already(setting, target, solution), _warnings(setting, solution)
            return result(outcome="already_reached", answer=answer, path=None, warnings=warnings)
        found = solution.find(run.part_of(progress, 0.1, 0.6))
        if found is None:
            answer, warnings = _no_path(setting, target, solution), _warnings(setting, solution)
            return result(outcome="out_of_reach", answer=answer, path=None, warnings=warnings)
        rest = run.part_of(progress, 0.7, 1)
        answer, path = _path(setting, space, target, solution, found, threads, rest)
    warnings = [*_doubts(path), *_warnings(setting, solution)]
    return result(outcome="found", answer=answer, path=path, warnings=warnings)


def _under_baseline(inputs: ExerciseInputs) -> Setting:
    model, spec = inputs.model, inputs.spec
    if isinstance(model, HazardModel) and not (drivers(model) and model.sources):
        raise InputError(
            "A reverse stress test needs a law for the economy, and this hazard model has no macro "
            "history to give one. Fit it with macro terms."
        )
    if list(inputs.scenarios) not in ([], [Scenario()]) and not (spec.start and spec.horizon):
        spec = Setting(inputs).spec
    return Setting(replace(inputs, scenarios=[Scenario()], spec=spec))


def _space(setting: Setting) -> Space:
    model = setting.inputs.model
    if setting.fitted is None or isinstance(model, FactorModel):
        return FactorSpace(setting)
    return MacroSpace(setting, setting.fitted, model)


def _path(
    setting: Setting,
    space: Space,
    target: Target,
    solution: Solution,
    found: Found,
    threads: int,
    progress: run.Progress,
) -> tuple[str, ReversePath]:
    probability, periods = float(special.ndtr(-found.distance)), setting.periods
    what, when = "outcome of the factors", "within a year"
    if setting.fitted:
        what, when = "macro path", f"from {periods[0]} to {periods[found.period]}"
    answer = (
        f"The most likely {what} that {target.deed} {when} lies {found.distance:.2f} standard "
        f"deviations from the baseline. The chance of one at least as costly is "
        f"{one_in(probability)}."
    )
    if scenario := space.scenario(found.point, target.scenario_name):
        description = (
            f"{answer} To get that loss back, run it on the same portfolios, model and "
            f"assumptions, with the start {periods[0]} and a horizon of {len(periods)}."
        )
        scenario = scenario.model_copy(update={"description": description})
    return answer, ReversePath(
        distance=found.distance,
        probability=probability,
        simulated_probability=solution.chance(),
        period=periods[found.period],
        needed=target.limits[found.period],
        losses=solution.losses.tolist(),
        drivers=sorted(space.drivers(found.point), key=lambda each: -each.share),
        check=solution.check(found.period, threads, progress),
        converged=found.converged,
        scenario=scenario,
        paths=solution.case.paths,
        baseline=setting.cases[0].paths,
    )


def _already(setting: Setting, target: Target, solution: Solution) -> str:
    if target.starts_below:
        return f"No stress is needed: {target.who} has no capital above its hurdle at the start."
    at = int((solution.losses >= target.limits).argmax())
    loss = in_amount(solution.losses[at], setting.amount_label)
    when = f"by {setting.periods[at]}" if setting.fitted else "within a year"
    central = "the model's own forecast" if setting.fitted else "a year with all factors at zero"
    beyond = f"is no less than {target.amount}" if target.amount else "takes it to its hurdle"
    return f"No stress is needed: {central} costs {target.who} {loss} {when}, which {beyond}."


def _no_path(setting: Setting, target: Target, solution: Solution) -> str:
    if solution.ceiling <= target.limits.min():
        most = in_amount(solution.ceiling, setting.amount_label)
        needed = in_amount(target.limits.min(), setting.amount_label)
        takes = "" if target.amount else f", and it takes {needed}"
        return f"No path {target.deed}. If every loan defaulted, the loss would be {most}{takes}."
    return (
        f"No path within {FURTHEST:g} standard deviations of the baseline {target.deed}. That is "
        "a finding about the model, whose losses do not move that far, and no proof of safety."
    )


def _doubts(path: ReversePath) -> list[str]:
    doubts, simulated = [], path.simulated_probability
    if not path.converged:
        doubts.append("The search did not converge, so a more likely path may cost as much.")
    if not path.check.agrees:
        doubts.append("Fed back in, the path does not give the loss asked for. Do not rely on it.")
    if simulated and simulated.value > 0 and max(simulated.value, path.probability) >= 1e-9:
        low, high = simulated.value - 2 * simulated.se, simulated.value + 2 * simulated.se
        if low > NOTABLE_RATIO * path.probability or high < path.probability / NOTABLE_RATIO:
            doubts.append(
                f"Simulated paths are as costly with a chance of {one_in(simulated.value)}, not "
                f"{one_in(path.probability)}. The normal tail takes the edge of the costly paths "
                "to be flat, and here it is not, so go by the simulated chance."
            )
    return doubts


def _warnings(setting: Setting, solution: Solution) -> list[str]:
    cautions = solution.case.paths.warnings if solution.case.paths else ()
    return list(dict.fromkeys([*(each.message for each in cautions), *setting.warnings]))
