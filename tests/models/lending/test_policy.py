"""Who is chosen, at what size, and what is said about it."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tailwatch.errors import InputError
from tailwatch.models import lending
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending import sweep
from tailwatch.models.lending.applicants import open_case
from tailwatch.models.lending.held_out import default_rate
from tailwatch.models.selection import SelectionProbitSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.reports.models import procedure_report
from tailwatch.spec import parse
from tests.lenders import PROBIT, SURVIVAL, fitted, lender

TABLE = lender().with_columns(amount=np.random.default_rng(1).gamma(4, 2.5, 1200))
GRANTED = TABLE["granted"] == 1
QUICK = {"draws": 1000, "levels": [0.9]}


@pytest.fixture(scope="module")
def model():
    return fitted(PROBIT, TABLE)


def for_the_rejected(value, column="amount"):
    return TABLE.with_columns(pl.when(GRANTED).then(column).otherwise(value))


def book(model, table=TABLE, **spec):
    months = 12 if model.kind == "selection-probit" else None
    spec = {"book": "cutoff", "cutoff": 1, "pd_months": months} | spec
    return lending.chosen_book(model, HistoryData(table), parse(lending.ChosenBookSpec, spec))


def efficient(spec, table=TABLE, **options):
    options = lending.EfficientBookSpec(**QUICK, **options)
    return lending.efficient_book(spec, HistoryData(table), options)


@pytest.mark.parametrize(
    "value", [None, 0.0, -1.0, 999.0, pl.col("amount") * 1e-3, pl.lit("no loan")]
)
def test_a_meaningless_size_is_imputed_and_never_passes_as_given(model, value):
    table = for_the_rejected(value)
    found = book(model, table, size="amount", imputation="median")
    assert found.table["size_imputed"].to_list() == (~GRANTED).cast(int).to_list()
    assert set(found.table["exposure"].filter(~GRANTED)) == {
        TABLE["amount"].filter(GRANTED).median()
    }
    assert f"Those of all {(~GRANTED).sum()} rejected" in " ".join(found.notices)
    with pytest.raises(InputError, match="cannot be taken as given"):
        book(model, table, size="amount", rejected_sizes="given")


def test_amounts_applied_for_are_kept_on_request_and_only_their_gaps_imputed(model):
    gaps = ~GRANTED & (TABLE["branch"] > 0)
    table = TABLE.with_columns(pl.when(~gaps).then("amount").otherwise(0))
    found = book(model, table, size="amount", rejected_sizes="given").table
    assert found["size_imputed"].to_list() == gaps.cast(int).to_list()
    assert found["exposure"].filter(~gaps).equals(TABLE["amount"].filter(~gaps))


@pytest.mark.parametrize("value", [None, 0.0])
def test_a_size_in_the_outcome_equation_is_imputed_there_too(value):
    table = for_the_rejected(value)
    model = fitted(PROBIT | {"outcome": "default ~ income + amount"}, table)
    expected = model.score(for_the_rejected(TABLE["amount"].filter(GRANTED).mean())).table["pd"]
    assert book(model, table, size="amount").table["pd"].to_numpy() == pytest.approx(expected)
    with pytest.raises(InputError, match="choose it as the column of sizes"):
        book(model, table)


def test_rejected_applicants_without_a_pd_are_left_out_aloud(model):
    odd = ~GRANTED & (TABLE["branch"] > 0)
    found = book(model, TABLE.with_columns(pl.when(~odd).then("region").otherwise(pl.lit("moon"))))
    assert found.table.height == (~odd).sum()
    assert f"{odd.sum()} rejected applicants" in found.warnings[-1].message


def test_a_saved_pd_is_for_one_year_and_conditional_only_in_the_actual_book(model):
    scores = model.score(TABLE).table
    actual = book(model, book="actual", cutoff=None, pd_months=24).table["pd"].to_numpy()
    assert (1 - actual) ** 2 == pytest.approx(1 - scores["pd_if_granted"].filter(GRANTED))
    survival = fitted(SURVIVAL, TABLE)
    year, usual = (survival.score(TABLE, horizon).table["pd"] for horizon in (365.25, None))
    found = book(survival, cutoff=0.2, time_unit="days").table["pd"].to_numpy()
    assert found == pytest.approx(year.filter(usual <= 0.2))
    for each, option in ((model, "pd_months"), (survival, "time_unit")):
        with pytest.raises(InputError, match=option):
            book(each, pd_months=None)


def test_the_order_of_the_file_does_not_settle_ties():
    table = TABLE.sort("granted", descending=True)
    model = fitted(PROBIT | {"outcome": "default ~ 1"}, table)
    people = open_case(model, HistoryData(table), lending.EfficientBookSpec()).applicants
    share = people.granted[people.efficient(model)].mean()
    assert share == pytest.approx(GRANTED.mean(), abs=0.05)  # 4 standard errors of a random pick.


def test_the_swaps_add_up_and_survival_ranks_by_predicted_time():
    model = fitted(SURVIVAL, TABLE)
    result = efficient(model.spec, size="amount", equal="number", other_rhos=False)
    times = model.score(TABLE).table["expected_time"]
    chosen, swaps = times.rank(descending=True) <= GRANTED.sum(), result.swaps
    assert swaps.added.applicants == swaps.dropped.applicants == (chosen & ~GRANTED).sum()
    assert swaps.dropped.defaults == TABLE["default"].filter(~chosen).sum()
    income = TABLE["income"].filter(chosen & ~GRANTED).mean()
    assert swaps.added.covariates["income"] == pytest.approx(income)
    assert swaps.kept.volume + swaps.added.volume == pytest.approx(result.efficient.lending)
    unseen = result.held_out
    assert unseen.kept.loans + unseen.dropped.loans == GRANTED.sum()
    assert unseen.dropped.default_rate > unseen.kept.default_rate
    assert procedure_report(model.kind, "efficient-book", result).sections


def test_a_gain_from_noise_vanishes_on_held_out_applicants():
    noise = {
        f"x{n}": each for n, each in enumerate(np.random.default_rng(3).normal(size=(25, 1200)))
    }
    table = lender(rho=0).with_columns(**noise)
    table = table.with_columns(default=pl.Series(np.random.default_rng(4).random(1200) < 0.3))
    spec = SelectionProbitSpec(**PROBIT | {"outcome": f"default ~ {' + '.join(noise)}", "rho": 0})
    result = efficient(spec, table, other_rhos=False)
    assert result.gain.gain.value > 3 * result.gain.gain.se
    assert abs(result.held_out.gain.gain.value) < 2.5 * result.held_out.gain.gain.se


def test_a_lender_who_knows_more_than_the_model_beats_the_efficient_book():
    result = efficient(SelectionProbitSpec(**PROBIT), lender(rho=-0.8), held_out=False)
    (naive,) = (each.gain.gain.value for each in result.other_rhos if each.rho == 0)
    assert result.gain.gain.value < 0 < naive
    report = procedure_report("selection-probit", "efficient-book", result)
    assert report.key_figures[2].value.endswith("more")


def test_a_fit_that_did_not_converge_says_so_in_every_result(model, monkeypatch):
    doubt = Caution(code="not_converged", message="The fit did not converge.")
    failed = model.model_copy(update={"converged": False, "covariance": None, "warnings": (doubt,)})
    monkeypatch.setattr(sweep, "fit", lambda *_: failed)
    options = lending.ThresholdSweepSpec(cutoffs="1e-9,0.3", **QUICK)
    result = lending.threshold_sweep(model.spec, HistoryData(TABLE), options)
    assert [each.code for each in result.warnings] == ["not_converged", "no_estimation_risk"]
    assert (result.actual.expected_loss.se, len(result.books)) == (None, 1)
    assert doubt.message in procedure_report(model.kind, "threshold-sweep", result).warnings
    assert doubt in book(failed).warnings


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
@pytest.mark.parametrize("seed", range(3))
def test_the_default_rate_is_scipys_kaplan_meier_with_greenwoods_error(seed):
    random = np.random.default_rng(seed)
    times, failed = random.integers(1, 30, 200).astype(float), random.random(200) < 0.3
    curve = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf
    expected = [curve.evaluate(15), curve.confidence_interval(0.95).high.evaluate(15)]
    rate, se = default_rate(times, failed, 15)
    assert (1 - rate, 1 - rate + 1.959964 * se) == pytest.approx(np.array(expected))
    assert default_rate(times, np.zeros(200, bool), 40) == (None, None)
