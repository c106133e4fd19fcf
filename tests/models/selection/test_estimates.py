"""The fits against R, statsmodels, likelihoods written out plainly, and known parameters."""

import json
from functools import partial

import numpy as np
import polars as pl
import pytest
from scipy import special, stats
from statsmodels.discrete.discrete_model import Probit
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from tailwatch.demo import applications as thesis
from tailwatch.models.history_data import HistoryData
from tailwatch.models.selection.applications import read_applications
from tailwatch.models.selection.bivariate import log_cdf2
from tailwatch.models.selection.likelihood import joint
from tailwatch.models.selection.sample import prepare
from tests.lenders import PROBIT, SURVIVAL, fitted, lender
from tests.shared_files import shared_file

BOTH = pytest.mark.parametrize("spec", [PROBIT, SURVIVAL], ids=["probit", "survival"])


def row_likelihoods(model, table):
    """As a function of the coefficients, in the textbook's terms and the file's units."""
    left = [each.split("~")[0].strip() for each in (model.spec.selection, model.spec.outcome)]
    granted = table[left[0]].to_numpy() == 1
    x1, x2 = model.matrices(table)
    x2, y = x2[granted], table[left[1]].to_numpy()[granted]

    def logs(values):
        w, rho = x1 @ values[: x1.shape[1]], values[-1]
        m, found = x2 @ values[x1.shape[1] :][: x2.shape[1]], special.log_ndtr(-w)
        w = w[granted]
        if model.kind == "selection-probit":
            found[granted] = np.where(y == 1, log_cdf2(w, m, rho), log_cdf2(w, -m, -rho))
        else:
            e = (np.log(y) - m) / values[-2]
            exact = -e * e / 2 - np.log(values[-2] * np.sqrt(2 * np.pi))
            exact += special.log_ndtr((w + rho * e) / np.sqrt(1 - rho**2))
            failed = table[model.spec.event].to_numpy()[granted] == 1
            found[granted] = np.where(failed, exact, log_cdf2(w, -e, rho))
        return found

    return logs


def errors(model):
    return np.array([model.coefficients[name].se for name in model.names])


@pytest.mark.parametrize("name", ["probit", "survival_uncensored", "probit_cards"])
def test_r_gives_the_same(name):
    case = json.loads(shared_file("reference/expected.json").read_text())[f"selection_{name}"]
    table = pl.read_csv(shared_file(f"reference/{case['data']}"), infer_schema_length=None)
    selection, outcome, _ = case["call"].removeprefix("selection(").split(", ")
    spec = {"selection": selection, "outcome": outcome.replace("log(wage)", "wage")}
    model = fitted(spec, table, f"selection-{name.split('_')[0]}")
    assert model.converged
    assert list(model.coefficients) == list(case["coefficients"])
    assert model.log_likelihood == pytest.approx(case["log_likelihood"], abs=1e-3)
    estimates, se = np.array([list(each.values()) for each in case["coefficients"].values()]).T
    ours = model.estimates(model.names)
    assert np.abs((ours - estimates) / se).max() < 0.02
    if "probit" in name:  # R's errors are from the outer product of the rows' gradients.
        logs = row_likelihoods(model, table)
        scores = approx_fprime(np.zeros(len(se)), lambda u: logs(ours + u * se), 1e-5)
        assert np.diag(np.linalg.inv(scores.T @ scores)) == pytest.approx(1, abs=0.01)
    else:
        assert errors(model) == pytest.approx(se, rel=0.001)


@BOTH
@pytest.mark.parametrize("rho", [-0.9855, 0.2, 0.9234])
def test_the_gradient_and_the_hessian_are_the_numerical_ones(spec, rho):
    parsed = fitted(spec, table := lender(300)).spec
    sample = prepare(parsed, read_applications(parsed, HistoryData(table), []))
    objective = partial(joint, sample.rejected, sample.granted)
    theta = np.r_[sample.selection.alone.theta, sample.outcome.alone.theta, np.arctanh(rho)]
    theta += np.random.default_rng(2).normal(0, 0.05, len(theta))
    at = objective(theta)
    # Central differences with this step are good to about seven digits.
    numerical = partial(approx_fprime, theta, epsilon=1e-5, centered=True)
    assert at.gradient == pytest.approx(numerical(lambda t: objective(t).value), 1e-6, 1e-5)
    assert at.hessian == pytest.approx(numerical(lambda t: objective(t).gradient), 1e-5, 1e-4)


@BOTH
def test_the_peak_and_the_covariance_are_those_of_the_plain_likelihood(spec):
    model = fitted(spec, table := lender(500))
    logs, best, se = row_likelihoods(model, table), model.estimates(model.names), errors(model)
    zero = np.zeros(len(se))

    def total(steps):
        return logs(best + steps * se).sum()

    assert total(zero) == pytest.approx(model.log_likelihood, abs=1e-8)
    assert approx_fprime(zero, total, 1e-3, centered=True) == pytest.approx(0, abs=1e-2)
    covariance = np.linalg.inv(-approx_hess(zero, total, epsilon=1e-3))
    assert covariance == pytest.approx(model.covariance.matrix / np.outer(se, se), abs=2e-3)
    apart = [model.naive.coefficients[name].estimate for name in model.names[:-1]]
    assert logs(np.r_[apart, 0]).sum() == pytest.approx(model.naive.log_likelihood, abs=1e-8)
    gain = 2 * (model.log_likelihood - model.naive.log_likelihood)
    assert model.diagnostics.rho_test.p_value == pytest.approx(stats.chi2.sf(gain, 1))


@pytest.mark.parametrize(
    ("spec", "truth", "rho"),
    [
        (thesis.PROBIT_SPEC, thesis.PROBIT_TRUTH, 0.9234),
        (thesis.SURVIVAL_SPEC, thesis.SURVIVAL_TRUTH, -0.9855),
    ],
    ids=["probit", "survival"],
)
def test_the_thesis_gives_back_its_parameters(spec, truth, rho):
    # Not the demo's seed, which was chosen. The rows are enough for the normal law to hold.
    model = fitted(spec.model_dump(), thesis.applications(40_000, seed=1), spec.kind)
    assert (model.converged, truth["rho"]) == (True, rho)
    misses = (model.estimates(model.names) - [truth[n] for n in model.names]) / errors(model)
    correlation = model.covariance.matrix / np.outer(errors(model), errors(model))
    assert stats.chi2.sf(misses @ np.linalg.solve(correlation, misses), len(misses)) > 0.001
    assert np.abs(misses).max() < 3.5
    naive = model.naive.coefficients
    assert max(abs(each.estimate - truth[name]) / each.se for name, each in naive.items()) > 5


def test_the_naive_probit_and_its_marginal_effects_are_those_of_statsmodels():
    table = lender().with_columns(west=pl.col("region") == "west")
    model = fitted(PROBIT | {"outcome": "default ~ income + west"}, table)
    loans = table.filter(granted=1)
    plain = Probit(loans["default"].to_numpy(), model.matrices(loans)[1]).fit(disp=False)
    naive = [model.naive.coefficients[name] for name in model.outcome_design.names]
    # Newton's method stops within 1e-4 standard errors.
    assert [each.estimate for each in naive] == pytest.approx(plain.params, rel=1e-3)
    assert [each.se for each in naive] == pytest.approx(plain.bse, rel=1e-4)
    effects, theirs = model.diagnostics.marginal_effects.naive_pd, plain.get_margeff(dummy=True)
    assert [each.estimate for each in effects.values()] == pytest.approx(theirs.margeff, rel=1e-3)
    assert [each.se for each in effects.values()] == pytest.approx(theirs.margeff_se, rel=1e-3)


@BOTH
def test_marginal_effects_are_what_scoring_shows(spec):
    model, loans = fitted(spec), lender().filter(granted=1)

    def mean_pd(values, **change):
        own = zip(model.coefficients.items(), values, strict=True)
        moved = {name: each.model_copy(update={"estimate": v}) for (name, each), v in own}
        other = model.model_copy(update={"coefficients": moved})
        return special.ndtr(
            other.risk_index(model.matrices(loans.with_columns(**change))[1])
        ).mean()

    best, se = model.estimates(model.names), errors(model)
    for term, high, low in (
        ("income", {"income": pl.col("income") + 0.5}, {"income": pl.col("income") - 0.5}),
        ("region[T.west]", {"region": pl.lit("west")}, {"region": pl.lit("east")}),
    ):

        def effect(steps, high=high, low=low):
            return mean_pd(best + steps * se, **high) - mean_pd(best + steps * se, **low)

        slopes = approx_fprime(0 * se, effect, 1e-4) / se
        found = model.diagnostics.marginal_effects.pd[term]
        assert found.estimate == pytest.approx(effect(0 * se), rel=1e-6)
        assert found.se**2 == pytest.approx(slopes @ model.covariance.matrix @ slopes, rel=1e-3)


@BOTH
def test_the_interval_ends_where_the_likelihood_has_fallen_enough(spec):
    model = fitted(spec)
    for end in (model.diagnostics.rho_interval.lower, model.diagnostics.rho_interval.upper):
        held = fitted(spec | {"rho": end})
        assert (held.rho, held.coefficients["rho"].se) == (end, None)
        # The ends are interpolated.
        assert 2 * (model.log_likelihood - held.log_likelihood) == pytest.approx(3.84, abs=0.1)


def test_the_highest_peak_is_found_when_another_is_nearer_to_zero():
    spec = {"selection": "granted ~ income", "outcome": "default ~ income"}
    model = fitted(spec, table := lender(400, seed=7))
    peaks = [each for each in model.diagnostics.profile if each.is_peak]
    assert min(abs(each.rho) for each in peaks) < abs(model.rho) - 0.2
    held = [fitted(spec | {"rho": rho}, table) for rho in np.linspace(-0.99, 0.99, 7)]
    assert max(each.log_likelihood for each in held) < model.log_likelihood
    assert "several_peaks" in {each.code for each in model.warnings}


@BOTH
def test_units_order_and_the_rejected_applicants_outcomes_change_nothing(spec):
    model = fitted(spec)
    table = lender().sample(fraction=1, shuffle=True, seed=3)
    table = table.with_columns(
        pl.col("default", "days").fill_null(0), pl.col("income") * 1e6 + 1e12
    )
    table = table.with_columns(pl.when(granted=1).then("region"))
    other = fitted(spec, table)
    assert other.log_likelihood == pytest.approx(model.log_likelihood, abs=1e-6)
    assert 1e6 * other.beta[1] == pytest.approx(model.beta[1], rel=1e-4)
    assert other.rho == pytest.approx(model.rho, abs=1e-4)


def test_coding_repayment_as_one_turns_the_sign_of_rho():
    model, turned = fitted(PROBIT), fitted(PROBIT | {"outcome": "I(1 - default) ~ income + region"})
    assert model.rho == pytest.approx(-turned.rho, abs=1e-4)
    assert model.rho == pytest.approx(0.6, abs=3 * model.coefficients["rho"].se)
    assert [each.code for each in turned.warnings] == ["mostly_defaults"]
