import json

import numpy as np
import pytest
from statsmodels.tsa.vector_ar.vecm import VECM

from tailwatch import InputError, read_series
from tailwatch.demo import credit_cycle as paper
from tailwatch.models import var, vecm
from tailwatch.models.fitting import parse_fitted
from tailwatch.models.vecm import terms
from tests.cycles import CASES, NAMES, as_series, cycle, fit, spec_of
from tests.economies import codes
from tests.shared_files import shared_file

R_DIGITS = 2e-7  # R's figures are stored to eight significant digits.
LEVELS = cycle(160, 1)


def test_matches_the_r_package_urca():
    r = json.loads(shared_file("reference/expected.json").read_text())["vecm"]
    series = read_series(shared_file("reference/canada.csv")).series
    model = vecm.fit(spec_of(variables=r["variables"], lags=[1, 2]), series)
    for key in "trace", "max_eigenvalue", "beta", "alpha":
        assert getattr(model, key) == pytest.approx(r[key], rel=R_DIGITS)
    for tests, key in (model.exclusion, "beta"), (model.weak_exogeneity, "alpha"):
        found = [each.statistic for each in tests.values()]
        assert found == pytest.approx(r[f"lr_{key}_is_zero"], rel=R_DIGITS)
    assert "cannot drive a portfolio" in model.warnings[0].message
    assert "weak_normalisation" in codes(model)


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize(
    ("case", "theirs"), list(zip(CASES, ["n", "ci", "co", "coli", "colo"], strict=True))
)
def test_estimates_errors_and_responses_match_statsmodels(case, theirs, rank):
    model = fit(LEVELS, deterministic=case, rank=rank, lags=[1, 2])
    other = VECM(LEVELS, k_ar_diff=2, coint_rank=rank, deterministic=theirs).fit()
    assert model.log_likelihood == pytest.approx(other.llf, rel=1e-10)
    assert np.array(model.relations)[:3] == pytest.approx(other.beta, abs=1e-8)
    assert np.array(model.adjustment) == pytest.approx(other.alpha, abs=1e-8)
    assert np.array(model.short_run)[:, -6:] == pytest.approx(other.gamma, abs=1e-8)
    # They divide by the periods, and we by the degrees of freedom.
    shrink = np.sqrt(1 - len(terms.of_equations(model.spec)) / model.observations)
    # They work out β's errors row by row but lay them out column by column, which is undone here.
    of_beta = other.stderr_coint[rank:].ravel(order="F").reshape(-1, rank)[2 - rank]
    for key, expected in {
        "relation1:c": of_beta[0],
        f"relation{rank}:c": of_beta[-1],
        f"b:relation{rank}": other.stderr_alpha[1, -1],
        "a:d.c.l2": other.stderr_gamma[0, -1],
    }.items():
        assert model.coefficients[key].se * shrink == pytest.approx(expected, rel=1e-6)
    run = vecm.KIND.procedure("impulse-responses").run
    found = run(model.spec, as_series(LEVELS), var.ImpulseSpec(horizon=8, draws=100))
    estimate = np.array(found.responses["b"]["a"].estimate)
    assert estimate * shrink == pytest.approx(other.orth_ma_rep(8)[:, 0, 1], abs=1e-8)


def test_full_rank_is_the_var_in_levels():
    model = fit(LEVELS, rank=3)
    other = var.fit(var.VarSpec(variables=NAMES, lags=2), as_series(LEVELS))
    assert model.log_likelihood == pytest.approx(other.log_likelihood)
    assert model.macro.estimates() == pytest.approx(other.estimates())
    assert np.array(model.covariance) == pytest.approx(np.array(other.covariance))
    assert model.roots == pytest.approx(other.roots)
    assert model.serial_correlation[5].statistic == pytest.approx(
        other.serial_correlation[5].statistic
    )


def test_rank_zero_is_the_var_in_changes():
    model = fit(LEVELS, rank=0)
    other = var.fit(var.VarSpec(variables=NAMES, lags=1), as_series(np.diff(LEVELS, axis=0)))
    assert model.log_likelihood == pytest.approx(other.log_likelihood)
    assert model.coefficients["a:d.b.l1"].se == pytest.approx(other.coefficients["a:b.l1"].se)
    assert model.roots[:3] == pytest.approx(other.roots)
    assert model.beta is None


@pytest.mark.parametrize("case", CASES)
def test_the_rank_statistics_are_likelihood_ratios(case):
    asked = {"deterministic": case, "lags": [2, 5], "leave_out": ["1975Q3"]}
    models = [fit(LEVELS, rank=rank, **asked) for rank in range(4)]
    twice = 2 * np.array([each.log_likelihood for each in models])
    assert models[1].trace == pytest.approx(twice[-1] - twice[:-1])
    assert models[1].max_eigenvalue == pytest.approx(np.diff(twice))
    for each in models:
        assert parse_fitted(each.model_dump_json()) == each


def test_units_change_no_test():
    units = np.array([1e-6, 1e9, 1])
    model, scaled = fit(LEVELS), fit((LEVELS + 1000) * units)
    assert scaled.trace == pytest.approx(model.trace)
    assert scaled.beta * units / units[0] == pytest.approx(model.beta)
    for key in "exclusion", "weak_exogeneity", "serial_correlation":
        for name, test in getattr(model, key).items():
            assert getattr(scaled, key)[name].statistic == pytest.approx(test.statistic, rel=1e-6)
    assert scaled.heteroskedasticity.statistic == pytest.approx(model.heteroskedasticity.statistic)
    key = "relation1:c"
    assert scaled.coefficients[key].p_value == pytest.approx(model.coefficients[key].p_value)


@pytest.mark.parametrize(("months", "seed"), [(paper.MONTHS, paper.SEED), (5000, 0)])
def test_the_papers_model_gives_back_its_beta_and_alpha(months, seed):
    model = vecm.fit(paper.SPEC, paper.generate(months, seed))
    names = model.spec.names
    keys = [*(f"relation1:{n}" for n in names[1:]), *(f"{n}:relation1" for n in names)]
    for key, truth in zip(keys, [*paper.BETA[1:], *paper.ALPHA], strict=True):
        assert abs(model.coefficients[key].estimate - truth) < 3.5 * model.coefficients[key].se
    assert model.ranks_found == (1, 1)
    if months > paper.MONTHS:  # Its errors are then about 1% of β, and 3% of the EDF's α.
        assert model.beta == pytest.approx(paper.BETA, rel=0.04)
        assert model.alpha[0] == pytest.approx(paper.ALPHA[0], rel=0.1)
        # Appendix 2's R², which were had in 126 months, and so are a little higher.
        fitted = [each.r_squared for each in model.equations.values()]
        assert fitted == pytest.approx([0.3064, 0.4013, 0.3829, 0.2819], abs=0.06)
    else:
        assert not model.warnings
        assert model.notices == ('"EDF" is read as the logarithm of a rate in per cent.',)


def test_a_period_left_out_takes_no_part():
    spoilt = LEVELS.copy()
    spoilt[80] += 60
    assert "influential_periods" in codes(fit(spoilt))
    clean, mended = (fit(each, leave_out=["1980Q1"]) for each in (LEVELS, spoilt))
    assert mended.coefficients == clean.coefficients
    assert mended.unit_roots == clean.unit_roots
    assert "skips 3 quarters" in mended.notices[0]


def test_warnings_come_only_when_they_are_due():
    assert codes(fit(LEVELS)) == {"measure_unread"}
    for rank in 0, 3:
        assert "rank_disagrees" in codes(fit(LEVELS, rank=rank))
    assert "short_sample" in codes(fit(LEVELS[:25]))
    assert "serial_correlation" in codes(fit(np.cumsum(LEVELS, axis=0), lags=[]))
    assert "unstable" in codes(fit(cycle(100, 1, alpha=np.array([0.04, 0, 0]))))
    twice, growing = LEVELS.copy(), LEVELS.copy()
    twice[:, 2] = np.cumsum(LEVELS[:, 2])
    assert "two_unit_roots" in codes(fit(twice))
    growing[:, 2] = np.exp(0.01 * np.arange(160) + 0.002 * LEVELS[:, 2])
    assert "not_in_logs" in codes(fit(growing))


@pytest.mark.parametrize(
    ("levels", "changes", "words"),
    [
        (LEVELS[:12], {}, "needs at least 13"),
        (LEVELS, {"first": "2050Q1"}, "has 0 complete periods"),
        (LEVELS[:, [0, 1, 1]], {}, "follows exactly"),
        (LEVELS * [1, 1, 0], {}, "is constant"),
        (LEVELS, {"rank": 4}, "at most that many"),
        (LEVELS, {"lags": 2}, "list the lagged differences"),
        (LEVELS, {"variables": ["a", {"name": "Trend", "source": "b"}]}, "name of a term"),
    ],
)
def test_bad_input_is_named(levels, changes, words):
    with pytest.raises(InputError, match=words):
        fit(levels, **changes)


@pytest.mark.parametrize(
    "edit",
    [
        {"beta": [1, 2, 3]},
        {"adjustment": [[0.1], [0.1], [0.1]]},
        {"short_run": [[0.0]]},
        {"trace_p": [0.5]},
        {"log_likelihood": float("nan")},
        {"covariance": [[1, 2, 0], [2, 1, 0], [0, 0, 1]]},
        {"data": {}},
    ],
)
def test_an_edited_file_is_refused(edit):
    with pytest.raises(InputError):
        parse_fitted(fit(LEVELS).model_dump(mode="json") | edit)
