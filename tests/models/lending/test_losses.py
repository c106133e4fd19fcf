"""Lending figures against closed forms, and against a plain simulator that uses no engine."""

import numpy as np
import pytest
from scipy import special, stats

from tailwatch.models import lending
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending.applicants import open_case
from tailwatch.models.lending.judging import gain_of, judge_books
from tailwatch.models.lending.uncertain_pds import granted_pds
from tailwatch.models.selection.scoring import conditional_pd
from tests.lenders import PROBIT, SURVIVAL, fitted, lender

TABLE = lender(1500).with_columns(amount=np.random.default_rng(2).gamma(4, 2.5, 1500))
GRANTED = TABLE["granted"].to_numpy() == 1
SIZE = np.where(GRANTED, TABLE["amount"], TABLE["amount"].filter(GRANTED).mean())


@pytest.fixture(scope="module", params=[PROBIT, SURVIVAL], ids=["probit", "survival"])
def model(request):
    return fitted(request.param, TABLE)


def books(model, cutoffs, table=TABLE, **options):
    spec = lending.ThresholdSweepSpec(**options)
    case = open_case(model, HistoryData(table), spec)
    return judge_books(case, cutoffs, spec, lambda _: None)


def plain_pds(model, draws, random):
    """A vector of coefficients for each draw, put through the model's formulas as they stand."""
    x1, x2 = model.matrices(TABLE)
    scale = np.append(np.ones(len(model.names) - 1), 1 / (1 - model.rho**2))
    centre = np.append(model.estimates(model.names[:-1]), np.arctanh(model.rho))
    root = np.linalg.cholesky(np.array(model.covariance.matrix) * np.outer(scale, scale))
    for theta in centre + random.standard_normal((draws, len(centre))) @ root.T:
        alpha, beta, rest = np.split(theta, np.cumsum([x1.shape[1], x2.shape[1]]))
        risk, rho = x2 @ beta, np.tanh(rest[-1])
        if model.kind == "selection-survival":
            risk, rho = (np.log(model.horizon) - risk) / rest[0], -rho
        given = conditional_pd((x1 @ alpha)[GRANTED], risk[GRANTED], rho, granted=True)
        yield special.ndtr(risk), given


def test_expected_losses_are_sums_over_the_right_pds(model):
    x1, x2 = model.matrices(TABLE)
    granting, risk, rho = x1 @ model.alpha, model.risk_index(x2), model.risk_rho
    pd = special.ndtr(risk)
    both = stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]]).cdf(np.c_[granting, risk])
    actual, efficient, cut = books(model, [0.3], size="amount", fixed_lgd=0.6, draws=1000).books
    # SciPy's bivariate normal is good to about 1e-5.
    given = (both / special.ndtr(granting))[GRANTED]
    assert actual.expected_loss.value == pytest.approx(0.6 * SIZE[GRANTED] @ given, rel=1e-4)
    under = pd <= 0.3
    assert (cut.loans, cut.rejected_loans) == (under.sum(), (under & ~GRANTED).sum())
    assert cut.lending == pytest.approx(SIZE[under].sum())
    assert cut.imputed_lending == pytest.approx(SIZE[under & ~GRANTED].sum())
    assert cut.loss_rate.value == pytest.approx(0.6 * np.average(pd[under], weights=SIZE[under]))
    assert abs(efficient.lending - actual.lending) <= SIZE.max() / 2


@pytest.mark.parametrize(
    ("model", "correlation"), [(PROBIT, 0), (PROBIT, 0.1), (SURVIVAL, 0)], indirect=["model"]
)
def test_the_losses_agree_with_a_plain_nested_simulation(model, correlation):
    random, outer, inner = np.random.default_rng(5), 800, 4
    under = special.ndtr(model.risk_index(model.matrices(TABLE)[1])) <= 0.3
    plain, means = [[], []], []
    for pd, given in plain_pds(model, outer, random):
        factor = np.sqrt(correlation) * random.standard_normal((inner, 1))
        means.append([SIZE[GRANTED] @ given, SIZE[under] @ pd[under]])
        for losses, own, size in zip(
            plain, (given, pd[under]), (SIZE[GRANTED], SIZE[under]), strict=True
        ):
            assets = factor + np.sqrt(1 - correlation) * random.standard_normal((inner, len(own)))
            losses += list((assets < special.ndtri(own)) @ size)
    options = {"size": "amount", "fixed_lgd": 1, "asset_correlation": correlation, "draws": 3000}
    judged = books(model, [0.3], levels=[0.95], **options)
    gain, (actual, chosen) = gain_of((judged.judge, under)), np.transpose(means)
    assert gain.gain.se == pytest.approx(np.std(actual - chosen), rel=0.1)
    assert gain.share.se == pytest.approx(np.std(chosen / actual), rel=0.1)
    for at, losses, mean in zip((0, 2), plain, np.transpose(means), strict=True):
        book, sample, spread = judged.books[at], judged.samples[at], np.std(losses)
        # 800 outer draws give a spread to 2.5%, and a mean to 3.5% of it; 3 to 4 times is allowed.
        assert book.expected_loss.se == pytest.approx(mean.std(), rel=0.1)
        assert book.mean_loss == pytest.approx(mean.mean(), abs=0.15 * mean.std())
        assert sample.standard_deviation.value == pytest.approx(spread, rel=0.07)
        assert book.tails[0].var.value == pytest.approx(np.quantile(losses, 0.95), abs=0.2 * spread)
        # The mean that is stated must be that of the draws, with or without the factor.
        assert sample.probability @ sample.values == pytest.approx(book.mean_loss, abs=0.1 * spread)


def test_equal_loans_with_one_pd_lose_a_binomial_amount():
    model = fitted(PROBIT | {"outcome": "default ~ 1"}, TABLE)
    everyone = books(model, [1.0], fixed_lgd=1, estimation_risk=False, draws=3000).books[-1]
    law = stats.binom(TABLE.height, special.ndtr(model.beta[0]))
    assert everyone.mean_loss == pytest.approx(law.mean())
    for tail in everyone.tails:
        assert tail.var.value == pytest.approx(law.ppf(tail.level), abs=max(4 * tail.var.se, 1))


def test_the_actual_book_is_known_as_well_as_its_count_of_defaults_however_vague_rho_is():
    model = fitted({"selection": "granted ~ income", "outcome": "default ~ income"}, TABLE)
    assert "no_exclusion" in {each.code for each in model.warnings}
    actual, defaults = books(model, [], fixed_lgd=1, draws=1000).books[0], TABLE["default"].sum()
    assert actual.mean_loss == pytest.approx(defaults, rel=0.02)
    # Unequal PDs put the error a little below the binomial one.
    binomial = np.sqrt(defaults * (1 - defaults / GRANTED.sum()))
    assert actual.expected_loss.se == pytest.approx(binomial, rel=0.1)


@pytest.mark.parametrize("rho", [-0.998, 0.998])
def test_a_rho_near_its_bound_does_not_make_safe_loans_risky(rho):
    model = fitted(PROBIT, TABLE)
    near = model.coefficients["rho"].model_copy(update={"estimate": rho})
    scale = np.append(np.ones(len(model.names) - 1), (1 - rho**2) / near.se)  # atanh ρ ± 1
    matrix = (np.array(model.covariance.matrix) * np.outer(scale, scale)).tolist()
    covariance = model.covariance.model_copy(update={"matrix": matrix})
    model = model.model_copy(
        update={"coefficients": model.coefficients | {"rho": near}, "covariance": covariance}
    )
    people = open_case(model, HistoryData(TABLE), lending.ThresholdSweepSpec()).applicants
    pds = granted_pds(model, people.take(GRANTED))
    assert np.isfinite(pds.loadings).all()
    assert pds.mean.sum() == pytest.approx(pds.pd.sum(), rel=0.1)
