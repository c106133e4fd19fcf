from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.vector_ar.vecm import VECM

from tailwatch.demo.credit_cycle import CPI, EDF, PRODUCTION, RATE, SPEC
from tailwatch.errors import InputError
from tailwatch.models.var.dynamics import Fixed, macro_law
from tailwatch.models.vecm import fit
from tailwatch.models.vecm.evaluation.signs import sign_tests
from tailwatch.reports.models import procedure_report
from tailwatch.series import parse_period
from tailwatch.series.steps.base import Context
from tailwatch.series.steps.down import FrequencyDown
from tests.credit_forecasts import (
    SERIES,
    disturbed_after,
    foresight,
    run,
    spec_with,
    up_to,
    vintage,
)

DATA = {each.name: each.build(SERIES).series for each in SPEC.variables}
MATRIX = np.column_stack([each.values for each in DATA.values()])
TERMS = {"none": "n", "restricted-constant": "ci", "constant": "co", "restricted-trend": "coli"}
# Both sides are exact, but statsmodels forms moment matrices of nearly collinear levels.
ROUNDING = 1e-6


def at(origin, spec=SPEC, series=SERIES, **options):
    result = run("evaluation", spec, series, first_origin=origin, last_origin=origin, **options)
    return {kind: each[0] for kind, each in result.forecasts.items()}


@pytest.mark.parametrize(("terms", "theirs"), [*TERMS.items(), ("trend", "colo")])
def test_errors_are_those_of_a_plain_loop_over_statsmodels(terms, theirs):
    spec = spec_with(lags=[1, 2], rank=2, deterministic=terms)
    result = run("evaluation", spec, first_origin="2024-12", horizon=3)
    errors = {"endogenous": [], "ar1": [], "random-walk": []}
    for known in range(108, 118):
        past, outcome = MATRIX[:known, 0], MATRIX[known + 2, 0]
        model = VECM(MATRIX[:known], k_ar_diff=2, coint_rank=2, deterministic=theirs).fit()
        line = np.poly1d(np.polyfit(past[:-1], past[1:], 1))
        errors["endogenous"].append(model.predict(3)[2, 0] - outcome)
        errors["ar1"].append(line(line(line(past[-1]))) - outcome)
        errors["random-walk"].append(past[-1] - outcome)
    score = result.horizons[2]
    assert [each.forecasts for each in result.horizons] == [12, 11, 10]
    assert score.standard_deviation == pytest.approx(MATRIX[110:, 0].std())
    for kind, own in errors.items():
        assert score.rmse[kind] == pytest.approx(np.sqrt(np.mean(np.square(own))), abs=ROUNDING)


@pytest.mark.parametrize("reading", ["imposed", "conditional"])
@pytest.mark.parametrize("rank", [0, 1, 4])
def test_each_kind_is_what_the_model_fitted_then_would_have_said(reading, rank):
    """One month of the CPI is missing just before the origin, as October 2025 is in the US."""
    spec = spec_with(rank=rank, deterministic="trend", leave_out=["2019-03"], first="2016-11")
    cpi = SERIES[CPI]
    series = SERIES | {CPI: replace(cpi, values=np.where(np.arange(120) == 93, np.nan, cpi.values))}
    found = at("2023-12", spec, series, horizon=9, reading=reading)
    system = fit(spec, up_to("2023-12", series)).macro
    start = parse_period(system.frequency, "2024-01")
    kinds = {"endogenous": [], "semi-endogenous": ["Bill rate"], "conditional": spec.names[1:]}
    for kind, names in kinds.items():
        cells = {
            (name, start + ahead): Fixed(DATA[name].values[96 + ahead], reading)
            for name in names
            for ahead in range(9)
        }
        law = macro_law(system, start, 9, cells)
        assert found[kind] == pytest.approx(law.centre("EDF", law.horizon), abs=ROUNDING)


@pytest.mark.parametrize(
    "step",
    [
        None,
        {"method": "smooth"},
        {"method": "repeat"},
        {"method": "interpolate", "position": "middle"},
    ],
)
@pytest.mark.parametrize("origin", ["2023-10", "2023-12"])
def test_nothing_after_the_origin_reaches_a_true_forecast(step, origin):
    spec, series = SPEC, SERIES
    if step:
        quarterly = FrequencyDown(method="mean").apply(SERIES[PRODUCTION], Context({}))
        steps = [{"kind": "frequency-up", "to": "monthly", **step}, {"kind": "log"}]
        raised = {"name": "Production", "source": PRODUCTION, "steps": steps}
        spec = spec_with(variables=[*SPEC.variables[:3], raised])
        series = SERIES | {PRODUCTION: quarterly}
    paths = {RATE: {"2023": 3, "2024": 2}, "growth": {"2023": 2, "2024": 2}}
    options = {"horizon": 6, "columns": {CPI: "growth"}, "growth": {CPI: "yearly"}}
    options["official"] = [vintage("2023-05-17", **paths)]
    plain = at(origin, spec, series, **options)
    options["official"].append(vintage("2024-01-01", **{RATE: {"2024": 9}}))
    changed = at(origin, spec, disturbed_after(origin, series), **options)
    for kind in "endogenous", "official", "ar1", "random-walk":
        assert changed[kind] == pytest.approx(plain[kind], abs=1e-10)
    assert changed["conditional"] != pytest.approx(plain["conditional"], abs=0.01)


def test_an_official_forecast_with_foresight_does_as_well_as_the_outcomes():
    official = [foresight("2024-06"), foresight("2023-12")]
    result = run("evaluation", horizon=6, official=official)
    assert result.origins[0] == "2023-12"
    assert result.vintages[5:7] == ["2023-12-31", "2024-06-30"]
    assert any("left out for every kind" in each for each in result.notices)
    for score in result.horizons:
        assert score.rmse["official"] == pytest.approx(score.rmse["conditional"])
    assert result.horizons[5].rmse["official"] != result.horizons[5].rmse["endogenous"]
    report = procedure_report("vecm", "evaluation", result)
    assert len(report.sections[-1].table.rows) == 6 * len(result.origins)


def test_a_naive_win_is_said_first_and_only_when_it_is_one():
    rng = np.random.default_rng(1)
    walks = {
        name: replace(each, values=np.exp(rng.normal(0, 0.05, 120).cumsum()))
        for name, each in SERIES.items()
    }
    lost = run("evaluation", series=walks, horizon=6)
    assert lost.naive_wins
    assert "the random walk at every horizon" in lost.warnings[0].message
    assert procedure_report("vecm", "evaluation", lost).key_figures[0].value != "The model"
    leading = np.roll(walks[PRODUCTION].values, 1) * np.exp(rng.normal(0, 0.005, 120))
    won = run("evaluation", series=walks | {EDF: replace(walks[EDF], values=leading)}, horizon=1)
    assert not won.naive_wins
    assert won.warnings[0].code == "given_outcomes"
    assert won.horizons[0].signs["endogenous"].p_value < 0.001


def test_errors_can_be_those_of_the_rate():
    result = run("evaluation", first_origin="2024-12", horizon=1, errors_in="rate")
    moves = np.diff(SERIES[EDF].values[107:])
    assert result.horizons[0].rmse["random-walk"] == pytest.approx(np.sqrt(np.mean(moves**2)))


def test_the_sign_test_is_binomial_without_overlap_and_keeps_its_size_with_it():
    actual = np.array([1, -1, 1, 1, 0, np.nan, -1, 1.0])
    (test,) = sign_tests(np.array([[1, -1, 1, -1, 1, 1, -1, 1.0]]), actual, np.arange(8), 1)
    assert (test.changes, test.right) == (6, 5)
    assert test.p_value == pytest.approx(stats.binomtest(5, 6, alternative="greater").pvalue)
    walks = np.random.default_rng(2).normal(size=(300, 2, 132)).cumsum(axis=2)
    tests = [
        sign_tests(forecast[None], actual, np.arange(120), 12)[0]
        for forecast, actual in walks[..., 12:] - walks[..., :-12]
    ]
    assert np.mean([each.p_value < 0.05 for each in tests]) <= 0.05
    # Counting the overlapping forecasts as separate would find skill in noise far too often.
    assert np.mean([stats.binom.sf(each.right - 1, 120, 0.5) < 0.05 for each in tests]) > 0.15


def test_origins_without_a_fit_are_dropped_for_every_kind():
    rate = SERIES[RATE]
    pegged = replace(rate, values=np.where(np.arange(120) < 70, 3.0, rate.values))
    result = run("evaluation", series=SERIES | {RATE: pegged}, horizon=2)
    assert result.origins[0] > "2021-10"
    assert {len(each) for each in result.forecasts.values()} == {len(result.origins)}
    assert "refit_failed" in [each.code for each in result.warnings]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_origin": "2017-01"}, "earliest origin is 2018-11"),
        ({"first_origin": "2025-12"}, "There is no origin"),
        ({"first_origin": "2025-06"}, "No origin has an outcome at horizon 7"),
        ({"first_origin": "2020Q1"}, "not a period of monthly data"),
        ({"rate": "EDF"}, 'no macro variable "EDF"'),
        ({"official": [vintage(**{RATE: {"2024": 1}})]}, "when the official forecast was publ"),
        ({"official": [vintage("2026-01-05", **{RATE: {"2026": 1}})]}, "At no origin"),
        (
            {"official": [vintage("2023-12-20", **{RATE: {"2024": 1}, CPI: {"2024": 2}})]},
            "forecast of 2023-12-20.*whether the path is growth",
        ),
    ],
)
def test_what_cannot_be_evaluated_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        run("evaluation", **options)


def test_the_search_finds_a_planted_lag_and_scores_it_as_an_evaluation_does():
    rng = np.random.default_rng(3)
    changes = rng.normal(0, 0.02, (120, 4))
    changes[3:, 0] += 2 * changes[:-3, 2]
    levels = np.exp(changes.cumsum(axis=0)).T
    series = {n: replace(s, values=v) for (n, s), v in zip(SERIES.items(), levels, strict=True)}
    found = run("lags", spec_with(rank=0), series, longest=4, horizon=2)
    assert found.best == spec_with(rank=0, lags=found.candidates[0].lags)
    # A spare lag may win by chance, but all eight sets with the planted one beat all without.
    assert [3 in each.lags for each in found.candidates] == [True] * 8 + [False] * 9
    assert found.warnings[0].code == "selection"
    alone = run("evaluation", found.best, series, horizon=2, first_origin=found.origins[0])
    assert found.candidates[0].rmse == pytest.approx([s.rmse["endogenous"] for s in alone.horizons])
    assert procedure_report("vecm", "lags", found).key_figures[1].value == "1, 2, 5, 6"


def test_all_candidates_start_where_the_longest_can():
    found = run("lags", longest=13, subsets=False, horizon=1)
    # 13 lags need 14 months before the first row, and 4 × 13 + 1 + 8 + 3 rows.
    assert found.origins[0] == SERIES[EDF].periods[14 + 64 - 1]
