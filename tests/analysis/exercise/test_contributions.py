"""Contributions against enumeration, closed forms, and the scatter over seeds."""

import itertools

import numpy as np
import polars as pl
import pytest
from scipy import special

from tailwatch import FactorModel, InputError
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.analysis.exercise.why.query import FIGURES, ContributionQuery, contributions
from tests import hazard_runs
from tests.books import lognormal_book, portfolio
from tests.exercises import inputs

RHO = 0.2


def run(*arguments, threads=1, **settings):
    return run_exercise(inputs(*arguments, **settings), threads=threads)


def page(output, **asked):
    query = ContributionQuery(**{"limit": 1000, **asked})
    return contributions(output.result, output.tables.__getitem__, query)


def by_label(output, **asked):
    return {each.label: each for each in page(output, **asked).items}


def given(pd, factor):
    return special.ndtr((special.ndtri(pd) + np.sqrt(RHO) * factor) / np.sqrt(1 - RHO))


def enumerated(loss, pd, level):
    """Each name's part in ES and in VaR, from every set of defaults and quadrature."""
    factor, weight = np.polynomial.hermite_e.hermegauss(80)
    failed = np.array(list(itertools.product([0, 1], repeat=len(pd))))
    p = given(pd, factor[:, None, None])
    chance = weight @ np.where(failed, p, 1 - p).prod(axis=2) / weight.sum()
    total = failed @ loss
    var = min(x for x in np.unique(total) if chance[total > x].sum() <= 1 - level)
    at, above = chance * (total == var), chance * (total > var)
    at_var = at @ failed * loss / at.sum()
    return (above @ failed * loss + (1 - level - above.sum()) * at_var) / (1 - level), at_var


def assert_adds_up(output):
    result = output.result
    assert not result.drivers.warnings
    for scenario in result.scenarios:
        for bank, by in itertools.product([None, *scenario.banks], result.drivers.columns):
            found = page(output, scenario=scenario.scenario, bank=bank, by=by, limit=7)
            rows = [*found.items, *filter(None, [found.others])]
            assert sum(each.exposure for each in rows) == pytest.approx(found.whole.exposure)
            for name in FIGURES:
                total = sum(getattr(each, name).value for each in rows)
                assert total == pytest.approx(getattr(found.whole, name).value, rel=1e-9)


def test_a_small_system_matches_enumeration():
    names, pd = list("abcdefgh"), np.array([0.02, 0.05, 0.01, 0.03, 0.08, 0.0004, 1.0, 0.04])
    held = {"X": np.array([3.0, 1, 4, 2, 0, 40, 2, 0]), "Y": np.array([2.0, 0, 0, 1, 3, 0, 0, 5])}
    tapes = {
        bank: portfolio(borrower=np.array(names)[own > 0], exposure=own[own > 0], pd=pd[own > 0])
        for bank, own in held.items()
    }
    output = run(tapes, levels=[0.99], draws=200_000, shared_borrowers=True)
    assert_adds_up(output)
    for bank, loss in {None: held["X"] + held["Y"], **held}.items():
        found = by_label(output, by="borrower", bank=bank)
        doubt = page(output, bank=bank).whole.var.se
        for name, size, p, es, var in zip(
            names, loss, pd, *enumerated(loss, pd, 0.99), strict=True
        ):
            if size:
                own = found[name]
                assert own.expected_loss.value == pytest.approx(size * p)
                assert own.es.value == pytest.approx(es, abs=4 * own.es.se + 1e-9)
                assert own.var.value == pytest.approx(var, abs=4 * own.var.se + 1e-9)
                assert own.es.se < 0.02 * size
                # Near a step of the law VaR itself is in doubt, and its parts with it.
                assert own.var.se < 0.02 * size + 2 * doubt


def test_sector_totals_match_vasicek():
    pd, exposure = np.array([0.002, 0.01, 0.06]), np.array([500.0, 300, 100])
    book = portfolio(sector=list("ABC"), pd=pd, exposure=exposure, count=np.inf)
    found = by_label(run({"X": book}, draws=50_000))
    beyond = special.ndtri(1 - 0.001 * (np.arange(20_000) + 0.5) / 20_000)
    es, var = given(pd, beyond[:, None]).mean(axis=0), given(pd, special.ndtri(0.999))
    for at, own in enumerate(found[name] for name in "ABC"):
        assert own.es.value == pytest.approx(exposure[at] * es[at], abs=4 * own.es.se)
        # Smoothing over a curved loss leaves a bias, which stays below a part in 1,000.
        assert own.var.value == pytest.approx(exposure[at] * var[at], rel=1e-3, abs=4 * own.var.se)
        assert own.es.se < 0.005 * own.es.value


def test_errors_match_the_scatter_over_seeds():
    tapes = {"X": lognormal_book(150, 1), "Y": lognormal_book(60, 2)}
    model = FactorModel(asset_correlation=RHO, sector_correlation=0.5)
    asked = [{"by": "bank"}, {"by": "sector"}, {"bank": "Y"}, {"by": "borrower", "limit": 8}]
    found = []
    for seed in range(25):
        output = run(tapes, model=model, draws=4000, seed=seed, levels=[0.99])
        items = [item for each in asked for item in page(output, sort="exposure", **each).items]
        found.append([[(e.es.value, e.es.se), (e.var.value, e.var.se)] for e in items])
    value, se = np.moveaxis(found, -1, 0)
    ratio = value.std(axis=0, ddof=1) / np.sqrt(np.square(se).mean(axis=0))
    # From 25 seeds, one scatter is known to 14%, and the mean of 16 to about 5%.
    assert ratio.min() > 0.5
    assert ratio.max() < 1.55
    assert ratio.mean(axis=0) == pytest.approx(1, abs=0.17)


def mixed_tapes():
    rng = np.random.default_rng(3)

    def tape():
        x, exposure = rng.normal(size=30), rng.lognormal(0, 0.7, 30)
        x[[0, 26]], exposure[[0, 26]] = -14, (40, 150)  # A large, safe name, and a pool of such.
        x[2] = x[1]
        return hazard_runs.book(
            {"x": x, "loan_age": np.append([1.0] * 3, rng.integers(0, 8, 27) / 4)},
            borrower=[None, "twice", "twice", *[None] * 27],
            exposure=exposure,
            count=[1] * 26 + [3, 50, np.inf, np.inf],
            sector=["A"] * 3 + rng.choice(["A", "B"], 27).tolist(),
            rating=["P", "Q", "R"] * 10,
            lgd=rng.uniform(0.2, 0.8, 30),
        )

    return {"X": tape(), "Y": tape()}


def test_everything_at_once_adds_up_whatever_the_threads():
    model = hazard_runs.typed(
        formula="~ x + loan_age",
        link="logit",
        segment="sector",
        age_unit="years",
        coefficients={"Intercept": -4.0, "x": 0.3, "loan_age": 0.5},
        variance={"A": 0.04, "B": 0.25},
    )
    scenarios = [{"name": "Baseline"}, {"name": "Dear", "lgd": {"A": 0.9}}]
    settings = {"draws": 4000, "random_lgd": {}, "shared_borrowers": False, "horizon": 3}
    one, three = (
        run(mixed_tapes(), None, model, scenarios, threads=threads, **settings)
        for threads in (1, 3)
    )
    assert_adds_up(one)
    assert one.result.drivers == three.result.drivers
    assert all(table.equals(three.tables[name]) for name, table in one.tables.items())


def test_where_var_is_the_certain_loss_es_is_exact():
    book = portfolio(id=list("abc"), exposure=[10.0, 20, 5], pd=[0.001, 0.002, 1.0])
    output = run({"X": book}, levels=[0.9])
    assert_adds_up(output)
    found = by_label(output, by="borrower")
    assert [found[name].es.value for name in "abc"] == pytest.approx([0.1, 0.4, 5])
    assert found["a"].es.se == 0


def test_a_borrower_that_was_never_seen_to_fail_gets_no_confident_zero():
    book = portfolio(
        id=["all", "rare", "never"], exposure=[1e3, 1, 1], pd=[0.02, 1e-9, 0], count=[np.inf, 1, 1]
    )
    output = run({"X": book}, draws=2000)
    found = by_label(output, by="borrower")
    assert found["rare"].es.value == 0 < found["rare"].es.se
    assert found["never"].es.se == 0
    assert "no default was seen" in page(output, by="borrower").notices[0]


def test_a_borrowers_loans_share_its_contribution_by_their_losses():
    book = portfolio(
        borrower=["a", "a", "b"],
        rating=list("PQR"),
        exposure=[2.0, 3, 4],
        lgd=[0.9, 0.2, 1],
        pd=0.05,
    )
    found = by_label(run({"X": book}), by="rating")
    assert found["P"].es.value == pytest.approx(3 * found["Q"].es.value)


def test_columns_are_banded_or_capped_and_pages_follow_on():
    book = lognormal_book(300, town=[f"T{number % 150}" for number in range(300)])
    size = pl.Series("size", [None, *range(1, 300)], pl.Float64)
    output = run({"X": type(book)(book.table.with_columns(size))}, draws=2000)
    assert_adds_up(output)
    assert page(output, by="town").total == 101
    bands = by_label(output, by="size")
    assert bands["Under 30"].exposure == pytest.approx(book.table["exposure"][1:30].sum())
    assert bands["(not given)"].exposure == book.table["exposure"][0]

    every = page(output, by="borrower", sector="B")
    assert every.total == (book.table["sector"] == "B").sum()
    assert sum(each.es.value for each in every.items) == pytest.approx(every.whole.es.value)
    assert page(output, by="borrower", sector="B", offset=5, limit=5).items == every.items[5:10]
    assert page(output, offset=50).items == []
    for wrong in ({"by": "twon"}, {"bank": "Z"}, {"scenario": "Z"}, {"sector": "B"}):
        with pytest.raises(InputError):
            page(output, **wrong)


def test_a_long_book_with_shared_borrowers_adds_up():
    # Long enough for screened worlds, and for the replay and Basel to work in several pieces.
    loans = 20_000
    names = [str(each) if each % 7 else None for each in range(loans + 500)]
    tapes = {
        "X": lognormal_book(loans, 1, borrower=names[:loans], pd=0.01),
        "Y": lognormal_book(loans, 2, borrower=[*names[loans:], *names[:500], *[None] * 19_000]),
    }
    output = run(tapes, draws=1000, shared_borrowers=True)
    assert_adds_up(output)
    drivers = output.result.drivers
    assert drivers.concentration.shared_borrowers == sum(map(bool, names[:500]))
    assert page(output, by="borrower", bank="Y").total == loans
    exposure = sum(each.exposure for each in tapes.values())
    assert drivers.basel.system.whole.exposure == pytest.approx(exposure, rel=1e-12)


def test_a_few_numbers_stand_for_themselves():
    book = portfolio(exposure=[1.0, 2, 4, 8, 16], pd=0.01, maturity=[3.0, 1, None, 3, 2.5])
    found = by_label(run({"X": book}, draws=500), by="maturity")
    exposures = {label: each.exposure for label, each in found.items()}
    assert exposures == {"1": 2, "2.5": 16, "3": 9, "(not given)": 4}
