from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.vector_ar.vecm import VECM

from tailwatch.demo.credit_cycle import CPI, EDF, PRODUCTION, RATE, SPEC
from tailwatch.errors import InputError
from tailwatch.reports.models import procedure_report
from tailwatch.series import Frequency, Series
from tailwatch.series.periods import first_days
from tests.credit_forecasts import SERIES, run, spec_with, vintage

LATEST = {name: each.values[-1] for name, each in SERIES.items()}
QUARTERS = [f"2026Q{each}" for each in range(1, 5)]
PATHS = {
    RATE: dict(zip(QUARTERS, LATEST[RATE] + np.array([0.2, 0.5, 1, 1]), strict=True)),
    CPI: {"2026": 1.01 * LATEST[CPI]},
    PRODUCTION: {f"2026-{month:02}": LATEST[PRODUCTION] for month in range(1, 13)},
}


def given(paths=PATHS, **options):
    return run("forecast", horizon=12, official=[vintage(**paths)], **options)


def test_the_endogenous_fan_is_statsmodels_and_the_rate_is_lognormal():
    matrix = np.column_stack([each.build(SERIES).series.values for each in SPEC.variables])
    model = VECM(matrix, k_ar_diff=2, coint_rank=1, deterministic="co").fit()
    centre, _, high = (each[:, 0] for each in model.predict(12, alpha=0.05))
    (found,) = run("forecast", spec_with(lags=[1, 2]), horizon=12).kinds.values()
    # statsmodels divides by all 117 periods, and Tailwatch by those less 10 coefficients.
    spread = (high - centre) / 1.959964 * np.sqrt(117 / 107)
    rate = found.default_rate
    assert rate.at(0.5) == pytest.approx(np.exp(centre), rel=1e-6)
    assert rate.at(0.975) == pytest.approx(np.exp(centre + 1.959964 * spread), rel=1e-6)
    assert rate.mean == pytest.approx(np.exp(centre + spread**2 / 2), rel=1e-6)


@pytest.mark.parametrize("reading", ["imposed", "conditional"])
def test_paths_keep_their_averages_before_the_logarithm(reading):
    result = given(reading=reading)
    free, semi, conditional = (each.variables for each in result.kinds.values())
    for each in semi, conditional:
        quarters = np.reshape(each["Bill rate"].at(0.975), (4, 3)).mean(axis=1)
        assert quarters == pytest.approx(list(PATHS[RATE].values()), abs=1e-10)
    assert np.exp(conditional["CPI"].mean).mean() == pytest.approx(PATHS[CPI]["2026"], rel=1e-12)
    assert semi["CPI"].at(0.975)[0] > semi["CPI"].mean[0]
    unmoved = conditional["EDF"].mean[0] == pytest.approx(free["EDF"].mean[0], abs=1e-9)
    assert unmoved == (reading == "imposed")
    assert not [each for each in result.warnings if each.code.startswith("path")]
    assert procedure_report("vecm", "forecast", result).key_figures[-1].value.lower() == reading


@pytest.mark.parametrize("over", ["period", "annualised", "yearly"])
def test_growth_is_compounded_on_the_quarters_averages(over):
    growth = {"inflation": dict.fromkeys(QUARTERS, 2.0)}
    result = given(growth, columns={CPI: "inflation"}, growth={CPI: over})
    before = SERIES[CPI].values[-12:].reshape(4, 3).mean(axis=1)
    steps = np.arange(1, 5) / (4 if over == "annualised" else 1)
    expected = 1.02 * before if over == "yearly" else before[-1] * 1.02**steps
    found = np.exp(result.kinds["conditional"].given["CPI"]).reshape(4, 3).mean(axis=1)
    assert found == pytest.approx(expected)
    assert result.warnings[0].code == "path_lacking"


def test_a_daily_source_follows_a_quarterly_path():
    starts = first_days(Frequency.MONTHLY, SERIES[RATE].ordinals[0] + np.arange(121))
    days, values = np.arange(starts[0], starts[-1]), SERIES[RATE].values.repeat(np.diff(starts))
    steps = [{"kind": "frequency-down", "to": "monthly", "method": "mean"}]
    variables = list(SPEC.variables)
    variables[1] = {"name": "Bill rate", "source": RATE, "steps": steps}
    daily = SERIES | {RATE: Series(RATE, Frequency.DAILY, days, values)}
    found = given(spec=spec_with(variables=variables), series=daily).kinds["semi-endogenous"]
    monthly = given().kinds["semi-endogenous"]
    assert found.given["Bill rate"] == pytest.approx(monthly.given["Bill rate"])


def test_growth_taken_for_a_level_is_warned_of():
    assert (
        given(PATHS | {CPI: dict.fromkeys(PATHS[PRODUCTION], 2.0)}).warnings[0].code == "path_jump"
    )


def test_a_measure_that_cannot_be_read_is_shown_as_modelled():
    result = run(
        "forecast",
        series=SERIES | {EDF: replace(SERIES[EDF], unit=None, values=SERIES[EDF].values / 100)},
    )
    assert result.kinds["endogenous"].default_rate is None
    assert "per cent or a fraction" in result.notices[0]
    assert "%" not in procedure_report("vecm", "forecast", result).key_figures[0].value


@pytest.mark.parametrize(
    ("paths", "options", "message"),
    [
        ({"other": {"2026": 1}}, {}, f'continues "{RATE}"'),
        ({RATE: {"2025": 1}}, {}, "no value in the 12 months"),
        (PATHS, {"columns": {"CPI": CPI}}, f'did you mean "{CPI}"'),
        (PATHS, {"columns": {CPI: "KPI"}}, 'has no series "KPI"'),
        ({CPI: {"2026Q3": 2, "2026Q4": 2}}, {"growth": {CPI: "period"}}, "only up to 2025Q4"),
        ({CPI: {"2026": -100}}, {"growth": {CPI: "period"}}, "so it is not growth"),
        ({CPI: {"2026": -1}}, {}, "whether the path is growth"),
    ],
)
def test_paths_that_cannot_be_used_are_refused(paths, options, message):
    with pytest.raises(InputError, match=message):
        given(paths, **options)
