import json
from pathlib import Path

import polars as pl
import pytest

FIRMS = "firm,year,equity,volatility,barrier\nA,2020,3,80,10\nA,2021,100,20,10\nA,2022,3,50,10\n"


def test_the_series_are_written_as_a_file_that_reads_back(tailwatch):
    Path("firms.csv").write_text(FIRMS)
    done = tailwatch("merton firms.csv --with rate=5 --out pd.csv --firms each.csv --json")
    values = json.loads(done.stdout)["series"][0]["values"]
    assert "not Moody's EDF" in done.stderr
    assert pl.read_csv("each.csv")["asset_value"][0] == pytest.approx(12.40, abs=0.005)  # Hull's.
    assert 0 < values["2021"] < 1e-30
    read = json.loads(tailwatch("read pd.csv --as series --json").stdout)["series"]
    assert read["Merton PD, median"]["values"] == pytest.approx(values, rel=1e-12, abs=0)
    assert "Median PD" in tailwatch("merton firms.csv --with rate=5").stdout


def test_a_question_says_how_to_answer_it(tailwatch):
    Path("firms.csv").write_text(FIRMS)
    assert "--with rate_in=VALUE" in tailwatch("merton firms.csv --with rate=0.05", 2).stderr
    assert "overwrite" in tailwatch("merton firms.csv --out firms.csv", 2).stderr
