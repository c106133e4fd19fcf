"""Capital and breaches, against Vasicek's closed form and plain arithmetic."""

import numpy as np
import polars as pl
import pytest
from scipy import special

from tailwatch import FactorModel, InputError, Portfolio, read_portfolio, stress_test
from tailwatch.analysis.exercise.combine import combine
from tailwatch.analysis.exercise.inputs import Tape
from tailwatch.cli.scenario import load_scenario
from tailwatch.models import sector_macro
from tailwatch.models.factor.correlation import basel_corporate
from tests import us_charge_offs as us
from tests.analysis.test_stress import SLUMP, fitted
from tests.books import portfolio
from tests.exercises import exercise, inputs
from tests.shared_files import shared_file

RHO = 0.2
ADVERSE = "data/scenarios/2026_Final_Supervisory_Severely_Adverse_Domestic.csv"
MADE_UP_PDS = {
    "business": 0.01,
    "commercial property": 0.02,
    "mortgage": 0.004,
    "credit card": 0.07,
}


def total(pd, **columns):
    return portfolio(exposure=1000, lgd=0.5, pd=pd, count=np.inf, **columns)


def lost(pd, level, rho=RHO):
    return special.ndtr(
        (special.ndtri(pd) + np.sqrt(rho) * special.ndtri(level)) / np.sqrt(1 - rho)
    )


def beyond(pd, share):
    return special.ndtr(
        (special.ndtri(pd) - np.sqrt(1 - RHO) * special.ndtri(share)) / np.sqrt(RHO)
    )


def close(figure, exact):
    """Four standard errors, which a right answer misses once in 15,000."""
    return figure.value == pytest.approx(exact, abs=4 * figure.se + 1e-12)


def test_each_basis_gives_vasiceks_breach_and_shortfall():
    banks = {
        "A": {"cet1": 80, "rwa": 800, "total_assets": 9000, "pre_provision_income": 6},
        "B": {"cet1": 60, "total_assets": 1000},
        "C": {"cet1": 180},
    }
    (found,) = exercise({"A": total(0.01), "B": total(0.02), "C": total(0.015)}, banks).scenarios
    chances = []
    for name, pd, base, room in ("A", 0.01, 800, 50), ("B", 0.02, 1000, 30), ("C", 0.015, 180, 90):
        own, worst = found.banks[name].capital, 500 * lost(pd, 0.999)
        capital = banks[name]["cet1"] + banks[name].get("pre_provision_income", 0)
        chances.append(beyond(pd, room / 500))
        assert close(own.breach, chances[-1])
        assert own.breach.at_most is None
        assert close(own.path[0].expected, (capital - 500 * pd) / base)
        assert close(own.lowest_tail_ratio, (capital - worst) / base)
        assert close(own.tail_shortfall, max(worst - room, 0))
    # Under one factor the banks fall in a fixed order.
    exact = -np.diff([1, *sorted(chances, reverse=True), 0])
    assert all(close(*pair) for pair in zip(found.banks_in_breach, exact, strict=True))
    assert close(found.any_breach, max(chances))
    assert close(found.expected_in_breach, sum(chances))


def test_a_breach_that_no_draw_reaches_is_given_a_true_bound():
    breach = (
        exercise({"A": total(0.01)}, {"A": {"cet1": 800}}).scenarios[0].banks["A"].capital.breach
    )
    assert beyond(0.01, 0.8) < breach.at_most <= 1e-4


@pytest.mark.parametrize(("file", "count"), [("eba_2016_banks.csv", 51), ("us_2026_banks.csv", 32)])
def test_real_banks_have_vasiceks_var(file, count):
    book = read_portfolio(shared_file(f"data/portfolios/{file}"))
    if "pd" not in book.table.columns:
        pd = pl.col("sector").replace_strict(MADE_UP_PDS)
        book = Portfolio(book.table.with_columns(pd=pd, lgd=0.45))
    banks = exercise({"All": book}, model=FactorModel()).scenarios[0].banks
    pd = book.table["pd"].to_numpy()
    rows = book.table.with_columns(share=lost(pd, 0.999, basel_corporate(pd)))
    exact = rows.group_by("bank").agg((pl.col("exposure") * pl.col("lgd") * pl.col("share")).sum())
    assert len(banks) == count
    for name, var in exact.rows():
        found = banks[name].loss.highest
        assert found.var == pytest.approx(var, abs=4 * found.var_se)
        assert found.var_se < 0.01 * var


def test_a_run_to_a_precision_also_reaches_the_tails_of_unusual_banks():
    model = sector_macro.fit(us.yardstick(leave_out=us.PANDEMIC), us.series())
    book = read_portfolio(shared_file("data/portfolios/us_2026_banks.csv"))
    adverse = load_scenario(shared_file(ADVERSE))
    found = exercise({"US": book}, model=model, scenarios=[adverse], horizon=9, draws=None)
    assert not [said for said in found.warnings if "Too few draws" in said]
    assert found.scenarios[0].precision.reached


def test_a_shared_borrower_fails_at_all_its_banks_at_once():
    tapes = {
        name: portfolio(exposure=10, lgd=1, pd=pd, borrower="X")
        for name, pd in (("A", 0.05), ("B", 0.15))
    }
    banks, model = {name: {"cet1": 10} for name in tapes}, FactorModel(asset_correlation=0)
    with pytest.raises(InputError, match="same borrowers"):
        exercise(tapes, banks)
    for shared, exact in (True, [0.9, 0, 0.1]), (False, [0.8075, 0.185, 0.0075]):
        found = exercise(tapes, banks, model, shared_borrowers=shared).scenarios[0].banks_in_breach
        assert all(close(*pair) for pair in zip(found, exact, strict=True))
    asked = inputs(tapes, shared_borrowers=True, shared_pd="highest")
    assert combine(asked.tapes, asked.spec).table["pd"].to_list() == [0.15, 0.15]


def test_the_ratio_follows_the_stress_tests_losses_and_the_income():
    book, scenarios = total(0.03, sector="retail"), [{"name": "Baseline"}, SLUMP]
    bank = {"cet1": 100, "rwa": 1000, "pre_provision_income": 8}
    found = exercise({"A": book}, {"a": bank}, fitted(), scenarios, horizon=6, draws=2000)
    plain = stress_test(book, fitted(), scenarios, horizon=6, draws=2000)
    for own, other in zip(found.scenarios, plain.scenarios, strict=True):
        losses = np.array([each.cumulative_expected_loss.value for each in other.periods])
        path = [each.expected.value for each in own.banks["A"].capital.path]
        assert path == pytest.approx((100 + 2 * np.arange(1, 7) - losses) / 1000)


def test_doubtful_inputs_are_named():
    one = {"A": total(0.01)}
    assert "no capital" in exercise(one, draws=200).warnings[0]
    assert "same unit" in exercise(one, {"A": {"cet1": 1}}, draws=200).warnings[0]
    under = exercise(one, {"A": {"cet1": 40, "rwa": 1000, "pre_provision_income": 900}}, draws=200)
    assert under.scenarios[0].banks["A"].capital.breach.value == pytest.approx(1)
    units = {name: Tape(name, total(0.01), unit=name) for name in ("million", "billion")}
    for cause, tapes, settings in [
        ("different units", units, {}),
        ("All must, or none", one | {"B": portfolio(exposure=1)}, {}),
        ("spell one bank", one | {"a": total(0.01)}, {}),
        ("no economy", one, {"scenarios": [SLUMP]}),
        ("horizon: it does not apply", one, {"horizon": 4}),
    ]:
        with pytest.raises(InputError, match=cause):
            exercise(tapes, **settings)
