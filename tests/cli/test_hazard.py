import json
import sys
from pathlib import Path

import polars as pl
import pytest

from tailwatch.cli.main import main
from tailwatch.models.fitting import read_fitted
from tests.panels import LEAST, panel, quarter
from tests.shared_files import shared_file


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    panel().write_csv("panel.csv")

    def run(command, *more, spec=None):
        Path("spec.json").write_text(json.dumps(spec))
        flags = ["--spec", "spec.json"] if spec else []
        monkeypatch.setattr(sys, "argv", ["tailwatch", *command.split(), *map(str, more), *flags])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_a_panel_and_a_series_go_to_a_model_and_to_scores(run):
    Path("gdp.csv").write_text(
        "period,gdp\n" + "".join(f"{quarter(t)},{t % 5}\n" for t in range(-2, 16))
    )
    Path("path.csv").write_text("period,gdp\n2004Q1,1\n2004Q2,2\n2004Q3,4\n")
    Path("book.csv").write_text("id,sector,exposure,risk\n007,A,100,0.5\n008,B,300,-1\n")
    spec = LEAST | {
        "macro": [{"name": "change", "source": "gdp", "steps": [{"kind": "difference"}]}]
    }
    code, out, _ = run("fit hazard panel.csv gdp.csv --json --out model.json", spec=spec)
    printed = json.loads(out)
    assert (code, printed["observations"], printed["converged"]) == (0, 1920, True)
    assert list(printed["coefficients"]) == [
        "Intercept",
        "x",
        "change.l1",
        "variance[A]",
        "variance[B]",
    ]
    assert read_fitted("model.json").model_dump(mode="json") == printed

    score = "score book.csv --model model.json"
    assert "--with columns.x=VALUE" in run(score)[2]
    assert "--with macro_beyond_data" in run(f"{score} --with columns.x=risk")[2]
    score += " --with columns.x=risk --series path.csv"
    result = json.loads(run(f"{score} --json --out scores.csv")[1])
    slope = printed["coefficients"]["change.l1"]["estimate"]
    assert result["period_shift"] == pytest.approx([slope * each for each in (-4, 1, 1, 2)])
    assert [row["id"] for row in result["rows"]] == ["007", "008"]
    pds = [row["one_year_pd"] for row in result["rows"]]
    assert pl.read_csv("scores.csv")["one_year_pd"].to_list() == pds
    assert f"{25 * pds[0] + 75 * pds[1]:.4g}" in run(score)[1]


@pytest.mark.parametrize(
    ("flags", "code", "text"),
    [
        ("", 0, "Asset correlation"),
        ("--procedure variants", 0, "Variances by segment against one variance"),
        ("--procedure out-of-time --with last=2002Q1", 0, "Up to 2002Q1"),
        ("--procedure industry-effects --with levels=0.8,0.9 --with draws=1000", 0, "% too low"),
        ("--procedure industry-effects --with exposure=size", 2, 'no column "size"'),
        ("--out model.xlsx", 2, "must end in one of .json"),
        ("--procedure variant", 2, 'did you mean "variants"'),
        ("--procedure out-of-time --with last=2030Q1", 2, "nothing to test on"),
        ("--with last=2002Q1", 2, "goes with --procedure"),
    ],
)
def test_tables_and_procedures(run, flags, code, text):
    ended, out, err = run(f"fit hazard panel.csv {flags}", spec=LEAST)
    assert ended == code
    assert text in (err if code else out)


def test_a_procedure_is_saved_as_a_workbook(run):
    assert run("fit hazard panel.csv --procedure out-of-time --out test.xlsx", spec=LEAST)[0] == 0
    later = pl.read_excel("test.xlsx", sheet_id=2)
    assert later["Period"].to_list() == [quarter(t) for t in range(12, 16)]


def test_a_bad_cell_is_named_by_file_row_and_column(run):
    Path("bad.csv").write_text("quarter,sector,x,default\n2000Q1,A,1,0\n2000Q2,A,1,3\n")
    code, _, err = run("fit hazard bad.csv", spec=LEAST)
    assert code == 2
    assert 'bad.csv: row 3, column "default"' in err


def test_the_sba_loans_are_fitted_untouched(run):
    file = shared_file("data/histories/sba504_loans.csv")
    spec = {
        "formula": "default ~ log(GrossApproval) + BusinessType + bands(loan_age, 2, 4, 6, 10)",
        "dates": {
            "start": "ApprovalDate",
            "default": "ChargeOffDate",
            "term_months": "TermInMonths",
        },
        "frequency": "annual",
        "segment": "NAICS",
    }
    code, out, err = run("fit hazard --json", file, spec=spec)
    model, loans = json.loads(out), pl.read_csv(file, infer_schema=False)
    assert (code, model["converged"]) == (0, True)
    in_full_years = (loans["ChargeOffDate"] < "2014").sum()
    assert model["diagnostics"]["in_sample"]["defaults"] == in_full_years
    assert 'Segment "99" has no defaults' in err
    code, _, err = run(
        "fit hazard", file, spec=spec | {"formula": "default ~ GrossChargeOffAmount"}
    )
    assert code == 2
    assert "GrossChargeOffAmount" in err
