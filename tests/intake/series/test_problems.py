import pytest


@pytest.mark.parametrize(
    ("text", "code", "row", "column"),
    [
        ("date,x|2008,1|2009,ca 2|2010,3", "not_a_number", 3, "x"),
        ("date,x,y|2008,a,1|2009,b,2|2010,3,3", "not_a_number", 2, "x"),
        ("date,x|2008,1|2009,inf", "not_a_number", 3, "x"),
        ("name,2008,2009|a,1,2|b,3,oops", "not_a_number", 3, "2009"),
        ("name,2008,2009|a,1,2|b,oops,", "not_a_number", 3, "2008"),
        ("date,x|2008Q5,1|2009Q1,2|2009Q2,3", "not_a_period", 2, "date"),
        ("date,x|2008Q3,1|2008Q4,2|2008Q5,3", "not_a_period", 4, "date"),
        ("date,x|2008Q1,1|,2|2008Q3,3", "not_a_period", 3, "date"),
        ("date,x|2009-02-28,1|2009-02-29,2", "not_a_period", 3, "date"),
        ("period,x|39448,1|39479,2", "not_a_period", 2, "period"),
        ("name,2008Q3,2008Q4,2008Q5|a,1,2,3", "not_a_period", 1, "D"),
        ("date,x|2008-09,1|2009-10,2|2010-11,3", "ambiguous_period", 2, "date"),
        ("date,x|Jan-30,1|Jan-31,2|Feb-01,3|Feb-02,3", "ambiguous_period", 2, "date"),
        ("date,x|2008.1,1|2008.11,2|2008.12,3", "ambiguous_period", 2, "date"),
        ("date,x|2008,1%|2009,0.02|2010,3%", "mixed_units", 3, "x"),
        ("date,x,y|2008,1,2|2009,1,500,3|2010,1,2", "long_row", 3, None),
        ("date,x,y|2008,1,2|2009,3|2010,1,2", "short_row", 3, None),
        ("2008Q1,1|2008Q2,2|2008Q3,3", "no_header", None, None),
        ("id,exposure|a,1990|b,2150|c,1875", "no_periods", None, None),
        ("date,x", "empty", None, None),
    ],
)
def test_a_fault_is_pointed_at(problem, text, code, row, column):
    found = problem(text)
    assert (found.code, found.row, found.column) == (code, row, column)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,x|2008Q1,1|2008Q2,2|Q1 2008,3", '"x" has 2008Q1 twice, in rows 2 and 4'),
        ("date,x,why|2008,1,a|2009,2,b|2010,2,c|2011,2,d|2009,3,e", "rows 3 and 6"),
        ("name,2008,2009|a,1,2|a,3,4", "rows 2 and 3"),
        ("name,2008Q1,2008Q2,Q1 2008|a,1,2,3", 'the columns "2008Q1" and "Q1 2008"'),
    ],
)
def test_a_repeated_period_names_both_places(problem, text, words):
    assert words in problem(text).cause


@pytest.mark.parametrize(
    ("text", "option", "choice", "expected"),
    [
        ("date,x|2008-01-01,1", "frequency", "annual", {"x": {"2008": 1}}),
        ("date,x|2008:1,1|2008:2,2", "frequency", "quarterly", {"x": {"2008Q1": 1, "2008Q2": 2}}),
        (
            "date,x|2008-01-22,1|2008-01-30,2|2008-03-18,3",
            "frequency",
            "daily",
            {"x": {"2008-01-22": 1, "2008-01-30": 2, "2008-03-18": 3}},
        ),
        (
            "date,x|1/1/2008,1|2/1/2008,2|3/1/2008,3",
            "date_order",
            "month-first",
            {"x": {"2008-01": 1, "2008-02": 2, "2008-03": 3}},
        ),
        ("date;x|2008;1.234|2009;2.345", "decimal", ",", {"x": {"2008": 1234, "2009": 2345}}),
        ("date,x|2008,1|2009,2 p", "flags", "after-value", {"x": {"2008": 1, "2009": 2}}),
        ("date,x|2008,1|2009,secret", "text_cells", "missing", {"x": {"2008": 1, "2009": None}}),
        (
            "made,for,x|2008Q1,2009Q1,1|2008Q2,2009Q2,2",
            "period_column",
            "for",
            {"x": {"2009Q1": 1, "2009Q2": 2}},
        ),
        (
            "year,size,x|2008,1,5|2008,2,6|2009,1,7|2009,2,8",
            "label_columns",
            "size",
            {"x.1": {"2008": 5, "2009": 7}, "x.2": {"2008": 6, "2009": 8}},
        ),
        (
            ",2010,2011|2008Q1,1,2|2008Q2,3,4",
            "layout",
            "down",
            {"2010": {"2008Q1": 1, "2008Q2": 3}, "2011": {"2008Q1": 2, "2008Q2": 4}},
        ),
    ],
)
def test_one_choice_settles_a_doubt(problem, values, text, option, choice, expected):
    found = problem(text)
    assert (found.option, choice in found.choices) == (option, True)
    assert values(text, **{option: choice}) == expected


def test_one_wrong_date_does_not_turn_quarters_into_months(problem):
    dates = ["2008-01-01", "2008-04-01", "2008-08-01", "2008-10-01", "2009-01-01"]
    assert problem("date,x|" + "|".join(f"{each},1" for each in dates)).option == "frequency"


def test_faults_in_other_series_do_not_block_a_selection(values, problem):
    text = "year,gdp,cpi|2008,1,oops|2009,2,3"
    assert values(text, select=["gdp"]) == {"gdp": {"2008": 1, "2009": 2}}
    assert 'did you mean "gdp"' in problem(text, select=["gpd"]).cause


def test_a_chosen_frequency_never_merges_or_invents_periods(problem):
    assert problem("date,x|2008-01,1|2008-02,2", frequency="quarterly").code == "duplicate_period"
    assert problem("date,x|2008,1|2009,2", frequency="monthly").choices == ("annual",)
