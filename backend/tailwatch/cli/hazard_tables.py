"""Hazard models and their tests as tables for people."""

from collections.abc import Callable, Mapping
from typing import Any

from tailwatch.cli.output import print_table
from tailwatch.formatting import exact, level_label, with_error
from tailwatch.models.hazard import HazardModel, OutOfTime, VariantComparison
from tailwatch.models.hazard.profile import LEVEL
from tailwatch.models.hazard.results import Accuracy, Estimate, Interval, LikelihoodRatioTest


def _model(model: HazardModel) -> None:
    found = model.diagnostics
    assert found is not None
    print(
        f"hazard ({model.spec.link}): {model.observations:,} observations, {found.periods[0]} to "
        f"{found.periods[-1]}, log-likelihood {model.log_likelihood:,.2f}"
        + ("" if model.converged else ", NOT CONVERGED")
    )
    effects = {name: f"{100 * each.effect:.3g}" for name, each in found.marginal_effects.items()}
    print_table(
        ["Coefficient", "Estimate", "Standard error", "Effect on PD, points"],
        [(n, *_estimate(each), effects.get(n, "")) for n, each in model.coefficients.items()],
    )
    if model.variances:
        interval = f"{level_label(LEVEL)} interval"
        print_table(
            ["Effects", "Variance", interval, "Asset correlation", interval],
            [
                (
                    name,
                    f"{each.variance:.3f}" if each.is_estimated else "held at 0",
                    _interval(each.interval),
                    f"{each.asset_correlation:.3f}",
                    _interval(each.asset_correlation_interval),
                )
                for name, each in model.variances.items()
            ],
        )
    if model.forecast:
        print_table(
            ["Forecast equation", "Estimate", "Standard error"],
            [
                *((name, *_estimate(each)) for name, each in model.forecast.coefficients.items()),
                ("Sigma", f"{model.forecast.sigma:.3g}", ""),
            ],
        )
    if found.effects_test:
        _tests({"against none": found.effects_test})
    _accuracy({"In sample": found.in_sample})


def _variants(result: VariantComparison) -> None:
    print_table(
        ["Effects", "Parameters", "Log-likelihood", "AIC"],
        [
            (name, str(each.parameters), f"{each.log_likelihood:,.2f}", f"{each.aic:,.1f}")
            for name, each in result.variants.items()
        ],
    )
    _tests(result.tests)


def _out_of_time(result: OutOfTime) -> None:
    _accuracy({f"Up to {result.last}": result.in_sample, "Later": result.out_of_time})
    print_table(
        ["Period", "At risk", "Expected, %", "Actual, %"],
        [
            (name, f"{each.at_risk:,}", f"{100 * each.expected:.3f}", f"{100 * each.actual:.3f}")
            for name, each in result.periods.items()
        ],
    )


def _tests(tests: Mapping[str, LikelihoodRatioTest]) -> None:
    print_table(
        ["Test", "Hypothesis", "Likelihood ratio", "p"],
        [
            (name, each.null, f"{each.statistic:.2f}", each.invalid_because or _p(each.p_value))
            for name, each in tests.items()
        ],
        text_columns=2,
    )


def _accuracy(samples: Mapping[str, Accuracy]) -> None:
    print_table(
        ["Sample", "Loan-periods", "Defaults", "Expected", "AUC"],
        [
            (
                name,
                f"{each.at_risk:,}",
                f"{each.defaults:,}",
                f"{each.expected_defaults:,.1f}",
                "" if each.auc is None else f"{each.auc:.3f}",
            )
            for name, each in samples.items()
        ],
    )


def _estimate(found: Estimate) -> tuple[str, str]:
    return with_error(found.estimate, found.se) if found.se else (exact(found.estimate), "")


def _p(value: float | None) -> str:
    return "" if value is None else "< 0.001" if value < 0.001 else f"{value:.3f}"


def _interval(found: Interval | None) -> str:
    ends = (found.lower, found.upper) if found else ()
    return " to ".join("not found" if end is None else f"{end:.3f}" for end in ends)


SHOWN: dict[type, Callable[[Any], None]] = {
    HazardModel: _model,
    VariantComparison: _variants,
    OutOfTime: _out_of_time,
}
