import polars as pl
import pytest

from tailwatch import read_portfolio, simulate
from tailwatch.demo import banking_system
from tailwatch.demo.install import RUNS
from tests.laws import vasicek


@pytest.fixture(scope="module")
def system():
    return read_portfolio(banking_system.generate_loans())


def test_the_borrowers_follow_the_papers_tables(system):
    borrowers = system.table.unique("borrower")
    assert borrowers.height == banking_system.BORROWERS
    # Carling et al. (2004), Table 4: 0.641% a quarter. Grades are coarse, hence 1%.
    assert borrowers["pd"].mean() == pytest.approx(1 - (1 - 0.00641) ** 4, rel=0.01)
    for name, count in borrowers["sector"].value_counts().rows():
        share = banking_system.INDUSTRIES[name][0]
        assert count / borrowers.height == pytest.approx(share, abs=0.01)  # 4 binomial errors.


def test_the_runs_show_the_tail_growing_with_correlation(system):
    results = [simulate(system, model, draws=4000) for model in RUNS.values()]
    tails = [result.highest.var for result in results]
    assert tails == sorted(tails)
    assert tails[-1] > 2 * tails[0]
    assert results[0].expected_loss == pytest.approx(system.expected_loss)


def test_the_system_is_fine_grained_enough_to_be_near_vasicek(system):
    grades = system.table.group_by("pd").agg(at_risk=(system.lgd * pl.col("exposure")).sum())
    limit = sum(at_risk * vasicek(pd, 0.15, 0.999)[0] for pd, at_risk in grades.rows())
    # Single names add a little to the limit, and the run's own error is under 0.5%.
    var = simulate(system, {"asset_correlation": 0.15}).highest.var
    assert 0.99 * limit < var < 1.05 * limit
