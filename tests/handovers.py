"""An exercise in which every name that a user can choose looks like a formula or like markup."""

from functools import cache

import polars as pl

from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.portfolio import Portfolio
from tailwatch.reports.exercise.view import ExerciseView
from tests.analysis.test_stress import SLUMP, fitted
from tests.exercises import inputs

FORMULA, END, IMAGE = "=1+1", "</script><b>x", "<img src=x onerror=f()>"
RICH, COLUMN, SCENARIO = "<r>a & b</r>", "@A1<u>", '-1<i>"${x}"%{y}'
BANKS = {FORMULA: {"cet1": 60, "rwa": 1000}, END: {"cet1": 900, "rwa": 1000}}


def loans(scale=1.0):
    table = pl.DataFrame(
        {
            "source_row": range(2, 8),
            "bank": [FORMULA] * 3 + [END] * 3,
            "borrower": [IMAGE, RICH, "+2", IMAGE, "d", "e"],
            "sector": ["retail", "building", "building", "retail", "retail", "building"],
            COLUMN: ["=x", "y", "y", "=x", "y", "y"],
            "exposure": [scale * each for each in (400.0, 20, 20, 300, 50, 50)],
            "pd": 0.02,
            "lgd": 0.5,
        }
    )
    return Portfolio(table, (f"Row 9 held {IMAGE}.",))


def awkward(scale=1.0):
    scenarios = [{}, {**SLUMP, "name": SCENARIO}]
    return inputs({"tape": loans(scale)}, BANKS, fitted(), scenarios, draws=4000, levels=[0.99])


def view_of(given, name="Now", **fields):
    ran = run_exercise(given, threads=1)
    return ExerciseView(name, ran.result, ran.tables.__getitem__, **fields)


@cache
def awkward_view():
    return view_of(awkward(), END, inputs={IMAGE: FORMULA}, generated=True)
