"""The pages on contributions, concentration and Basel's formula."""

import numpy as np
import pytest

from tailwatch import FactorModel, InputError
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.reports.exercise import why
from tailwatch.reports.exercise.view import ExerciseView
from tests import hazard_runs
from tests.books import portfolio
from tests.exercises import inputs


def view_of(*arguments, **settings):
    output = run_exercise(inputs(*arguments, **{"draws": 2000, **settings}), threads=1)
    return ExerciseView("Test", output.result, output.tables.__getitem__)


def tables(report):
    """For each section's title, its rows by their headers."""
    return {
        each.title: [
            {column.header: cell for column, cell in zip(each.table.columns, row, strict=True)}
            for row in each.table.rows
        ]
        for each in report.sections
    }


@pytest.fixture(scope="module")
def view():
    tapes = {
        "X": portfolio(borrower=list("abc"), exposure=[30.0, 20, 10], sector=list("AAB"), pd=0.01),
        "Y": portfolio(borrower=list("ad"), exposure=[5.0, 8], sector=list("AB"), pd=0.01),
    }
    model = FactorModel(asset_correlation=0.2, sector_correlation=0.5)
    return view_of(tapes, {"X": {"cet1": 100}, "Y": {"cet1": 10}}, model, shared_borrowers=True)


def test_each_table_of_contributions_ends_in_its_sum(view):
    found = tables(why.contributions_report(view, None, None))
    assert [title.split()[-1] for title in found] == ["bank", "sector", "borrower"]
    for *rows, total in found.values():
        assert sum(row["ES 99.9%"].value for row in rows) == pytest.approx(total["ES 99.9%"].value)
        assert total["Share of ES, %"] == pytest.approx(100)
    assert "Contributions by bank" not in tables(why.contributions_report(view, None, "Y"))


def test_the_add_ons_lead_from_one_factor_to_the_simulated_var(view):
    steps = tables(why.concentration_report(view, None, "X"))["What concentration adds to VaR"]
    one, sector, granular, name, var = (row["VaR 99.9%"].value for row in steps)
    assert (one + sector, granular + name) == pytest.approx((granular, var))
    assert var == view.result.scenarios[0].banks["X"].loss.highest.var


def test_exposures_are_ranked_by_the_lenders_own_capital(view):
    found = tables(why.concentration_report(view, None, None))
    ranked = [(e["Borrower"], e["% of CET1"]) for e in found["Largest exposures against capital"]]
    assert ranked == [("d", 80), ("a", 50), ("a", 30), ("b", 20), ("c", 10)]
    assert found["Largest borrowers of several banks"][0]["Lenders"] == "X, Y"


def test_basel_meets_the_simulation_where_its_assumptions_hold():
    book = portfolio(exposure=[100.0], pd=0.01, lgd=0.45, count=np.inf)
    own = view_of({"X": book}, model=FactorModel(), draws=20_000)
    report = why.basel_report(own, None)
    capital, defaults_only, simulated = (
        row["Unexpected loss"] for row in tables(report)["The formula beside the simulation"]
    )
    assert 12.5 * capital.value == pytest.approx(92.32, abs=0.005)
    assert simulated.value == pytest.approx(defaults_only.value, abs=4 * simulated.se)
    assert not report.warnings
    assert why.concentration_report(own, None, None).key_figures[0].value == "Unknown"


def test_basel_says_when_it_cannot_be_compared():
    model = hazard_runs.typed(formula="~ x", coefficients={"Intercept": -3.0, "x": 0.5})
    settings = {"model": model, "scenarios": [{"name": "B"}], "horizon": 3}
    without, given = (
        why.basel_report(view_of({"X": hazard_runs.book({"x": [0.0]}, **own)}, **settings), None)
        for own in ({"exposure": 1.0}, {"exposure": 1.0, "pd": 0.01})
    )
    assert "have none" in without.notices[0]
    assert "not like for like" in given.warnings[0]


def test_an_unknown_bank_is_refused(view):
    with pytest.raises(InputError, match="no bank"):
        why.basel_report(view, "Z")
