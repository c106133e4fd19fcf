"""Concentration and Basel's formula against closed forms and published weights."""

import numpy as np
import pytest
from scipy import special

from tailwatch import FactorModel, InputError
from tailwatch.engine.granular import granular_book
from tests import hazard_runs
from tests.books import lognormal_book, portfolio
from tests.exercises import exercise


def test_a_hundred_equal_loans_have_the_known_name_add_on():
    """16 defaults at 99.9% cost 7.2%, and Vasicek's limit is 6.549%."""
    book = portfolio(exposure=[1.0] * 100, pd=0.01, lgd=0.45)
    drivers = exercise({"X": book}, draws=300_000).drivers
    found = drivers.add_ons[0].system
    assert found.name_var.value == pytest.approx(0.651, abs=4 * found.granular_var.se)
    assert found.granular_var.se < 0.01
    assert drivers.factors == "one"
    assert found.sector_var is None
    assert drivers.concentration.name_hhi == pytest.approx(0.01)


def test_two_independent_sectors_gain_what_quadrature_says():
    book = portfolio(sector=["A", "B"], exposure=50.0, pd=0.01, lgd=0.45, count=np.inf)
    model = FactorModel(asset_correlation=0.2, sector_correlation=0.0)
    found = exercise({"X": book}, model=model, draws=50_000).drivers.add_ons[0].system
    factor, threshold = np.linspace(-8, 8, 8001), special.ndtri(0.01)
    first = special.ndtr((threshold + 0.2**0.5 * factor) / 0.8**0.5)
    totals = np.linspace(0.1, 0.2, 201)
    needed = (special.ndtri((totals[:, None] - first).clip(0, 1)) * 0.8**0.5 - threshold) / 0.2**0.5
    density = np.exp(-(factor**2) / 2)
    var = 22.5 * np.interp(0.999, special.ndtr(needed) @ density / density.sum(), totals)
    assert found.one_factor_var == pytest.approx(6.549, abs=5e-4)
    assert found.sector_var.value == pytest.approx(var - 6.549, abs=4 * found.sector_var.se)
    assert found.name_var.value == found.name_var.se == 0


def test_grouping_keeps_each_banks_granular_loss():
    book = lognormal_book(20_000, bank=["X", "Y"] * 10_000)
    binding = FactorModel(sector_correlation=0.5).bind(book)
    grouped = granular_book(binding.book, binding.world, 0.999, random_lgd=False)
    assert grouped.size < 400
    for factor in (1.5, 3.1, 3.8):
        own, rough = (
            each.loss_given(special.ndtr(each.obligors.intercept + each.obligors.slope * factor))
            for each in (binding.book, grouped)
        )
        assert rough == pytest.approx(own, rel=1e-3)


def test_under_a_fitted_model_the_granular_book_is_that_of_a_granular_run():
    rng = np.random.default_rng(1)
    covariates = {"x": rng.normal(size=300), "loan_age": rng.integers(0, 2, 300) * 1.0}
    book = hazard_runs.book(covariates, exposure=rng.lognormal(size=300), lgd=rng.random(300))
    coefficients = {"Intercept": -4.0, "x": 0.5, "loan_age": 0.5}
    model = hazard_runs.typed(formula="~ x + loan_age", age_unit="years", coefficients=coefficients)
    settings = {"model": model, "scenarios": [{"name": "B"}], "random_lgd": {}, "draws": 6000}
    drivers = exercise({"X": book}, **settings).drivers
    plain = exercise({"X": book}, granular=True, seed=2, **settings).scenarios[0].system.highest
    found = drivers.add_ons[0].system.granular_var
    assert found.value == pytest.approx(plain.var, abs=4 * np.hypot(found.se, plain.var_se))
    assert drivers.factors == "fitted"
    assert drivers.basel is None


def test_names_pools_and_shared_borrowers_are_counted():
    tapes = {
        "X": portfolio(
            borrower=["a", "a", None, None],
            exposure=[10.0, 20, 40, 30],
            count=[1, 1, 4, np.inf],
            sector=list("AABB"),
            pd=0.01,
        ),
        "Y": portfolio(borrower=["a", "b"], exposure=[50.0, 50], sector="A", pd=0.01),
    }
    drivers = exercise(tapes, {"X": {"cet1": 80}}, shared_borrowers=True, draws=1000).drivers
    own, system = drivers.bank_concentration["X"], drivers.concentration
    assert own.name_hhi == pytest.approx(0.3**2 + 4 * 0.1**2)
    assert own.sector_hhi == pytest.approx(0.3**2 + 0.7**2)
    assert (own.largest_sector, own.largest_sector_share) == ("B", pytest.approx(0.7))
    assert (own.over_tenth_of_capital, own.over_quarter_of_capital) == (5, 1)
    assert [each.exposure for each in own.largest] == [30, 10]
    assert system.name_hhi == pytest.approx(0.4**2 + 0.25**2 + 4 * 0.05**2)
    assert system.over_tenth_of_capital is None
    (shared,) = drivers.most_shared
    assert (shared.label, shared.exposure, shared.banks) == ("a", 80, ["Y", "X"])


def risk_weights(pd, kind="corporate", **columns):
    book = portfolio(bank=list("abcdef"[: len(pd)]), pd=pd, exposure=100.0, sector="S", **columns)
    basel = exercise({"X": book}, basel_classes={"S": kind}, draws=200).drivers.basel
    return [12.5 * each.whole.capital for each in basel.banks.values()]


@pytest.mark.parametrize(
    ("kind", "weights"),
    [
        ("corporate", [29.65, 92.32, 149.86]),
        ("mortgage", [10.69, 56.40, 148.22]),
        ("qualifying_revolving", [2.71, 17.22, 54.75]),
        ("other_retail", [11.16, 45.77, 66.42]),
    ],
)
def test_risk_weights_are_those_that_basel_prints(kind, weights):
    """Basel II (June 2006), annex 5, at LGD 45%. It has two decimals."""
    assert risk_weights([0.001, 0.01, 0.05], kind, lgd=0.45) == pytest.approx(weights, abs=0.01)


def test_floors_maturities_and_defaults():
    pd, maturity = [0.0, 0.0005, 1.0, 0.01, 0.01, 0.01], [None, 2.5, 2.5, 0.2, 5.0, 30.0]
    zero, floor, failed, short, five, long = risk_weights(pd, maturity=maturity, lgd=0.45)
    assert zero == floor == pytest.approx(19.65, abs=0.01)
    assert failed == 0
    assert five == long
    assert short == pytest.approx(73.28, abs=0.01)


def test_a_sovereign_has_no_floor_and_its_weight_falls_with_its_pd():
    pd = [0.0, 1e-6, 2.93e-6, 1e-5, 0.0003, 0.01]
    weights = risk_weights(pd, "sovereign", lgd=0.45)
    assert weights[0] == 0
    assert weights == sorted(weights)
    assert weights[-2:] == pytest.approx([14.44, 92.32], abs=0.01)  # Basel II, annex 5.


def test_a_class_is_never_guessed_silently():
    tapes = {"X": portfolio(sector=["Homes", "Firms"], exposure=[1.0, 3], pd=0.01)}
    basel = exercise(tapes, basel_classes={"Homes": "mortgage"}, draws=200).drivers.basel
    assert basel.notices[0].startswith("75% of the system's exposure was given no Basel class")
    with pytest.raises(InputError, match="Homes"):
        exercise(tapes, basel_classes={"Home": "mortgage"}, draws=200)
