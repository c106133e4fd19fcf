import pytest

ROWS = [
    ("SE", "Sweden", "2008-Q4", 1.5, "A"),
    ("SE", "Sweden", "2009-Q1", 2.5, "P"),
    ("NA", "Namibia", "2008-Q4", 4, "A"),
]
FORMS = {
    "version 1": (
        "DATAFLOW,LAST UPDATE,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT,UNIT",
        "X:Y(1.0),01/02/24 23:00:00,Q,{0},{2},{3},{4},6,EUR",
    ),
    "version 1 with labels": (
        "DATAFLOW,FREQ: Frequency,REF_AREA: Area,TIME_PERIOD: Time,OBS_VALUE,OBS_STATUS: Status,"
        "UNIT_MULT: Multiplier,UNIT: Unit",
        "X:Y(1.0): Debt,Q: Quarterly,{0}: {1},{2},{3},{4}: Some status,6: Millions,E: EUR",
    ),
    "version 2": (
        "STRUCTURE[;],STRUCTURE_ID,ACTION,SERIES_KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE,"
        "OBS_STATUS,UNIT_MULT,UNIT_MEASURE,OTHER",
        "dataflow,X:Y(1.0),I,Q.{0},Q,{0},{2},{3},{4},6,EUR,about {2}",
    ),
    "version 2 with names": (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,FREQ,Frequency of observation,REF_AREA,Area,"
        "TIME_PERIOD,Time period,OBS_VALUE,Observation value,OBS_STATUS,Observation status,"
        "UNIT_MULT,Unit multiplier,UNIT_MEASURE,Unit of measure",
        "DATAFLOW,X:Y(1.0),Debt,I,Q,Quarterly,{0},{1},{2},,{3},,{4},Some status,6,Millions,E,EUR",
    ),
}
PLAIN = "DATAFLOW,FREQ,GEO,TIME_PERIOD,OBS_VALUE"


@pytest.mark.parametrize("form", FORMS)
def test_forms(read, form):
    header, row = FORMS[form]
    series = read("|".join([header, *(row.format(*each) for each in ROWS)])).series
    assert {name: each.to_dict() for name, each in series.items()} == {
        "Q.SE": {"2008Q4": 1.5, "2009Q1": 2.5},
        "Q.NA": {"2008Q4": 4},
    }
    assert (series["Q.SE"].unit, series["Q.SE"].flags) == ("EUR, millions", {"2009Q1": "P"})
    assert ("Sweden" in series["Q.SE"].labels.values()) == ("with" in form)


def test_the_stated_frequency_settles_dates(values):
    read = values(f"{PLAIN}|X:Y,A,SE,2008-01-01,1|X:Y,M,SE,2008-01-01,2|X:Y,M,SE,2008-02-01,NaN")
    assert read == {"A.SE": {"2008": 1}, "M.SE": {"2008-01": 2, "2008-02": None}}


def test_a_changing_multiplier_is_evened_out(read):
    result = read(f"{PLAIN},UNIT_MULT|X:Y,A,SE,2008,1500,3|X:Y,A,SE,2009,2,6")
    assert result.series["A.SE"].values.tolist() == [1.5, 2]
    assert any("multiplier of the latest" in notice for notice in result.notices)


def test_deleted_observations_are_left_out(values):
    text = "STRUCTURE,STRUCTURE_ID,ACTION,GEO,TIME_PERIOD,OBS_VALUE|d,X,D,SE,2008,1|d,X,A,SE,2009,2"
    assert values(text) == {"SE": {"2009": 2}}


def test_several_measures(values):
    text = "STRUCTURE,STRUCTURE_ID,ACTION,GEO,TIME_PERIOD,LOW,HIGH|d,X,I,SE,2008,1,2"
    assert values(text) == {"LOW.SE": {"2008": 1}, "HIGH.SE": {"2008": 2}}


def test_a_second_status_is_a_duplicate_not_a_series(problem):
    found = problem(f"{PLAIN},OBS_STATUS|X:Y,A,SE,2008,1,P|X:Y,A,SE,2008,2,E")
    assert found.code == "duplicate_period"
