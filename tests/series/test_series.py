import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tailwatch.errors import InputError
from tailwatch.series import Frequency, Series, StoredSeries, align, gaps, parse_period, revisions


def test_absent_quarters_become_missing_values():
    series = Series.of("x", {"2009Q1": 3, "2008Q3": 1})
    assert series.to_dict() == {"2008Q3": 1, "2008Q4": None, "2009Q1": 3}
    assert (series.span, series.observations) == (("2008Q3", "2009Q1"), 2)


def test_values_cannot_be_changed_from_either_side():
    values = np.array([1.0, 2.0])
    series = Series("x", Frequency.DAILY, np.array([0, 1]), values)
    values[0] = 9
    assert series.values[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        series.values[0] = 9


@pytest.mark.parametrize(
    ("frequency", "period"),
    [("quarterly", "2008Q5"), ("monthly", "2008Q1"), ("daily", "2009-02-29"), ("annual", "08")],
)
def test_a_period_must_fit_the_frequency(frequency, period):
    with pytest.raises(InputError, match=period):
        parse_period(Frequency(frequency), period)


def test_slices_keep_only_their_own_flags():
    series = Series.of("x", {"2007": None, "2008": 1, "2009": 2}, flags={"2008": "b", "2009": "p"})
    assert series.between("2009") == Series.of("x", {"2009": 2}, flags={"2009": "p"})
    assert series.trimmed().periods == ("2008", "2009")


@pytest.mark.parametrize(
    ("frequency", "values", "expected"),
    [
        (None, {"2007": None, "2008": 1, "2011": 2, "2012": None}, [("2009", "2010", 2)]),
        # 4 January 2008 was a Friday.
        (None, {"2008-01-03": 1, "2008-01-04": 1, "2008-01-07": 1}, []),
        (None, {"2008-01-03": 1, "2008-01-08": 1}, [("2008-01-04", "2008-01-07", 2)]),
        (None, {"2008-01-05": 1, "2008-01-07": 1}, [("2008-01-06", "2008-01-06", 1)]),
        ("weekly", {"2008-01-04": 1, "2008-01-10": 1, "2008-01-18": 1}, []),
        ("weekly", {"2008-01-04": 1, "2008-01-25": 1}, [("2008-01-11", "2008-01-18", 2)]),
    ],
)
def test_gaps(frequency, values, expected):
    found = gaps(Series.of("x", values, frequency))
    assert [(gap.first, gap.last, gap.length) for gap in found] == expected


def test_revisions():
    old = Series.of("x", {"2007": 1, "2008": 2, "2009": 3, "2010": None}, unit="EUR")
    new = Series.of("x", {"2008": 2, "2009": 3.5, "2010": 0}, unit="SEK")
    assert revisions(old, new).model_dump(mode="json") == {
        "added": [{"period": "2010", "old": None, "new": 0}],
        "removed": [{"period": "2007", "old": 1, "new": None}],
        "changed": [{"period": "2009", "old": 3, "new": 3.5}],
        "notices": ['The unit changed from "EUR" to "SEK".'],
    }
    with pytest.raises(InputError, match="now quarterly"):
        revisions(old, Series.of("x", {"2008Q1": 1}))


def test_align_keeps_inner_gaps():
    a = Series.of("a", {"2007": 1, "2008": 2, "2010": 4})
    b = Series.of("b", {"2008": 5, "2009": 6, "2010": 7, "2011": 8})
    np.testing.assert_array_equal(align([a, b]).values, [[2, 5], [np.nan, 6], [4, 7]])
    assert align([a, b], "all").periods == ("2007", "2008", "2009", "2010", "2011")
    with pytest.raises(InputError, match="no year in common"):
        align([a, b.between("2011")])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.sampled_from(Frequency),
    st.dictionaries(st.integers(0, 40), st.floats(allow_infinity=False), max_size=10),
)
def test_json_gives_back_the_same_series(frequency, values):
    steps = np.array(sorted(values), dtype=int)
    ordinals = 7 * steps if frequency.is_dated else 1990 * frequency.per_year + steps
    described = {
        "unit": "%",
        "flags": {"1990": "p"},
        "labels": {"geo": "SE"},
        "file_span": ("a", "b"),
    }
    series = Series("å", frequency, ordinals, [values[step] for step in steps], **described)
    text = StoredSeries.of(series).model_dump_json()
    assert StoredSeries.model_validate_json(text).to_series() == series
