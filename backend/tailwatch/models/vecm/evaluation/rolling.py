"""What an evaluation and a search for lags share: the origins, and the forecasts from them."""

from collections.abc import Sequence

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.vecm.evaluation.options import ModelKind, RollingOptions
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.refits import WHY_NO_FIT, Refits
from tailwatch.models.vecm.measure import read_measure
from tailwatch.models.vecm.reduced_rank import periods_needed
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import format_period, parse_period
from tailwatch.series.periods import Ordinals

FEW_SEPARATE_FORECASTS = 5
_RUNAWAY = 1e100


class Rolling:
    def __init__(self, past: Past, options: RollingOptions) -> None:
        spec, series = past.spec, past.data[past.spec.measure_name]
        self.past, self.options = past, options
        self.horizon = options.periods_ahead(past.frequency)
        self.column = spec.names.index(spec.measure_name)
        self.measure = read_measure(spec, series) if options.errors_in == "rate" else None
        self.unit = "per cent" if self.measure else series.unit
        self.notices = _caveats(past)

    def origins(self, specs: Sequence[VecmSpec]) -> Ordinals:
        """Those at which every spec has periods enough, and the default measure is known."""
        past, options, frequency = self.past, self.options, self.past.frequency
        earliest = max(_earliest(each, past) for each in specs)
        first = max(earliest, (_first_explained(past) + past.last) // 2)
        if options.first_origin is not None:
            first = parse_period(frequency, options.first_origin)
        if first < earliest:
            raise InputError(
                f"There are too few periods up to {options.first_origin} to fit the model. The "
                f"earliest origin is {format_period(frequency, earliest)}."
            )
        last = past.last - 1
        if options.last_origin is not None:
            last = min(last, parse_period(frequency, options.last_origin))
        if first > last:
            raise InputError(
                f"There is no origin: the first would be {format_period(frequency, first)}, and "
                f"the last {format_period(frequency, last)}."
            )
        origins = np.arange(first, last + 1)
        unknown = np.isnan([past.known(each)[-1, self.column] for each in origins.tolist()])
        name = past.spec.measure_name
        if unknown.all():
            raise InputError(
                f'"{name}" is not known at any origin without later data. Evaluate the model at '
                "the frequency of its source."
            )
        if unknown.any():
            where = in_words(frequency, origins[unknown])
            self.notices.append(f'No forecast starts from {where}, where "{name}" was not known.')
        return origins[~unknown]

    def given(self, kind: ModelKind, rate: str | None, origins: Ordinals) -> Floats:
        """(origins, horizon, variables): the outcomes that this kind is told."""
        names = np.array(self.past.spec.names)
        macro = names != self.past.spec.measure_name
        told = {"endogenous": False, "semi-endogenous": names == rate, "conditional": macro}[kind]
        return np.where(told, self.past.after(origins, self.horizon), np.nan)

    def forecasts(self, refits: Refits, given: Floats) -> Floats:
        """(origins, horizon), of the default measure."""
        with np.errstate(over="ignore", invalid="ignore"):
            paths = refits.paths(given, self.options.reading)[..., self.column]
        if (away := ~(np.abs(paths) < _RUNAWAY).all(axis=1)).any():
            where = in_words(self.past.frequency, refits.origins[away])
            raise InputError(f"The forecasts from {where} run away. Choose a later first origin.")
        return self.scaled(paths)

    def outcomes(self, origins: Ordinals) -> Floats:
        """(origins, horizon). A horizon without any is refused."""
        found = self.past.after(origins, self.horizon)[..., self.column]
        if (none := np.isnan(found).all(axis=0)).any():
            raise InputError(
                f"No origin has an outcome at horizon {none.argmax() + 1}. Choose a shorter "
                "horizon, or an earlier first origin."
            )
        return self.scaled(found)

    def scaled(self, values: Floats) -> Floats:
        return self.measure.rate(values) if self.measure else values

    def cautions(self, outcomes: Floats, failures: Ordinals) -> list[Caution]:
        found, frequency = [], self.past.frequency
        if len(failures):
            message = (
                f"No model could be fitted at {in_words(frequency, failures)}, so no forecast "
                f"from there is scored. {WHY_NO_FIT}"
            )
            found.append(Caution(code="refit_failed", message=message))
        count = int((~np.isnan(outcomes[:, -1])).sum())
        if (separate := -(-count // self.horizon)) < FEW_SEPARATE_FORECASTS:
            message = (
                f"At horizon {self.horizon}, the {count} forecasts overlap so much that they count "
                f"as about {separate}. Differences there may well be chance."
            )
            found.append(Caution(code="few_forecasts", message=message))
        return found


def rmse(forecasts: Floats, outcomes: Floats) -> Floats:
    """By horizon."""
    return np.asarray(np.sqrt(np.nanmean((forecasts - outcomes) ** 2, axis=0)))


def _earliest(spec: VecmSpec, past: Past) -> int:
    design = past.design(spec)
    if len(design.ordinals) <= (needed := periods_needed(design)):
        raise InputError(
            f"With the lags {list(spec.lags)} the model has {len(design.ordinals)} complete "
            f"periods, and needs {needed} for its first fit, so none are left to forecast."
        )
    return int(design.ordinals[needed - 1])


def _first_explained(past: Past) -> int:
    first = past.spec.first
    return max(past.first, parse_period(past.frequency, first)) if first else past.first


def _caveats(past: Past) -> list[str]:
    found = [
        "Each refit sees today's figures up to its origin: later revisions are in them, and no "
        "delay in publication is allowed for. The variables, rank and lags were chosen later."
    ]
    if past.looking_ahead:
        found.append(
            f"The steps of {quoted(each.name for each in past.looking_ahead)} can draw on later "
            "data, so they were done anew at each origin, on the periods that had ended. The "
            "model fills in the latest values where that leaves none."
        )
    if past.spec.leave_out:
        found.append("Periods left out take no part in any fit, but are forecast and scored.")
    if past.spec.last is not None:
        found.append(f"The sample ends in {past.spec.last}, so no later outcome is scored.")
    return found
