import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailwatch.errors import InputError
from tailwatch.intake.numbers import parse_numbers
from tests.intake.files import QUICK, column, refusal


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1 234,5", 1234.5),
        ("1\u202f234,5\xa0kr", 1234.5),
        ("1.234.567", 1234567),
        ("1’234.50", 1234.5),
        ("$1,234.50", 1234.5),
        ("-€ 5", -5),
        ("(1,234.50)", -1234.5),
        ("($7)", -7),
        ("12,5-", -12.5),
        ("−0,5", -0.5),
        ("0,123", 0.123),
        ("1,5E-03", 0.0015),
        ("0.07 %", 0.0007),
        ("１２３", 123),
        ("n/a", None),
        (None, None),
    ],
)
def test_spellings(cell, value):
    numbers = parse_numbers(column(cell))
    assert (numbers.values.to_list(), numbers.faults.height) == ([value], 0)


@pytest.mark.parametrize(
    "cell",
    ["1,23,4", "12 34", "5k", "about 5", "inf", "1e999", "--5", "(-5)", "1-2", "%", "$5%", "kr"],
)
def test_what_is_not_a_number_is_pointed_at(cell):
    numbers = parse_numbers(column("1", cell))
    assert numbers.values.to_list() == [1, None]
    assert numbers.faults["row", "value"].rows() == [(3, cell)]


def test_the_mark_comes_from_the_column_then_its_neighbours_then_the_user():
    assert parse_numbers(column("1.234", "2,5")).values[0] == 1234
    assert parse_numbers(column("1.234", "2.5")).values[0] == 1.234
    helped = parse_numbers(column("1.234"), others=[column("0,01")])
    assert helped.values[0] == 1234
    assert "1234" in helped.notices[0]
    problem = refusal(parse_numbers, column("7", "1.234"))
    assert (problem.row, problem.value, problem.option) == (3, "1.234", "decimal")
    assert parse_numbers(column("1.234"), ",").values[0] == 1234


def test_late_evidence_counts():
    assert parse_numbers(column(*["1.234"] * 20_000, "1.234.567")).values[0] == 1234


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        (("1.5", "2.5", "3,5"), "decimal_mark"),
        (("€1", "2 EUR", "$3"), "mixed_units"),
        (("1 MSEK", "2 MSEK", "3"), "mixed_units"),
    ],
)
def test_a_cell_in_another_dialect_is_a_fault(cells, code):
    numbers = parse_numbers(column(*cells))
    assert numbers.faults["row", "code"].rows() == [(4, code)]
    assert numbers.values[2] is None


@QUICK
@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=5),
    st.integers(0, 4),
    st.sampled_from([".,", ",.", ", ", ",\xa0", ".'", ".", ","]),
    st.sampled_from(["{}", "{} kr", "€{}", "USD {}"]),
    st.sampled_from(["-{}", "−{}", "({})"]),
)
def test_any_dialect_reads_back_or_asks(units, places, marks, money, minus):
    values = [each / 10**places for each in units]
    swap = str.maketrans({".": marks[0], ",": marks[1:]})
    cells = [money.format(f"{abs(each):,.{places}f}".translate(swap)) for each in values]
    cells = [minus.format(c) if v < 0 else c for c, v in zip(cells, values, strict=True)]
    assert parse_numbers(column(*cells), marks[0]).values.to_list() == values
    try:
        guessed = parse_numbers(column(*cells)).values.to_list()
    except InputError:
        assert any(re.search(r"(?<![\d.,])\d{1,3}[.,]\d{3}(?![\d.,])", cell) for cell in cells)
    else:
        assert guessed == values


@QUICK
@given(st.lists(st.text("0123456789.,-+ '()%€eEk−", min_size=1, max_size=7), max_size=30))
def test_fuzz_every_cell_is_a_number_of_its_digits_or_a_fault(cells):
    cells = [cell.strip() for cell in cells if re.search(r"\d", cell)]
    numbers = parse_numbers(column(*cells), ",")
    faulty = set(numbers.faults["row"])
    for row, (cell, value) in enumerate(zip(cells, numbers.values, strict=True), 2):
        assert (value is None) == (row in faulty)
        if value is not None and "e" not in cell.lower():
            size = float(re.sub(r"[^\d,]", "", cell).replace(",", "."))
            assert math.isclose(abs(value), size / (100 if "%" in cell else 1))
