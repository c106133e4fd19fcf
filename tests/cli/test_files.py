"""The commands that work on files."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.servers import TAILWATCH, environment
from tests.service import TAPE, TAPE_LOSS, figures

MACRO = "period,gdp\n2008Q1,1.2\n2008Q2,\n2008Q3,1.5\n2008Q4,2\n"
NOT_PSD = {
    "sectors": ["Retail", "Energy", "Farming"],
    "sector_correlation": [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]],
}


def test_help_imports_no_numerical_stack():
    command = [sys.executable, "-X", "importtime", "-m", "tailwatch", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "numba", "polars", "sqlalchemy", "fastapi"}


def test_a_broken_file_exits_2_with_file_row_column_and_cause(tmp_path):
    (tmp_path / "bad.csv").write_text(TAPE + "4,Retail,ten,0.01,0.5\n")
    command = [*TAILWATCH, "simulate", "bad.csv", "--json"]
    done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith('Error: bad.csv: row 5, column "exposure": "ten" is not a number')


def test_read_prints_one_document_and_notices_apart(tailwatch):
    Path("short.csv").write_text("sector,EAD,pd\nRetail,100,0.01\nEnergy,200,0.02\n")
    done = tailwatch("read short.csv --as portfolio --json")
    document = json.loads(done.stdout)
    assert (document["rows"], document["exposure"]) == (2, 300)
    assert document["sectors"] == {"Retail": 100, "Energy": 200}
    assert document["expected_loss"] == pytest.approx(0.45 * 5)
    assert "45%" in document["notices"][-1]
    assert document["notices"][-1] in done.stderr
    assert "300.00" in tailwatch("read short.csv --as portfolio").stdout
    assert not Path("data").exists()


def test_read_series_and_histories(tailwatch):
    Path("macro.csv").write_text(MACRO)
    gdp = json.loads(tailwatch("read macro.csv --as series --json").stdout)["series"]["gdp"]
    assert gdp["frequency"] == "quarterly"
    assert gdp["values"] == {"2008Q1": 1.2, "2008Q2": None, "2008Q3": 1.5, "2008Q4": 2}
    assert "2008Q4" in tailwatch("read macro.csv --as series --select gdp").stdout
    history = json.loads(tailwatch("read tape.csv --as history --json").stdout)
    assert (history["rows"], history["columns"]["pd"]["highest"]) == (3, 0.04)
    assert "3 rows" in tailwatch("read tape.csv --as history").stdout


def test_a_question_is_settled_with_the_flag_that_it_names(tailwatch):
    Path("a.csv").write_text("exposure;rating\n1.250;A\n")
    assert "--set decimal=VALUE" in tailwatch("read a.csv --as portfolio", 2).stderr
    done = tailwatch("read a.csv --as portfolio --set decimal=, --json")
    assert json.loads(done.stdout)["exposure"] == 1250


def test_mappings_scales_maps_and_bad_rows(tailwatch):
    Path("a.csv").write_text("Drawn X,nace,rating,lgd\n100,25,A,0.45\n50,47,B,0.45\n7,47,Z,0.45\n")
    Path("scale.csv").write_text("rating,pd\nA,0.01\nB,0.02\n")
    Path("map.csv").write_text("sector,codes\nIndustry,10-33\n")
    Path("bank.json").write_text('{"columns": {"exposure": "Drawn X"}}')
    line = "read a.csv --as portfolio --options bank.json --rating-scale scale.csv --json"
    assert "without 1 of 3 rows" in tailwatch(f"{line} --report problems.csv", 2).stderr
    assert "4,rating,Z," in Path("problems.csv").read_text()
    read = json.loads(tailwatch(f"{line} --sector-map map.csv --skip-bad-rows").stdout)
    assert read["sectors"] == {"Industry": 100, "(unmatched)": 50}
    assert (read["skipped_exposure"], read["expected_loss"]) == (7, pytest.approx(0.9))
    doubted = tailwatch(f"{line} --skip-bad-rows --set units.lgd=percent")
    assert "no LGD is above 1%" in doubted.stderr


def test_simulate_gives_the_promised_document_on_any_number_of_threads(tailwatch):
    Path("banks.csv").write_text("bank,sector,exposure,pd\nA,Retail,100,0.01\nB,Energy,200,0.02\n")
    model = {"kind": "factor", "asset_correlation": {"Retail": 0.15, "Energy": 0.2}}
    Path("model.json").write_text(json.dumps(model | {"sector_correlation": 0.5}))
    line = "simulate banks.csv --model model.json --levels 0.9,0.995 --draws 5000 --seed 4"
    one, two = (json.loads(tailwatch(f"{line} --json --threads {n}").stdout) for n in (1, 2))
    assert figures(one) == figures(two)
    assert (one["exposure"], one["draws"], one["seed"]) == (300, 5000, 4)
    assert [at["level"] for at in one["levels"]] == [0.9, 0.995]
    assert set(one["levels"][0]) >= {"var", "var_se", "es", "es_se", "unexpected_loss"}
    assert one["banks"]["B"]["expected_loss"] == pytest.approx(1.8)
    assert one["banks"]["B"]["levels"][1]["var"] == 90
    assert set(one["timing"]) == {"read", "simulate"}
    assert "VaR 99.5%" in tailwatch(line).stdout


def test_a_workbook_holds_the_whole_model_however_large(tailwatch):
    sectors = ["Retail", "Energy", *(f"S{i}" for i in range(70))]
    matrix = [[1 if a == b else 0.123456 for a in sectors] for b in sectors]
    Path("model.json").write_text(json.dumps({"sectors": sectors, "sector_correlation": matrix}))
    tailwatch("simulate tape.csv --model model.json --draws 100 --out result.xlsx")
    book = openpyxl.load_workbook("result.xlsx")
    model = "".join(value for item, value in book["About"].values if item == "Model")
    assert json.loads(model)["sector_correlation"] == matrix
    summary = dict(zip(*list(book["Summary"].values)[:2], strict=True))
    assert summary["expected_loss"] == pytest.approx(TAPE_LOSS)


def test_derive_writes_a_file_that_reads_back(tailwatch):
    Path("macro.csv").write_text(MACRO)
    Path("recipe.json").write_text('{"source": "gdp", "steps": [{"kind": "difference"}]}')
    line = "derive macro.csv --recipe recipe.json --name change"
    derived = json.loads(tailwatch(f"{line} --out change.csv --json").stdout)["series"]["change"]
    assert derived["values"]["2008Q4"] == 0.5
    back = json.loads(tailwatch("read change.csv --as series --json").stdout)["series"]["change"]
    assert back["values"] == derived["values"]
    assert "would overwrite" in tailwatch(f"{line} --out macro.csv", 2).stderr
    assert Path("macro.csv").read_text() == MACRO


def test_a_template_can_be_read(tailwatch):
    tailwatch("template portfolio new.xlsx")
    assert json.loads(tailwatch("read new.xlsx --as portfolio --json").stdout)["expected_loss"] > 0


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("read absent.csv --as portfolio", "absent.csv"),
        ("read absent.csv --as portfolio --set decimal=.", "absent.csv"),
        ("read . --as series", "Error: "),
        ("read tape.csv --as loans", "portfolio"),
        ("read tape.csv --as portfolio --set decimals=,", 'did you mean "decimal"?'),
        ("read tape.csv --as portfolio --column exposure", "NAME=VALUE"),
        ("read tape.csv --as portfolio --report tape.csv", "would overwrite"),
        ("read tape.csv --as portfolio --options tape.csv", "line 1, column 1: not valid JSON"),
        ("read tape.csv --as series --skip-bad-rows", "are for portfolios"),
        ("simulate tape.csv --levels 99.9", "99.9% is 0.999"),
        ("simulate tape.csv --levels high", "must be fractions"),
        ("simulate tape.csv --draws 1000 --precision 0.01", "not both"),
        ("simulate tape.csv --draws 0", "draws: "),
        ("simulate tape.csv --threads 0", "at least 1"),
        ("simulate tape.csv --model absent.json", "absent.json: cannot be read"),
        ("simulate tape.csv --model typo.json", 'did you mean "asset_correlation"?'),
        ("simulate tape.csv --model matrix.json", 'Nearest valid "sector_correlation": [[1.0, '),
        ("simulate tape.csv --out tape.csv", "would overwrite"),
        ("simulate tape.csv --out a.pdf", "must end in"),
        ("simulate tape.csv --draws 100 --out absent/a.csv", "cannot be written"),
        ("template portfolio tape.csv", "already exists"),
    ],
)
def test_bad_input_exits_2_and_says_why(tailwatch, line, said):
    Path("typo.json").write_text('{"asset_corelation": 0.1}')
    Path("matrix.json").write_text(json.dumps(NOT_PSD))
    assert said in tailwatch(line, 2).stderr
    assert Path("tape.csv").read_text() == TAPE
