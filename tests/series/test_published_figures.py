"""Series derived from FRED's files, against the Federal Reserve's 2026 stress test history."""

import csv

import numpy as np
import pytest

from tailwatch.intake.series import read_series
from tailwatch.intake.table import Source
from tailwatch.series import Recipe, Series, align, derive
from tests.shared_files import shared_file

MEAN = {"kind": "frequency-down", "method": "mean"}
ANNUALISED = {"kind": "growth", "over": "annualised"}
# The history is published to one decimal.
ROUNDING = 0.05 + 1e-9


def derived(file, source, *steps, **others):
    inputs = read_series(Source(shared_file(f"data/series/{file}"))).series | others
    return derive(Recipe(source=source, steps=steps), inputs, name="derived")


def rows(path):
    return list(csv.DictReader(shared_file(path).read_text().splitlines()))


@pytest.mark.parametrize(
    ("name", "steps", "column", "last", "tolerance"),
    [
        # FRED's file is a later vintage, in which 2025 has been revised.
        ("GDPC1", [ANNUALISED], "Real GDP growth", "2024Q4", ROUNDING),
        # Seasonal factors are revised for five years back, each February.
        ("CPIAUCSL", [MEAN, ANNUALISED], "CPI inflation rate", "2020Q4", ROUNDING),
        # The months that we average were themselves rounded to one decimal.
        ("UNRATE", [MEAN], "Unemployment rate", "2020Q4", 2 * ROUNDING),
    ],
)
def test_against_the_federal_reserve(name, steps, column, last, tolerance):
    history = rows("data/scenarios/2026_Final_Historic_Domestic.csv")
    published = Series.of("", {row["Date"].replace(" ", ""): float(row[column]) for row in history})
    panel = align([derived(f"{name}.csv", name, *steps).series, published.between(last=last)])
    assert (panel.periods[0], panel.periods[-1]) == ("1976Q1", last)
    assert np.abs(panel.values[:, 0] - panel.values[:, 1]).max() <= tolerance


def test_the_month_without_a_survey_leaves_its_quarter_empty():
    result = derived("UNRATE.csv", "UNRATE", MEAN)
    assert result.series.to_dict()["2025Q4"] is None
    assert "2025Q4" in result.notices[0]


def test_a_rare_industry_has_a_default_rate_for_the_whole_file():
    firms = Series.of("firms", {str(year): 500 for year in range(2005, 2026)})
    step = {"kind": "default-rate", "firms": "firms", "missing": "zero"}
    rate = derived("flanders_bankruptcies.csv", "bankruptcies.B", step, firms=firms).series
    raw = rows("data/series/flanders_bankruptcies.csv")
    count = sum(
        int(r["bankruptcies"]) for r in raw if r["nace_section"] == "B" and r["month"] < "2025-10"
    )
    assert (rate.span, rate.observations) == (("2005Q1", "2025Q3"), 83)
    assert rate.values.sum() == pytest.approx(count / 500)
