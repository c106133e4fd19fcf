"""Fit the macro VAR, each sector's equation on its own periods, and the residuals' covariance."""

from collections.abc import Iterator, Mapping
from functools import reduce

import numpy as np

from tailwatch.models.sector_macro import covariance
from tailwatch.models.sector_macro.cautions import cautions
from tailwatch.models.sector_macro.equation import fit_sector, report
from tailwatch.models.sector_macro.model import SectorMacroModel
from tailwatch.models.sector_macro.rates import read_rates
from tailwatch.models.sector_macro.spec import SectorMacroSpec
from tailwatch.models.timeseries.results import Caution, Coefficient, optional
from tailwatch.models.timeseries.sample import skipped
from tailwatch.models.timeseries.variables import common_frequency
from tailwatch.models.var.estimation import fit_under
from tailwatch.series import Series

NOTABLE_REPAIR = 0.001


def fit(spec: SectorMacroSpec, series: Mapping[str, Series]) -> SectorMacroModel:
    return fit_until(spec, series, None)


def fit_until(
    spec: SectorMacroSpec, series: Mapping[str, Series], until: str | None
) -> SectorMacroModel:
    """With `until`, later rates are unknown to the model: they cannot even set its floor."""
    if until is not None:
        spec = spec.model_copy(update={"last": until})
    rates = read_rates(spec, series, until)
    macro = fit_under(spec.var_spec(), series, "macro")
    history = macro.history()
    frequency = common_frequency([*history.values(), *(each.logit for each in rates.values())])
    fits = [fit_sector(spec, sector, rates[sector.name], history) for sector in spec.rates]

    ordinals = reduce(np.union1d, (each.ordinals for each in fits))
    residuals = np.full((len(ordinals), len(fits)), np.nan)
    coefficients, equations = dict[str, Coefficient](), {}
    notices, warnings = list[str](), list[Caution]()
    for column, fitted in enumerate(fits):
        name = fitted.sector.name
        residuals[np.searchsorted(ordinals, fitted.ordinals), column] = fitted.regression.residuals
        coefficients |= fitted.regression.coefficients(name)
        equations[name] = report(spec, fitted)
        notices += [*fitted.rates.notices, *skipped(frequency, fitted.ordinals, f'"{name}"')]
        warnings += cautions(spec, fitted, equations[name])
    if len({each.periods for each in equations.values()}) > 1:
        spans = (f'"{n}" {e.periods[0]} to {e.periods[-1]}' for n, e in equations.items())
        notices.append(f"Each sector is fitted on its own periods: {'; '.join(spans)}.")

    found = covariance.correlations(residuals, spec.shrinkage)
    if found.shrinkage:
        notices.append(
            f"The residual correlations were drawn {found.shrinkage:.0%} of the way to their "
            "average."
        )
    spreads = np.array([each.sigma for each in equations.values()])
    matrix = found.used * np.outer(spreads, spreads)
    return SectorMacroModel(
        observations=len(ordinals),
        log_likelihood=covariance.log_density(residuals, matrix),
        coefficients=coefficients,
        covariance=matrix.tolist(),
        residual_correlations=[optional(row) for row in found.observed],
        shrinkage=found.shrinkage,
        spec=spec,
        frequency=frequency,
        sectors=equations,
        macro=macro,
        notices=(*notices, *macro.notices),
        warnings=(*warnings, *_about_correlations(spec.sector_names, found), *macro.warnings),
    )


def _about_correlations(
    names: tuple[str, ...], found: covariance.Correlations
) -> Iterator[Caution]:
    for i, j in np.argwhere(np.triu(np.isnan(found.observed))):
        yield Caution(
            code="little_overlap",
            message=f'"{names[i]}" and "{names[j]}" have {found.overlap[i, j]} periods in common, '
            f"too few for a correlation. It is taken to be {found.used[i, j]:.2f}.",
            subject=names[i],
        )
    if found.repair > NOTABLE_REPAIR:
        yield Caution(
            code="correlations_repaired",
            message="The residual correlations come from different periods and cannot all hold "
            f"at once. They were moved by at most {found.repair:.3f}.",
        )
