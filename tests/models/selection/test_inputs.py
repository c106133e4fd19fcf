"""What is refused, what is warned of, and what scoring gives."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tailwatch.demo import applications as thesis
from tailwatch.errors import InputError
from tailwatch.models.fitting import parse_fitted
from tailwatch.reports.models import model_report
from tests.lenders import PROBIT, SURVIVAL, fitted, lender

ROW = pl.int_range(pl.len())
GRANTED, SOUND = pl.col("granted") == 1, pl.col("default") == 0


@pytest.mark.parametrize(
    ("spec", "change", "said"),
    [
        (PROBIT, {"granted": pl.col("granted") * 2}, "is 2, but 1 is granted"),
        (PROBIT, {"granted": pl.lit("approved")}, r"write I\(granted == "),
        (PROBIT, {"granted": 1, "default": ROW % 2}, "needs the rejected"),
        (PROBIT, {"granted": 0}, "No application was granted"),
        (PROBIT, {"default": 0}, "No granted loan defaulted"),
        (PROBIT, {"default": pl.when(ROW > 20).then("default")}, 'column "default": is empty'),
        (PROBIT, {"branch": pl.when(GRANTED).then("branch")}, "empty for every rejected"),
        (PROBIT, {"branch": pl.col("income") / 3}, 'granting equation: "branch" follows from'),
        (PROBIT, {"branch": GRANTED & (ROW % 9 == 0)}, r'granting.*"branch".*separation'),
        (PROBIT, {"region": SOUND & (ROW % 9 == 0)}, r'outcome.*"region".*separation'),
        (SURVIVAL, {"region": SOUND & (ROW % 9 == 0)}, r'outcome.*"region".*separation'),
        (SURVIVAL, {"days": 0}, "time must be above 0"),
        (SURVIVAL, {"days": 365}, '"the time" is constant'),
        (SURVIVAL | {"outcome": "log(days) ~ income"}, {}, "must be the time itself"),
        (SURVIVAL | {"outcome": "days ~ default"}, {}, "cannot also explain"),
        (SURVIVAL | {"event": "defalt"}, {}, 'did you mean "default"'),
        (SURVIVAL | {"event": "granted"}, {}, "different columns"),
        (PROBIT | {"selection": "~ income"}, {}, "must name the decision"),
        (PROBIT | {"outcome": "default ~ rho"}, {"rho": ROW}, "would name two things"),
    ],
)
def test_bad_input_is_refused_with_its_cause(spec, change, said):
    with pytest.raises(InputError, match=said):
        fitted(spec, lender(400).with_columns(**change))


@pytest.mark.parametrize(
    ("change", "table", "code"),
    [
        ({"selection": "granted ~ income"}, lender(), "no_exclusion"),
        ({"selection": "granted ~ x"}, lender().with_columns(x=ROW), "weak_exclusion"),
        (
            {},
            lender(300, rho=1.0, seed=1).with_columns(default=pl.col("days") < 300),
            "rho_at_bound",
        ),
        ({"rho": -0.8}, lender(), "rho_contradicted"),
        ({}, lender(150), "few_defaults"),
        (
            {"outcome": "default ~ income + x"},
            lender().with_columns(x=pl.col("income") + ROW),
            "near_collinearity",
        ),
        ({"selection": "granted ~ 1", "outcome": "default ~ 1"}, lender(), "not_converged"),
    ],
)
def test_a_doubtful_fit_warns_and_can_still_be_saved_and_shown(change, table, code):
    model = fitted(PROBIT | change, table)
    (warning,) = (each for each in model.warnings if each.code == code)
    assert model.converged == (code != "not_converged")
    assert parse_fitted(model.model_dump_json()) == model
    assert warning.message in model_report(model).warnings
    assert (warning in model.score(table).warnings) == (code != "near_collinearity")
    if code in ("not_converged", "rho_at_bound"):
        assert model.coefficients["rho"].se is None


def test_rows_that_lack_a_value_can_be_dropped():
    table = lender().with_columns(pl.when(ROW >= 100).then("region"))
    model = fitted(PROBIT | {"missing": "drop"}, table)
    lost = table[:100]["granted"].sum()
    assert model.observations == table.height - lost
    assert f"{lost} applications" in model.notices[0]


def test_dates_give_what_times_give():
    until = date(2020, 12, 31)
    days, start = pl.duration(days="days"), pl.lit(date(2018, 1, 1)) + pl.duration(days=ROW % 300)
    table = lender().with_columns(
        start=pl.when(SOUND & (ROW % 2 == 0)).then(pl.lit(until) - days).otherwise(start),
        failed_on=pl.when(~SOUND).then(start + days),
        repaid_on=pl.when(SOUND & (ROW % 2 == 1)).then(start + days),
    )
    dates = {"start": "start", "default": "failed_on", "end": "repaid_on", "observed_until": until}
    spec = SURVIVAL | {"outcome": "~ income + region", "event": None, "dates": dates}
    model = fitted(spec, table)
    assert model.log_likelihood == pytest.approx(fitted(SURVIVAL).log_likelihood)
    curve = model.diagnostics.curve
    loans = table.filter(GRANTED)
    seen = stats.CensoredData.right_censored(loans["days"], loans["default"] == 0)
    assert curve.observed == pytest.approx(stats.ecdf(seen).cdf.evaluate(curve.times))
    assert curve.fitted == pytest.approx(curve.observed, abs=0.04)  # Two standard errors.


@pytest.mark.parametrize(
    "spec", [thesis.PROBIT_SPEC, thesis.SURVIVAL_SPEC], ids=["probit", "survival"]
)
def test_the_demo_finds_what_the_thesis_found(spec):
    model = fitted(spec.model_dump(), thesis.applications(), spec.kind)
    verdicts = {each.term: each.verdict for each in model.diagnostics.findings}
    assert verdicts["income"] == "rewarded-but-risky"
    assert verdicts["limit"] == "penalised-but-safe"
    assert verdicts["inquiries"] == "ignored-but-matters"
    assert verdicts["utilisation"] == verdicts["loans"] == "consistent"
    assert verdicts["amount"] == "outcome-only"
    report = model_report(model)
    assert "favour the riskier" in report.key_figures[1].note
    assert model.coefficients["rho"].se


@pytest.mark.parametrize("outcome", ["log(income)", "income + I(income**2)", "income * region"])
def test_a_term_that_cannot_move_alone_or_has_two_forms_is_not_judged(outcome):
    model = fitted(PROBIT | {"outcome": f"default ~ {outcome}"})
    verdicts = {each.term: each.verdict for each in model.diagnostics.findings}
    assert verdicts["income"] == "not-comparable"


@pytest.mark.parametrize(("spec", "horizon"), [(PROBIT, None), (SURVIVAL, 365)])
def test_scores_are_the_frequencies_in_a_simulation_of_the_model(spec, horizon):
    model = fitted(spec)
    person = pl.DataFrame({"id": [7], "income": [45_000], "branch": [0.3], "region": ["west"]})
    (found,) = model.score(person, horizon).table.to_dicts()
    assert (found.pop("row"), found.pop("id")) == (2, "7")
    own = {name: each.estimate for name, each in model.coefficients.items()}
    law = [[1, own["rho"]], [own["rho"], 1]]
    whim, luck = np.random.default_rng(5).multivariate_normal([0, 0], law, 400_000).T
    granted = model.alpha @ [1, 45_000, 0.3] + whim > 0
    centre = own["Intercept"] + 45_000 * own["income"] + own["region[T.west]"]
    life = np.exp(centre + own.get("sigma", 1) * luck)
    fails = life <= horizon if horizon else centre + luck > 0
    expected = {"p_granted": granted.mean(), "pd": fails.mean()}
    expected |= {"pd_if_granted": fails[granted].mean(), "pd_if_rejected": fails[~granted].mean()}
    expected |= {"median_time": np.median(life), "expected_time": life.mean()} if horizon else {}
    assert found == pytest.approx(expected, abs=0.004, rel=0.006)  # Four standard errors.


def test_scoring_names_what_it_cannot_use():
    model, table = fitted(PROBIT), lender(30)
    assert model.columns == ["income", "branch", "region"]
    partly = table.with_columns(pl.when(GRANTED).then("region"))
    scores = model.score(partly)
    assert scores.table["pd"].is_null().to_list() == (table["granted"] == 0).to_list()
    assert scores.warnings[-1].subject == "region"
    for action, said in (
        (lambda: model.matrices(partly), 'column "region": is empty'),
        (lambda: model.score(table.with_columns(region=pl.lit("south"))), 'category "south"'),
        (lambda: model.score(table.drop("branch")), 'no column "branch"'),
        (lambda: model.score(table.with_columns(income=1e12)), "far too large"),
        (lambda: model.score(table, 365), "takes no horizon"),
        (lambda: fitted(SURVIVAL).score(table, 0), "above 0"),
    ):
        with pytest.raises(InputError, match=said):
            action()


def test_an_edited_model_is_refused():
    model = fitted(SURVIVAL)
    for edit, said in (
        (lambda saved: saved["coefficients"].pop("income"), "not those of the two designs"),
        (lambda saved: saved["coefficients"]["rho"].update(estimate=1), "rho must lie"),
        (lambda saved: saved["coefficients"]["sigma"].update(estimate=0), "sigma must"),
        (lambda saved: saved["covariance"]["matrix"].pop(), "rows and columns"),
        (lambda saved: saved.update(converged=False, covariance=None), "must warn"),
        (lambda saved: saved["spec"].update(outcome="days ~ income"), "not that of the formula"),
        (lambda saved: saved["spec"].update(rho=0.5), "the spec holds"),
        (lambda saved: saved["spec"].update(horizon=50), "horizon is not"),
    ):
        edit(saved := model.model_dump(mode="json"))
        with pytest.raises(InputError, match=said):
            parse_fitted(saved)


def test_a_word_for_the_rejected_does_not_turn_numbers_into_categories():
    spec = SURVIVAL | {"outcome": "days ~ income + term"}
    table = lender(600).with_columns(term=pl.when(GRANTED).then(1.5 + ROW % 3))
    worded = table.with_columns(pl.col("days", "term").cast(pl.String).fill_null("rejected"))
    plain, found = fitted(spec, table), fitted(spec, worded)
    assert found.coefficients == plain.coefficients
    assert '"term" is read as numbers' in found.notices[1]
    assert found.score(worded).table.equals(plain.score(table).table)
    graded = worded.with_columns(pl.col("term").replace("1.5", "short"))
    assert "term[T.short]" in fitted(spec, graded).coefficients
    with pytest.raises(InputError, match="Leave those cells empty"):  # One, or a thousand?
        fitted(spec, worded.with_columns(pl.col("term").str.replace(".5", ".500", literal=True)))
