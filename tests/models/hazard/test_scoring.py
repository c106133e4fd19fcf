from datetime import date

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tailwatch.errors import InputError
from tailwatch.models import hazard
from tailwatch.series import Series
from tests.panels import fit, panel

TYPED = {
    "kind": "hazard",
    "formula": "~ x + grade",
    "link": "probit",
    "frequency": "quarterly",
    "segment": "sector",
    "categories": {"grade": ["good", "bad"]},
    "coefficients": {"Intercept": -2.0, "x": 0.5, "grade[T.bad]": 1.0},
    "variance": {"A": 0.25, "B": 4.0},
}
BOOK = pl.DataFrame({"x": [1.0, -1.0], "grade": ["good", "bad"], "sector": ["B", "A"]})
INDEX, VARIANCE = np.array([-1.5, -1.5]), np.array([4.0, 0.25])


def typed(more=None, **fields):
    coefficients = TYPED["coefficients"] | (more or {})
    return hazard.load_model(TYPED | {"coefficients": coefficients} | fields)


def test_probit_pds_have_their_closed_form():
    scores = hazard.score(typed(), BOOK)
    pd = stats.norm.cdf(INDEX / np.sqrt(1 + VARIANCE))
    np.testing.assert_allclose(scores.loans.index, INDEX)
    np.testing.assert_allclose(scores.period_pd, np.tile(pd, (4, 1)).T, rtol=1e-8)
    np.testing.assert_allclose(scores.one_year_pd, 1 - (1 - pd) ** 4, rtol=1e-8)


def test_a_year_of_persistent_effects_is_a_multivariate_normal_probability():
    found = hazard.score(typed(persistence=0.8), BOOK).one_year_pd
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    for pd, variance in zip(found, VARIANCE, strict=True):
        law = stats.multivariate_normal(cov=np.eye(4) + variance * 0.8**lags, seed=1)
        assert pd == pytest.approx(1 - law.cdf([1.5] * 4), abs=1e-4)  # SciPy's is quasi-random.


def test_default_correlation_is_that_of_the_bivariate_normal():
    model = fit(panel(link="probit"), link="probit")
    found = model.diagnostics.segments["B"]
    pd, rho = np.mean(found.rates.expected), model.variances["variance[B]"].asset_correlation
    both = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([stats.norm.ppf(pd)] * 2)
    assert found.default_correlation == pytest.approx((both - pd**2) / (pd * (1 - pd)), abs=1e-4)


def test_loans_age_into_their_next_band():
    terms = {"bands(loan_age, 1)[T.from 1]": 0.3, "loan_age:x": 0.1}
    model = typed(terms, formula="~ x + grade + bands(loan_age, 1) + loan_age:x", age="granted")
    book = BOOK.with_columns(granted=pl.Series([date(2025, 9, 30), date(2026, 1, 1)]))
    loans = hazard.score_loans(model, book, hazard.ScoreSpec(start="2026Q1"))
    np.testing.assert_allclose(loans.index, INDEX)
    np.testing.assert_allclose(
        loans.duration, [[0.05, 0.075, 0.4, 0.425], [0, -0.025, -0.05, -0.075]]
    )
    in_months = hazard.ScoreSpec(columns={"granted": "months"}, age_unit="months")
    same = hazard.score_loans(model, BOOK.with_columns(months=pl.Series([6, 0])), in_months)
    np.testing.assert_allclose(same.duration, loans.duration)
    with pytest.raises(InputError, match="starts after"):
        hazard.score(model, book, hazard.ScoreSpec(start="2025Q4"))


def test_macro_terms_and_the_forecast_follow_their_paths():
    terms = {"gdp.l1": -0.1, "forecast": 10, "forecast:Intercept": 2, "forecast:rate.l1": 0.5}
    forecast = {"rate": "rate", "rate_in": "percent"}
    model = typed(terms, macro=["gdp"], forecast=forecast, forecast_sigma=0.2)
    paths = {
        "gdp": Series.of("gdp", {"2025Q4": 1.0, "2026Q1": -3.0}),
        "rate": Series.of("rate", {"2025Q4": 2.0, "2026Q1": 50.0}),  # The second is not yet known.
    }
    scores = hazard.score(model, BOOK, hazard.ScoreSpec(start="2026Q1", periods=2), paths)
    first = 2 + 0.5 * np.log(49)
    shift = np.array([-0.1, 0.3]) + 10 / (1 + np.exp([first, 2 + 0.5 * first]))
    np.testing.assert_allclose(scores.shared.shift, shift)
    np.testing.assert_allclose(scores.shared.forecast.loadings, [[0.2, 0.1], [0, 0.2]])
    np.testing.assert_allclose(scores.period_pd[0], stats.norm.cdf((shift - 1.5) / 5**0.5))
    assert scores.one_year_pd is None
    with pytest.raises(InputError, match=r'"gdp" has no value for 2 quarters \(2026Q2 to 2026Q3'):
        hazard.score(model, BOOK, hazard.ScoreSpec(start="2026Q1"), paths)
    held = hazard.score(
        model, BOOK, hazard.ScoreSpec(start="2026Q1", macro_beyond_data="hold"), paths
    )
    assert held.shared.matrix[:, 0].tolist() == [1, -3, -3, -3]


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (BOOK.with_columns(sector=pl.lit("C")), 'column "sector".*category "C" .2 rows'),
        (BOOK.with_columns(grade=pl.lit("Bad")), 'did you mean "bad"'),
        (BOOK.drop("x"), 'needs a column "x"'),
    ],
)
def test_what_cannot_be_scored_is_named(book, message):
    with pytest.raises(InputError, match=message):
        hazard.score(typed(), book)


def test_a_column_in_another_unit_is_warned_of():
    scores = hazard.score(fit(panel()), BOOK.with_columns(pl.col("x") * 100))
    assert scores.warnings[0].code == "outside_fitted_range"


def test_a_mistyped_or_damaged_model_is_refused():
    with pytest.raises(InputError, match=r'did you mean "grade\[T.bad\]"'):
        typed(coefficients={"Intercept": -2, "x": 1, "grade[bad]": 1})
    model = fit(panel())
    for damage in (
        lambda saved: saved["coefficients"].pop("x"),
        lambda saved: saved["coefficients"]["x"].update(estimate=9),
        lambda saved: saved["coefficients"]["variance[A]"].update(estimate=-1),
        lambda saved: saved.update(format_version=2),
    ):
        saved = model.model_dump(mode="json")
        damage(saved)
        with pytest.raises(InputError):
            hazard.load_model(saved)
