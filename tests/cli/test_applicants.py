"""Duration models, and applicants under all three lending models, on the command line."""

import json
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from tailwatch.demo.applications import applications
from tailwatch.demo.durations import consumer_loans
from tests.lenders import PROBIT, lender

SPEC = {"formula": "~ log(income)", "lower": "weeks_from", "upper": "weeks_to"}
TERMS = {"amount": 5000, "interest_rate": 0.2, "exit": "prepayment", "time_unit": "weeks"}


def test_a_duration_model_is_fitted_and_gives_profits_and_scores(tailwatch):
    consumer_loans(300).write_csv("loans.csv")
    Path("spec.json").write_text(json.dumps(SPEC))
    Path("terms.json").write_text(json.dumps(TERMS))
    assert (
        "Marginal effects"
        in tailwatch("fit duration loans.csv --spec spec.json --out m.json").stdout
    )
    given = " ".join(f"--with {key}={value}" for key, value in TERMS.items())
    fitted = tailwatch(f"fit duration loans.csv --spec spec.json --procedure profit {given} --json")
    scored = json.loads(
        tailwatch("score loans.csv --model m.json --profit terms.json --json").stdout
    )
    assert json.loads(fitted.stdout)["expected_profit"] == pytest.approx(
        sum(row["expected_profit"] for row in scored["rows"]) / 300
    )

    Path("new.csv").write_text("\n\nname,wage,median_time\n=1+1,150000,7\nB,250000,8\n")
    assert "--with columns.income=VALUE" in tailwatch("score new.csv --model m.json", 2).stderr
    tailwatch("score new.csv --model m.json --with columns.income=wage --out s.xlsx")
    header, first, second = openpyxl.load_workbook("s.xlsx").active.rows
    assert [cell.value for cell in header[:4]] == ["row", "name", "wage", "median_time (input)"]
    assert (first[0].value, first[1].value, first[1].data_type) == (4, "=1+1", "s")
    assert first[-1].value > second[-1].value
    Path("new.csv").write_text("\n\nname,wage\nA,150000\nB,\n")
    refusal = tailwatch("score new.csv --model m.json --with columns.income=wage", 2).stderr
    assert 'new.csv: row 5, column "wage": is empty' in refusal


@pytest.mark.parametrize(
    ("kind", "outcome"),
    [
        ("selection-probit", {"outcome": "default ~ x"}),
        ("selection-survival", {"outcome": "days ~ x", "event": "failed"}),
    ],
)
def test_a_selection_model_scores_applicants(tailwatch, kind, outcome):
    table = applications(1500).select(
        "id", "granted", "default", "days", "failed", x="income", z="age"
    )
    table.write_csv("past.csv")
    table.select("id", "x", "z").head(5).write_csv("new.csv")
    Path("spec.json").write_text(json.dumps({"selection": "granted ~ x + z", **outcome}))
    tailwatch(f"fit {kind} past.csv --spec spec.json --out m.json --json")
    assert "PD if rejected" in tailwatch("score new.csv --model m.json --out s.csv").stdout
    rows = pl.read_csv("s.csv")
    assert rows.columns[:5] == ["row", "id", "x", "z", "p_granted"]
    share = rows["p_granted"]
    total = share * rows["pd_if_granted"] + (1 - share) * rows["pd_if_rejected"]
    assert rows["pd"].to_list() == pytest.approx(total.to_list())


def test_a_warning_cites_the_row_of_a_file_with_a_title(tailwatch):
    lender(400).write_csv("past.csv")
    Path("spec.json").write_text(json.dumps(PROBIT))
    tailwatch("fit selection-probit past.csv --spec spec.json --out m.json --json")
    rows = "income,branch,region\n50000,0,east\n51000,1,\n52000,0,west\n"
    Path("new.csv").write_text(f"New applicants\n\n{rows}")
    found = json.loads(tailwatch("score new.csv --model m.json --json").stdout)
    assert [row["row"] for row in found["rows"] if row["pd"] is None] == [5]
    assert "from row 5," in found["warnings"][-1]["message"]
