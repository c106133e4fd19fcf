import json
from pathlib import Path

import openpyxl
import pytest

from tests import economies


@pytest.fixture
def fitted(tailwatch):
    Path("economy.csv").write_text(economies.as_csv(economies.economy()))
    Path("spec.json").write_text(
        '{"rates": ["retail", "building"], "macro": ["gdp", "rate"], "lags": 2}'
    )
    Path("book.csv").write_text("bank,sector,exposure,count\nA,retail,100,inf\nB,building,50,inf\n")
    Path("slump.csv").write_text("period,gdp\n2025Q1,-3\n2025Q2,-2\n")
    tailwatch("fit sector-macro economy.csv --spec spec.json --out model.json")
    return tailwatch


def test_simulate_under_one_scenario_has_the_shape_of_any_simulation(fitted):
    plain = json.loads(fitted("simulate tape.csv --json").stdout)
    calm, slump = (
        json.loads(fitted(f"simulate book.csv --model model.json {flag} --json").stdout)
        for flag in ("", "--scenario slump.csv")
    )
    assert set(plain) <= set(slump)
    assert set(plain["levels"][0]) == set(slump["banks"]["A"]["levels"][0])
    assert slump["expected_loss"] > 1.5 * calm["expected_loss"]
    assert (slump["scenario"], len(slump["periods"])) == ("slump", 4)


def test_stress_prints_the_comparison_and_writes_a_workbook(fitted):
    units = ("growth_in=percent", "growth_over=period", "rate_in=percent")
    presets = " ".join(f"--preset-set {each}" for each in units)
    scenarios = f"--presets {presets} --scenario slump.csv"
    run = fitted(f"stress book.csv --model model.json {scenarios} --draws 2000 --out s.xlsx")
    assert "Extreme GDP and rate shock" in run.stdout
    assert "Warning: slump:" in run.stderr
    losses = openpyxl.load_workbook("s.xlsx").worksheets[1]
    assert [row[0] for row in losses.iter_rows(min_row=2, values_only=True)][::7] == [
        "Baseline",
        "slump",
    ]


def test_a_table_of_paths_becomes_a_scenario_that_gives_the_same_paths(fitted):
    fitted("scenario slump.csv --save slump.json")
    first, second = (
        fitted(f"scenario {file} --model model.json --json").stdout
        for file in ("slump.csv", "slump.json")
    )
    assert first == second
    assert json.loads(first)["variables"]["gdp"]["fan"]["mean"][:2] == [-3, -2]


def test_describe_gives_the_models_page(fitted):
    assert "How many lags" in fitted("describe model.json").stdout
    sections = json.loads(fitted("describe model.json --part Forecast --json").stdout)["sections"]
    assert [each["title"] for each in sections] == ["The economy", "The sectors' rates"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate tape.csv --scenario slump.csv", "need a --model"),
        ("simulate tape.csv --model model.json", "set sectors.Energy to one of: retail, building"),
        ("simulate book.csv --model spec.json", "unknown key"),
        ("stress book.csv --model model.json", "give --scenario"),
        ("stress book.csv --model model.json --presets", "With --preset-set, set growth_in"),
        ("stress book.csv --model model.json --baseline --out model.json", "would overwrite"),
        ("stress book.csv --model model.json --baseline --bank C", 'no bank "C"'),
    ],
)
def test_bad_input_is_named(fitted, line, message):
    assert message in fitted(line, code=2).stderr
