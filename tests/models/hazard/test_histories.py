"""Layouts, the order of time, and data that cannot be fitted."""

from datetime import date

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm

from tailwatch.errors import InputError
from tailwatch.models import hazard
from tailwatch.models.hazard.loan_periods import loan_periods
from tailwatch.models.history_data import HistoryData
from tailwatch.series import Series
from tests.panels import fit, panel, quarter, spec

X, DEFAULT, SECTOR, QUARTER = map(pl.col, ("x", "default", "sector", "quarter"))
TIMES = range(-20, 24)
RNG = np.random.default_rng(5)
GDP, RATE = RNG.standard_normal(len(TIMES)), np.exp(RNG.normal(0.5, 0.3, len(TIMES)))
MACRO = {
    "macro": [{"name": "gdp", "lags": [1, 2]}],
    "forecast": {"rate": "rate", "indicators": ["gdp"]},
}


def economy(changed_from=99):
    later = np.array(TIMES) >= changed_from
    return {
        name: Series.of(name, dict(zip(map(quarter, TIMES), v + later, strict=True)), unit="%")
        for name, v in (("gdp", GDP), ("rate", RATE))
    }


def test_loans_are_expanded_as_worked_out_by_hand():
    loans = [
        (date(2000, 2, 1), None, date(2000, 7, 1)),
        (date(2000, 4, 1), date(2000, 9, 30), None),
        (date(2000, 10, 5), None, date(2001, 4, 2)),  # Its default is in an unfinished quarter.
        (date(2001, 5, 1), None, None),
    ]
    table = pl.DataFrame(loans, ["from", "to", "failed"], orient="row")
    dates = {"start": "from", "end": "to", "default": "failed"}
    chosen = spec(
        formula="~ loan_age", period=None, segment=None, dates=dates, frequency="quarterly"
    )
    found = loan_periods(chosen, HistoryData(table), [])
    assert (found.period - 8000).tolist() == [0, 1, 2, 1, 2, 3, 4]
    assert found.defaults.tolist() == [0, 0, 1, 0, 0, 0, 0]
    assert found.covariates.values("loan_age").tolist() == [0, 0.25, 0.5, 0, 0.25, 0, 0.25]
    assert found.covariates.numbers.tolist() == [2, 2, 2, 3, 3, 4, 4]


def test_counts_row_order_and_units_change_nothing():
    table = panel().with_columns(X.round())
    counts = table.group_by("quarter", "sector", "x").agg(DEFAULT.sum(), firms=pl.len())
    scaled = table.sample(fraction=1, shuffle=True, seed=1).with_columns(X * 1e9 + 1e12)
    base, names = fit(table), ["x", "variance[A]", "variance[B]"]
    for other, unit in ((fit(counts, trials="firms"), 1), (fit(scaled), 1e9)):
        np.testing.assert_allclose(
            other.estimates(names) * [unit, 1, 1], base.estimates(names), 1e-4
        )
        assert other.diagnostics.in_sample.auc == pytest.approx(base.diagnostics.in_sample.auc)


def test_macro_terms_are_columns_joined_by_hand():
    table = panel()
    by_hand = {quarter(t): GDP[t + 20 - 2] for t in range(16)}
    joined = fit(table.with_columns(g=QUARTER.replace_strict(by_hand)), formula="default ~ x + g")
    model = fit(table, economy(), macro=[{"name": "gdp", "lags": [2]}])
    assert model.coefficients["gdp.l2"].estimate == pytest.approx(joined.coefficients["g"].estimate)


def test_the_forecast_is_least_squares_on_the_past_alone():
    equation = fit(panel(), economy(), **MACRO).forecast
    y = np.log((100 - RATE) / RATE)
    inputs = sm.add_constant(np.column_stack([y[:-1], GDP[:-1]]))  # Row i explains y[i + 1].
    for t in (0, 7, 15):
        past = sm.OLS(y[1 : t + 20], inputs[: t + 19]).fit()
        expected = 1 / (1 + np.exp(inputs[t + 19] @ past.params))
        assert equation.forecasts[quarter(t)] == pytest.approx(expected)
    whole = sm.OLS(y[1:36], inputs[:35]).fit()
    assert equation.sigma == pytest.approx(whole.scale**0.5)
    np.testing.assert_allclose(equation.covariance, whole.cov_params())


def test_nothing_later_changes_a_fit():
    table = panel()
    late = quarter(11) < QUARTER
    other = table.with_columns(X + 9 * late, default=DEFAULT * (1 - (late & (X > 0))))
    fields = MACRO | {"formula": "default ~ winsorize(x, 0.05)"}
    base = fit(table, economy(), last=quarter(11), **fields).coefficients
    assert fit(other, economy(11), last=quarter(11), **fields).coefficients == base
    assert fit(table, economy(10), last=quarter(11), **fields).coefficients != base
    data, options = HistoryData(other, economy(11)), hazard.OutOfTimeSpec()
    assert hazard.out_of_time(spec(**fields), data, options).coefficients == base


def test_out_of_time_pds_are_those_of_scoring():
    table, data = panel(), HistoryData(panel(), economy())
    found = hazard.out_of_time(spec(**MACRO), data, hazard.OutOfTimeSpec(last=quarter(11)))
    model = fit(table, economy(), last=quarter(11), **MACRO)
    scores = hazard.score(model, table.filter(quarter(12) == QUARTER))
    assert list(found.periods) == list(scores.periods)
    assert found.periods[quarter(12)].expected == pytest.approx(scores.period_pd[:, 0].mean(), 1e-4)
    assert found.out_of_time.at_risk == 4 * 120


def test_a_yearly_figure_may_not_reach_into_its_own_year():
    series = {"y": Series.of("y", {str(1995 + i): GDP[i] for i in range(12)})}
    spread = {"name": "y", "steps": [{"kind": "frequency-up", "method": "repeat"}]}
    with pytest.raises(InputError, match=r"leak the future.*4 or more"):
        fit(panel(), series, macro=[spread])
    assert fit(panel(), series, macro=[spread | {"lags": [4]}]).converged


def test_loans_are_followed_through_a_panel():
    rows = [("a", 1, 10, 0), ("a", 2, 11, 1), ("a", 3, 12, 1), ("b", 3, 21, 0), ("b", 2, 20, 0)]
    data = HistoryData(pl.DataFrame(rows, ["id", "quarter", "x", "default"], orient="row"))
    fields = {"loan": "id", "segment": None, "covariate_lag": 1}
    with pytest.raises(InputError, match="row 4: this row follows the loan's default"):
        loan_periods(spec(**fields), data, [])
    found = loan_periods(spec(after_default="drop", **fields), data, [])
    assert (found.period.tolist(), found.covariates.values("x").tolist()) == ([2, 3], [10, 20])


@pytest.mark.parametrize(
    ("column", "fields", "message"),
    [
        ({"w": X + 99 * DEFAULT}, {}, 'With "w".*separation'),
        ({"w": DEFAULT * (X > 1) * X}, {}, 'With "w".*separation'),
        ({"w": (1 - DEFAULT) * (X > 1)}, {"link": "probit"}, 'With "w".*separation'),
        ({"w": ((DEFAULT == 1) | (X > 0)).cast(pl.String)}, {}, 'no defaults in "false"'),
        ({"w": 2 * X + 1}, {}, '"w" follows from "Intercept", "x"'),
        ({"w": 3}, {}, '"w" is constant'),
        ({"w": pl.when(X > 0).then(X)}, {}, r'column "w": is empty.*fill\(x, 0\)'),
        ({"w": X**2, "default": 0}, {}, "no default"),
        ({"w": X**2, "default": 2 * DEFAULT}, {}, "neither 0 nor 1"),
        ({"w": X**2}, {"last": "2000Q2"}, "needs 3 periods"),
        ({"w": X**2}, {"last": "2001Q1", "persistence": "ar1"}, "needs 8 periods"),
        ({"w": X**2, "quarter": QUARTER.replace("2001Q1", "2001Q5")}, {}, '"2001Q5": write'),
        ({"w": X**2}, {"macro": [{"name": "gdp", "lags": [22]}]}, "no value for 2 quarters"),
        ({"w": X**2}, {"frequency": "annual"}, "quarterly, not annual"),
    ],
)
def test_what_cannot_be_fitted_is_explained(column, fields, message):
    with pytest.raises(InputError, match=message):
        fit(panel().with_columns(**column), economy(), formula="default ~ x + w", **fields)


def test_a_segment_without_defaults_and_a_short_history_are_warned_of():
    model = fit(panel(periods=8).with_columns(default=DEFAULT * (SECTOR == "B")))
    assert {"no_defaults", "few_periods"} <= {each.code for each in model.warnings}
    assert not model.variances["variance[A]"].is_estimated
    assert "sigma[A]" not in model.covariance.names
    assert hazard.load_model(model.model_dump(mode="json")) == model
