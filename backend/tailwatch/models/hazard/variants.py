"""The forms of the effects side by side, with likelihood-ratio tests between them."""

from typing import Literal

from tailwatch.errors import InputError
from tailwatch.models.hazard import optimum
from tailwatch.models.hazard.cautions import NOT_CONVERGED
from tailwatch.models.hazard.estimation import NO_EFFECTS, naming_file
from tailwatch.models.hazard.loan_periods import loan_periods
from tailwatch.models.hazard.optimum import Progress, ratio_test, ticker
from tailwatch.models.hazard.results import LikelihoodRatioTest
from tailwatch.models.hazard.sample import prepare
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec


class VariantsSpec(Spec):
    persistence: bool | None = None
    """Whether to fit AR(1) effects too. Left out, only if the model has them."""


class Variant(Record):
    log_likelihood: float
    parameters: int
    aic: float
    converged: bool
    variances: dict[str, float]
    """By segment."""
    persistence: float | None


class VariantComparison(Record):
    format_version: Literal[1] = 1
    spec: HazardSpec
    variants: dict[str, Variant]
    """Of "none", "common", "by-segment" and "ar1", those that the data allows."""
    tests: dict[str, LikelihoodRatioTest]
    """As "common against none"."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def compare_variants(
    spec: HazardSpec, data: HistoryData, options: VariantsSpec, *, progress: Progress | None = None
) -> VariantComparison:
    notices: list[str] = []
    with naming_file(data.file):
        sample = prepare(spec, loan_periods(spec, data, notices), data.series, notices)
    plain = optimum.without_effects(sample, spec.engine_link, ticker(progress, 0.1, 0.3))
    fits = {"none": plain}
    fits["common"] = optimum.with_effects(sample, plain, "common", ticker(progress, 0.3, 0.5))
    if len(sample.segments) > 1:
        try:
            tick = ticker(progress, 0.5, 0.7)
            fits["by-segment"] = optimum.with_effects(sample, plain, "by-segment", tick)
        except InputError as error:
            notices.append(f"Variances by segment are left out. {error}")
    base = spec.variance if spec.variance in fits.keys() - {"none"} else "common"
    if spec.persistence == "ar1" if options.persistence is None else options.persistence:
        try:
            fits["ar1"] = optimum.with_persistence(sample, fits[base], ticker(progress, 0.7, 1))
        except InputError as error:
            notices.append(f"Persistent effects are left out. {error}")
    tests = {
        f"{large} against {small}": ratio_test(null, fits[small], fits[large], small == "none")
        for large, small, null in (
            ("common", "none", NO_EFFECTS),
            ("by-segment", "none", NO_EFFECTS),
            ("by-segment", "common", "All segments have the same variance"),
            ("ar1", base, "The effects do not persist"),
        )
        if large in fits
    }
    variants = {
        name: Variant(
            log_likelihood=each.log_likelihood,
            parameters=len(each.peak.theta),
            aic=2 * (len(each.peak.theta) - each.log_likelihood),
            converged=each.peak.converged,
            variances=dict(zip(sample.segments, each.sigma**2, strict=True)),
            persistence=each.peak.theta[-1] if each.likelihood.persistent else None,
        )
        for name, each in fits.items()
    }
    warnings = tuple(
        Caution(code=NOT_CONVERGED.code, subject=name, message=f"{name}: {NOT_CONVERGED.message}")
        for name, each in variants.items()
        if not each.converged
    )
    if progress:
        progress(1.0)
    return VariantComparison(
        spec=spec, variants=variants, tests=tests, notices=tuple(notices), warnings=warnings
    )
