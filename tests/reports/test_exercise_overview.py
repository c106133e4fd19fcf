import numpy as np
import pytest

from tailwatch import InputError
from tailwatch.reports.exercise.overview import bank_report, overview_report
from tailwatch.reports.exercise.view import ExerciseView
from tests.analysis.test_stress import SLUMP, fitted
from tests.books import portfolio
from tests.exercises import exercise

BANKS = {
    "Safe": {"cet1": 400, "rwa": 1000},
    "<b>Weak</b>": {"cet1": 40, "total_assets": 1000},
}


def tapes(exposure=1000):
    book = portfolio(exposure=exposure, lgd=0.5, pd=0.02, count=np.inf, sector="retail")
    return dict.fromkeys([*BANKS, "Unknown"], book)


def view(result, previous=None):
    return ExerciseView("Now", result, {}.get, previous=previous and ("Then", previous))


def section(report, title):
    return next(each for each in report.sections if each.title == title)


def column(report, title, header):
    table = section(report, title).table
    at = [each.header for each in table.columns].index(header)
    return [row[at] for row in table.rows]


def test_the_weakest_bank_comes_first_under_its_worst_scenario():
    result = exercise(tapes(), BANKS, fitted(), [{}, SLUMP], draws=2000)
    report = overview_report(view(result))
    assert column(report, "Banks at risk", "Bank") == ["<b>Weak</b>", "Safe", "Unknown"]
    assert section(report, "Banks at risk").note.startswith(f"Under {SLUMP['name']}, the worst")
    assert column(report, "Banks at risk", "or")[1].startswith("under")
    assert [each.value for each in report.key_figures[:2]] == ["<b>Weak</b>", "1 of 2"]
    assert not [e.title for e in report.sections if e.chart and "<b>" in e.chart.model_dump_json()]
    assert bank_report(view(result), "Safe").key_figures[1].value == "40.0%"
    assert len(bank_report(view(result), "Unknown").key_figures) == 1
    with pytest.raises(InputError, match="no bank"):
        bank_report(view(result), "Other")


def test_the_change_is_shown_only_between_like_exercises():
    before, now = (exercise(tapes(each), draws=1000) for each in (1000, 1100))
    changes = column(overview_report(view(now, before)), "Change since Then", "EL")
    assert [each.value for each in changes] == pytest.approx([3, 1, 1, 1])
    other = overview_report(view(exercise(tapes(), draws=1000, levels=[0.99]), before))
    assert "its VaR is at 99.9%" in other.warnings[-1]
    assert "Change since Then" not in [each.title for each in other.sections]
