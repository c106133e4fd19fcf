import datetime as dt

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tailwatch.intake.history import HistoryOptions, read_history
from tailwatch.intake.table import Source
from tests.intake.files import refusal, saved
from tests.shared_files import shared_file

REFERENCE = ("canada", "mroz", "policy_rate", "sp_defaults", "unemployment_spells")


@pytest.mark.parametrize(
    "name",
    [
        "data/histories/sba504_loans",
        "data/histories/card_applications",
        *(f"reference/{each}" for each in REFERENCE),
    ],
)
def test_real_files_read_as_polars_reads_them(name):
    path = shared_file(f"{name}.csv")
    codes = {"NAICS": pl.String} if "sba" in name else None
    expected = pl.read_csv(path, infer_schema_length=None, schema_overrides=codes).with_columns(
        pl.col(pl.Int64).cast(pl.Float64), pl.col("^.*Date$").str.to_date()
    )
    assert_frame_equal(read_history(Source(path)).table, expected, check_exact=True)


def test_types(tmp_path):
    text = "kod;belopp;ränta;fallerad;Startdatum\n01;1 000,5;5 %;Ja;45292\n12;..;2,5 %;nej;45293\n"
    assert read_history(saved(tmp_path, text)).table.rows() == [
        ("01", 1000.5, 0.05, True, dt.date(2024, 1, 1)),
        ("12", None, 0.025, False, dt.date(2024, 1, 2)),
    ]


def test_one_word_does_not_turn_numbers_into_categories(tmp_path):
    source = saved(tmp_path, "age,paid\n" + "30,1\n" * 20 + "old,0\n")
    problem = refusal(read_history, source)
    assert (problem.row, problem.column) == (22, "age")
    assert read_history(source, HistoryOptions(types={"age": "text"})).table["age"][-1] == "old"
