import numpy as np
import pytest

from tailwatch import InputError
from tailwatch.analysis.portfolio_summary import break_down, summarise
from tests.books import portfolio

BOOK = portfolio(
    id=["a", "b", "c", None, "e", "f"],
    borrower=["X", "X", None, None, None, None],
    sector=["S", "S", "T", None, "T", "U"],
    rating=["B", "B", "A", "A", "C", "C"],
    exposure=[30, 40, 50, 60, 500, 1000],
    pd=[0.1, 0.1, 0.01, 0.01, 0.2, 0.2],
    lgd=0.5,
    count=[1, 1, 1, 1, 25, np.inf],
)


def test_totals_and_largest_names():
    summary = summarise(BOOK)
    assert (summary.rows, summary.borrowers, summary.sector_totals) == (6, 28, 1)
    assert summary.expected_loss == pytest.approx((7 + 1.1 + 300) / 2)
    names = [(name.label, name.exposure, name.rows) for name in summary.largest_names]
    assert names == [("X", 70, 2), ("row 5", 60, 1), ("c", 50, 1)]


def test_a_breakdown_loses_no_exposure():
    sectors = break_down(BOOK, "sector", most=2)
    assert [(group.label, group.exposure) for group in sectors.groups] == [("U", 1000), ("T", 550)]
    assert (sectors.rest.label, sectors.rest.exposure, sectors.rest.rows) == ("2 others", 130, 3)
    assert [group.label for group in break_down(BOOK, "rating").groups] == ["A", "B", "C"]


def test_a_bare_portfolio_has_no_expected_loss():
    summary = summarise(portfolio(exposure=[1, 2]))
    assert (summary.expected_loss, summary.mean_pd, summary.borrowers) == (None, None, 2)


def test_an_unknown_column_is_named():
    with pytest.raises(InputError, match='did you mean "rating"'):
        break_down(BOOK, "ratng")
