"""A lending policy on the command line."""

import json
from pathlib import Path

import polars as pl
import pytest

from tests.lenders import SURVIVAL, lender


def test_the_efficient_book_is_judged_written_and_read_back(tailwatch):
    lender().with_columns(amount=pl.col("granted") * pl.col("income") / 10).write_csv("lender.csv")
    Path("spec.json").write_text(json.dumps(SURVIVAL))
    fit = "fit selection-survival lender.csv --spec spec.json"
    tailwatch(f"{fit} --out model.json")
    quick = "--with draws=1000 --with levels=0.9 --with held_out=false --with other_rhos=false"
    judge = f"{fit} --procedure efficient-book --with size=amount --with horizon=365.25 {quick}"
    assert "Who would be swapped" in tailwatch(f"{judge} --out judged.json").stdout
    judged = json.loads(Path("judged.json").read_text())["efficient"]

    write = "book lender.csv --model model.json --with book=efficient --with size=amount"
    assert "time_unit" in tailwatch(f"{write} --out book.csv", 2).stderr
    assert "overwrite" in tailwatch(f"{write} --out lender.csv", 2).stderr
    written = json.loads(tailwatch(f"{write} --with time_unit=days --out book.csv --json").stdout)
    assert written["sizes_imputed"] == judged["rejected_loans"]
    read = json.loads(tailwatch("read book.csv --as portfolio --json").stdout)
    assert read["exposure"] == pytest.approx(judged["lending"])
    assert read["expected_loss"] == pytest.approx(judged["expected_loss"]["value"])
