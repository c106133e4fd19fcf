import csv
import hashlib
import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tailwatch.cli.main import main
from tailwatch.reports.exercise.bundle import bundle_bytes, read_bundle

RUN = "exercise a.csv b.csv --banks capital.csv --draws 2000 --levels 0.99"


@pytest.fixture
def banks(tailwatch):
    header = "borrower,sector,exposure,pd,lgd,@kind\n"
    Path("a.csv").write_text(header + "=1+1,x,500,0.05,0.5,u\nB,y,90,0.05,0.5,v\n")
    Path("b.csv").write_text(header + "C,x,80,0.05,0.5,u\nD,y,70,0.05,0.5,v\n")
    Path("capital.csv").write_text(
        "bank,as_of,cet1,rwa\na,2026-06-30,60,500\na,2025-12-31,50,500\nb,2025-12-31,90,200\n"
    )
    return tailwatch


def test_one_run_writes_every_file_and_the_next_shows_the_change(banks):
    files = "--out r.html --out r.xlsx --out r.json --out r.zip"
    assert "Banks at risk" in banks(f"{RUN} --amounts million --generated {files}").stdout
    assert json.loads(Path("r.json").read_text())["balances"]["a"]["figures"]["cet1"] == 60
    assert hashlib.sha256(Path("a.csv").read_bytes()).hexdigest() in Path("r.html").read_text(
        "utf8"
    )
    for previous in ("r.json", "r.zip"):
        again = banks(f"{RUN} --amounts million --as-of 2026-03-31 --previous {previous}")
        assert "Change since" in again.stdout
        assert "-2" in again.stdout.partition("Change since")[2]  # From 12% to 10%.
    assert "match exactly" in banks("rerun r.zip --out again.html").stdout
    assert "Generated data. These" in Path("again.html").read_text("utf8")


def test_contributions_are_paged_and_stay_text_in_csv(banks):
    pages = [
        json.loads(banks(f"{RUN} --by borrower --limit 1 --offset {n} --json --out {n}.csv").stdout)
        for n in (0, 1)
    ]
    assert [page["items"][0]["label"] for page in pages] == ["=1+1", "B"]
    banks(f"{RUN} --by @kind --out kind.csv")
    names, kinds = (
        list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        for name in ("0.csv", "kind.csv")
    )
    assert (names[1][0], kinds[0][0]) == ("'=1+1", "'@kind")
    assert float(names[1][-2]) + float(names[2][-2]) == pytest.approx(float(names[3][-2]))


def test_a_rerun_that_differs_says_where_and_fails(banks, monkeypatch, capsys):
    banks(f"{RUN} --out r.zip")
    bundle = read_bundle(Path("r.zip"))
    fewer = replace(bundle.inputs, tapes=bundle.inputs.tapes[:1])
    Path("r.zip").write_bytes(bundle_bytes("", fewer, bundle.result, {}))
    monkeypatch.setattr(sys, "argv", ["tailwatch", "rerun", "r.zip"])
    with pytest.raises(SystemExit, match="1"):
        main()
    out = capsys.readouterr().out
    assert "Not the same" in out
    assert "balances.b" in out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{RUN} --out r.pdf", "must end in"),
        (f"{RUN} --out a.csv", "would overwrite"),
        (f"{RUN} --out none/r.zip", "no such folder"),
        (f"{RUN} --limit 5", "needs --by"),
        (f"{RUN} --amounts millions", "three letters"),
        (f"{RUN} --as-of 2020-01-01", "no figures from"),
        ("exercise a.csv a.csv", "several portfolios"),
        ("rerun a.csv", "not a bundle"),
        ("rerun none.zip", "cannot be read"),
    ],
)
def test_bad_input_is_refused(banks, line, cause):
    assert cause in banks(line, 2).stderr


def test_the_banks_template_can_be_used(banks):
    banks("template banks t.xlsx")
    banks("exercise a.csv --banks t.xlsx --draws 2000")


def test_a_capital_file_with_its_own_headers_is_read_with_options(banks):
    Path("own.csv").write_text("bank,Equity\na,1250.5\n")
    assert "columns.cet1" in banks("exercise a.csv --banks own.csv", 2).stderr
    assert "1,250.50" in banks("read own.csv --as banks --column cet1=Equity").stdout
    line = "exercise a.csv --banks own.csv --banks-set columns.cet1=Equity --draws 2000 --json"
    assert json.loads(banks(line).stdout)["balances"]["a"]["figures"]["cet1"] == 1250.5
