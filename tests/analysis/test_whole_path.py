"""From a table to the reported figures, against a brute force that shares no code with them."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

from tailwatch import read_portfolio, simulate

SECTORS = {"Retail": 0.05, "Energy": 0.35, "Farming": 0.2}
BETWEEN = np.array([[1, 0.7, -0.2], [0.7, 1, 0.1], [-0.2, 0.1, 1]])
MODEL = {"asset_correlation": SECTORS, "sector_correlation": BETWEEN.tolist()}
BRUTE_DRAWS = 200_000


def mixed_table(seed):
    """Borrowers with loans at several banks, nameless loans, pools and totals, in any order."""
    rng = np.random.default_rng(seed)

    def risk():
        return {"sector": str(rng.choice(list(SECTORS))), "pd": rng.uniform(0.005, 0.1)}

    rows = []
    for number in range(15):
        rows += [{"borrower": f"Firm {number}", "count": 1.0, **risk()}] * rng.integers(1, 4)
    rows += [{"borrower": None, "count": count, **risk()} for count in (1.0, 1.0, 7.0, np.inf)]
    return pl.DataFrame([rows[i] for i in rng.permutation(len(rows))]).with_columns(
        bank=rng.choice(["North", "South", "West"], len(rows)),
        exposure=rng.uniform(10, 100, len(rows)),
        lgd=rng.uniform(0.2, 0.9, len(rows)),
    )


def brute_force(table, seed):
    rng = np.random.default_rng(seed)
    factors = rng.multivariate_normal(np.zeros(3), BETWEEN, BRUTE_DRAWS)
    luck, losses = {}, {}
    for number, row in enumerate(table.iter_rows(named=True)):
        rho, factor = SECTORS[row["sector"]], factors[:, list(SECTORS).index(row["sector"])]
        p = stats.norm.cdf((stats.norm.ppf(row["pd"]) - rho**0.5 * factor) / (1 - rho) ** 0.5)
        if row["count"] == 1:
            share = luck.setdefault(row["borrower"] or number, rng.random(BRUTE_DRAWS)) < p
        else:
            count = row["count"]
            share = p if np.isinf(count) else rng.binomial(int(count), p) / count
        losses[row["bank"]] = losses.get(row["bank"], 0) + share * row["exposure"] * row["lgd"]
    return {None: sum(losses.values()), **losses}


@pytest.mark.parametrize("seed", range(4))
def test_every_banks_figures_match_a_brute_force(seed):
    table = mixed_table(seed)
    book = read_portfolio(table)
    result = simulate(book, MODEL, levels=[0.99], draws=100_000)
    assert result.expected_loss == pytest.approx(book.expected_loss, rel=1e-12)
    for bank, losses in brute_force(table, seed).items():
        # The brute force's own error is about 0.4% in the deviation and 0.7% in ES.
        figures, worst = result.of_bank(bank), np.sort(losses)[-BRUTE_DRAWS // 100 :]
        assert figures.standard_deviation == pytest.approx(losses.std(), rel=0.02)
        assert figures.levels[0].es == pytest.approx(worst.mean(), rel=0.03)


def test_naming_each_loans_own_borrower_changes_nothing():
    loans = mixed_table(0).drop("borrower", "count")
    named = loans.with_columns(borrower=pl.format("Firm {}", pl.int_range(pl.len())))
    first, second = (simulate(read_portfolio(each), draws=2000) for each in (loans, named))
    assert first.levels == second.levels


def test_a_law_with_two_values_has_narrow_bars_on_them():
    loan = read_portfolio(pl.DataFrame({"exposure": [100.0], "pd": [0.3], "lgd": [1.0]}))
    bars = simulate(loan, draws=2000).distribution.histogram
    middles = np.convolve(bars.edges, [0.5, 0.5], "valid")
    assert middles[np.flatnonzero(bars.probabilities)] == pytest.approx([0, 100], abs=1e-9)
    assert np.diff(bars.edges).max() < 2
