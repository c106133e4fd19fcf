"""Series written in any layout and spelling are read back the same."""

import calendar
import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from tailwatch.errors import InputError
from tailwatch.intake.series.spelling import spell

SWEDISH = "januari februari mars april maj juni juli augusti september oktober november december"
GERMAN = "Jan Feb März Apr Mai Juni Juli Aug Sep Okt Nov Dez"
DATES = ["{y}-{first:02}-01", "{y}-{last:02}-{end}", "{end}.{last:02}.{y}", "{last}/{end}/{y}"]
SPELLINGS = {
    1: ["{y}", "{y} [YR{y}]", "{y}-A1", *DATES],
    2: ["{y}H{n}", "{y}-S{n}", "{n}. Halbjahr {y}", *DATES],
    4: [
        *("{y}Q{n}", "{y}-Q{n}", "{y} q{n}", "Q{n} {y}", "{y}K{n}", "Kv{n} {y}", "{n}Q{yy:02}"),
        *("{n}. Quartal {y}", "{n}. Vj. {y}", "{y} kvartal {n}", "{y}:{n}", "{y} {roman}"),
        *("{en}-{yy:02}", *DATES),
    ],
    12: [
        *("{y}-{n:02}", "{y}M{n:02}", "{y}m{n}", "{y}{n:02}", "{n:02}/{y}", "{en}-{yy:02}"),
        *("{y} {sv}", "{de} {y}", "{y}{en}", "{y}-M{n:02}", *DATES),
    ],
}
PLAIN = {1: "{y}", 2: "{y}H{n}", 4: "{y}Q{n}", 12: "{y}-{n:02}"}
NAMES = ["gdp", "Arbetslöshet", "Retail, food"]


def written(spelling, per_year, ordinal):
    year, index = divmod(ordinal, per_year)
    last = (index + 1) * 12 // per_year
    return spelling.format(
        y=year,
        yy=year % 100,
        n=index + 1,
        first=index * 12 // per_year + 1,
        last=last,
        end=calendar.monthrange(year, last)[1],
        roman=["I", "II", "III", "IV"][index % 4],
        en=calendar.month_abbr[last],
        sv=SWEDISH.split()[last - 1],
        de=GERMAN.split()[last - 1],
    )


@st.composite
def files(draw):
    per_year = draw(st.sampled_from(sorted(SPELLINGS)))
    spelling = draw(st.sampled_from(SPELLINGS[per_year]))
    start = draw(st.integers(1960 * per_year, 2030 * per_year))
    ordinals = range(start, start + draw(st.integers(5, 9)))
    # Whole numbers near 2000 look like years, which is the hard case for finding the layout.
    number = st.integers(-(10**6), 10**6).map(lambda n: n / 100) | st.integers(1990, 2010)
    table = {
        name: {ordinal: draw(number) for ordinal in ordinals}
        for name in NAMES[: draw(st.integers(1, 3))]
    }
    table["gdp"][ordinals[draw(st.integers(0, 4))]] = None
    table["gdp"][ordinals[-1]] = 0.25
    separator, missing = draw(st.sampled_from(",;\t")), draw(st.sampled_from(["", "..", "NA"]))
    periods = {
        o: written(spelling, per_year, o) for o in ordinals[:: draw(st.sampled_from([1, -1]))]
    }

    def cell(name, ordinal):
        value = table[name][ordinal]
        return (
            missing if value is None else str(value).replace(".", "," if separator == ";" else ".")
        )

    layout = draw(st.sampled_from(["down", "across", "long"]))
    if layout == "down":
        rows = [[draw(st.sampled_from(["Date", "", "när"])), *table]]
        rows += [[text, *(cell(name, o) for name in table)] for o, text in periods.items()]
    elif layout == "across":
        rows = [["", *periods.values()], *([n, *(cell(n, o) for o in periods)] for n in table)]
    else:
        rows = [["series", "period", "value"]]
        rows += [[n, text, cell(n, o)] for o, text in periods.items() for n in table]
    if draw(st.booleans()):
        rows = [["Key figures"], [], *rows, [], ["Source: the office"]]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue(), {
        name: {written(PLAIN[per_year], per_year, o): value for o, value in column.items()}
        for name, column in table.items()
    }


@settings(derandomize=True, max_examples=120, deadline=None, database=None)
@given(files())
def test_any_layout_and_spelling(values, file):
    text, expected = file
    assert values(text) == expected


PIECES = [*"0123459QKMWH-/.: ", "2008", "13", "jan", "kv", "IV", "٣", "²", "\0", "−"]
FRAGMENTS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)


@settings(derandomize=True, max_examples=1000, deadline=None, database=None)
@given(FRAGMENTS | st.text(max_size=12) | FRAGMENTS.map("2008".__add__))
def test_a_spelling_is_a_real_period_or_nothing(text):
    if period := spell(text):
        most = {"annual": 1, "half-yearly": 2, "quarterly": 4, "weekly": 53}
        assert 1 <= period.part <= most.get(period.frequency, 12)
        assert period.year < 100 or 1800 <= period.year <= 2199


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(FRAGMENTS, FRAGMENTS)
def test_a_figure_beside_any_period_is_read_or_refused(read, before, after):
    try:
        result = read(f"date,x|2001Q1,1.5|{before}2008{after},7.25|2001Q2,2.5")
    except InputError:
        return
    assert any(7.25 in each.values for each in result.series.values())
