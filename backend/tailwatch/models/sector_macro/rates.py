"""From a sector's rates or counts to the logit of its rate per period."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.sector_macro.basis import Basis, settle
from tailwatch.models.sector_macro.spec import Sector, SectorMacroSpec
from tailwatch.models.timeseries.results import FAN_LEVELS, Caution, Fan, Quantile
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import about, common_frequency
from tailwatch.series import Series, gaps
from tailwatch.series.periods import format_periods
from tailwatch.series.steps.base import Context
from tailwatch.series.steps.default_rate import DefaultRate
from tailwatch.series.steps.values import FillZero

YEARLY_FLOOR = 0.0005
DOUBTFUL_MEDIAN = 0.03
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(40)


@dataclass(frozen=True, eq=False)
class Rates:
    observed: Series
    """On its own basis, before any floor."""
    logit: Series
    basis: Basis
    floor: float | None = None
    sampling_variance: Series | None = None
    """For counts: what chance alone adds to the logit."""
    notices: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()


def read_rates(
    spec: SectorMacroSpec, series: Mapping[str, Series], until: str | None = None
) -> dict[str, Rates]:
    """By sector. Nothing after `until` is looked at. All open questions are asked at once."""
    found, problems = {}, list[Problem]()
    for index, sector in enumerate(spec.rates):
        try:
            derived = _with_gaps_settled(sector, series).build(series)
            common_frequency([derived.series])
            values = derived.series.between(last=until).trimmed()
            if not len(values):
                raise InputError(f"There is no value up to {until}.")
            if sector.firms:
                rates = _from_counts(spec, sector, values, Context(series).series(sector.firms))
            else:
                rates = _from_rates(spec, sector, values)
        except InputError as error:
            problems += about(error, sector.name, f"rates.{index}").problems
            continue
        said = (f"{sector.name}: {notice}" for notice in derived.notices)
        found[sector.name] = replace(rates, notices=(*said, *rates.notices))
    if problems:
        raise InputError(problems)
    return found


def _with_gaps_settled(sector: Sector, series: Mapping[str, Series]) -> Sector:
    """Leaving out just the periods with no defaults would make the rate far too high."""
    if sector.missing == "zero":
        return sector.model_copy(update={"steps": (FillZero(), *sector.steps)})
    is_filled = any(isinstance(step, FillZero) for step in sector.steps)
    if sector.firms and not sector.missing and not is_filled:
        counts = Context(series).series(sector.source_name)
        if absent := sum(gap.length for gap in gaps(counts)):
            cause = (
                f'"{counts.name}" has no count in {absent:,} of its periods. Say whether they are '
                "gaps in what is known, or periods with zero defaults."
            )
            raise InputError(Problem(cause=cause, option="missing", choices=("zero", "gap")))
    return sector


def _from_rates(spec: SectorMacroSpec, sector: Sector, series: Series) -> Rates:
    basis, notices, assumed = settle(series, sector.basis, spec.basis)
    frequency, values, name = series.frequency, series.values, sector.name
    factor, unit, warnings = basis.factor(frequency), basis.unit(frequency), []
    if (values >= factor).any():
        raise InputError(
            f"Read as {unit}, the rate is 100% or more in "
            f"{in_words(frequency, series.ordinals[values >= factor])}. Check its basis."
        )
    if not (values > 0).any():
        raise InputError("The rate is never above zero, so there is nothing to fit.")
    if assumed and (median := np.nanmedian(values)) > DOUBTFUL_MEDIAN:
        message = (
            f'Read as fractions, the rates of "{name}" are typically {median:.1%} a '
            f"{frequency.noun}, which is high. If they are in per cent, set basis.rate_in."
        )
        warnings.append(Caution(code="doubtful_basis", message=message, subject=name))
    floor = sector.floor or spec.floor
    if floor is None and (values <= 0).any():
        usual = YEARLY_FLOOR * factor / (1 if basis.measure == "arrears" else frequency.per_year)
        floor = min(usual, float(np.median(values[values > 0])) / 2)
    if floor is not None and floor >= np.nanmax(values):
        raise InputError(f"The floor of {floor:g} ({unit}) is not below any of the rates.")
    if floor is not None and (low := values < floor).any():
        warnings.append(
            Caution(
                code="floored",
                message=f'"{name}" was raised to the floor of {floor:.4g} ({unit}) in '
                f"{in_words(frequency, series.ordinals[low])}. A logit needs a rate above zero. "
                "The floor affects the fit, so try another.",
                subject=name,
                periods=format_periods(frequency, series.ordinals[low]),
            )
        )
    logit = special.logit(np.maximum(values, floor or 0.0) / factor)
    observed = replace(series, unit=unit)
    return Rates(
        observed, _logits(series, logit), basis, floor, None, tuple(notices), tuple(warnings)
    )


def _from_counts(spec: SectorMacroSpec, sector: Sector, defaults: Series, firms: Series) -> Rates:
    """The empirical logit, which exists in a period without defaults too."""
    frequency = defaults.frequency
    if firms.frequency.is_finer_than(frequency):
        raise InputError(f'"{firms.name}" is {firms.frequency}. Make it {frequency} first.')
    context = Context({firms.name: firms})
    observed = DefaultRate(firms=firms.name, to=frequency.value).apply(defaults, context)
    if not (observed.values > 0).any():
        raise InputError("There is no default in any period with a count of firms.")
    at_risk = firms.at(defaults.ordinals * frequency.months // firms.frequency.months)
    failed, survived = defaults.values + 0.5, at_risk - defaults.values + 0.5
    measure = sector.basis.measure or spec.basis.measure or "default"
    if measure == "loss":
        raise InputError('Counts of firms give no loss rate. Set its basis.measure to "default".')
    basis = Basis(rate_in="fraction", over="period", measure=measure)
    notices = [*context.notices, f'"{sector.name}" was read as {basis.describe(frequency)}.']
    if (none := observed.values == 0).any():
        notices.append(
            f'"{sector.name}" has no default in {in_words(frequency, defaults.ordinals[none])}. '
            "They are kept: half a firm is added to the defaults and survivors of every period."
        )
    return Rates(
        replace(observed.trimmed(), name=sector.name, unit=basis.unit(frequency)),
        _logits(defaults, np.log(failed / survived)),
        basis,
        sampling_variance=_logits(defaults, 1 / failed + 1 / survived),
        notices=tuple(notices),
    )


def _logits(like: Series, values: Floats) -> Series:
    return Series(like.name, like.frequency, like.ordinals, values, unit="logit").trimmed()


def mean_rate(centre: Floats, spread: Floats) -> Floats:
    """The mean of a rate whose logit is normal. It lies above the rate at the centre."""
    rates = special.expit(centre[..., None] + spread[..., None] * _NODES)
    return np.asarray(rates @ _WEIGHTS / _WEIGHTS.sum())


def rate_fan(centre: Floats, spread: Floats, factor: float) -> Fan:
    quantiles = [
        Quantile(
            level=level,
            values=(factor * special.expit(centre + special.ndtri(level) * spread)).tolist(),
        )
        for level in FAN_LEVELS
    ]
    return Fan(mean=(factor * mean_rate(centre, spread)).tolist(), quantiles=quantiles)


def over_horizon(rates: Floats, basis: Basis) -> Floats:
    """Flows add up along the last axis, as on a constant balance. A stock is averaged."""
    return np.asarray(rates.mean(axis=-1) if basis.measure == "arrears" else rates.sum(axis=-1))
