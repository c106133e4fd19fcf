import csv
import gzip
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailwatch.errors import InputError
from tailwatch.intake import limits
from tailwatch.intake.table import TableOptions, containers, read_grid, read_table
from tests.intake.files import QUICK, refusal, saved

TAPE = "id,name,amount\n1,Alfa,10\n2,Beta,20\n3,Gamma,40\n"
ROWS = [("1", "Alfa", "10"), ("2", "Beta", "20"), ("3", "Gamma", "40")]


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name + ".csv", content)
    return buffer.getvalue()


@QUICK
@given(
    st.lists(st.from_regex(r'a[bö ,;"\t|]{0,4}\n?c', fullmatch=True), min_size=1, max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([bytes, gzip.compress, lambda content: zipped(tape=content)]),
    st.sampled_from([37, 10_000]),
)
def test_any_dialect_reads_back(
    tmp_path, monkeypatch, names, separator, line_end, encoding, quoting, pack, block
):
    monkeypatch.setattr(containers, "BLOCK_BYTES", block)
    rows = [(f"00{number}", name, "1,5") for number, name in enumerate(names)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(
        [("id", "name", "amount"), *rows]
    )
    source = saved(tmp_path, pack(text.getvalue().replace("\n", line_end).encode(encoding)))
    table = read_table(source)
    assert table.cells.rows() == rows
    assert table.rows.to_list() == list(range(2, len(rows) + 2))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Loans, Q4\nDate:,2024-01-01\n\n" + TAPE, "header is in row 4"),
        ("Loan,,Risk\n" + TAPE, "header is in row 2"),
        (TAPE.replace("amount\n", "amount\n,,EUR\n"), "units"),
        (TAPE + "\nSource: the bank, unaudited\n", "notes"),
        (TAPE.replace("amount\n", "amount\n,,-\n"), "units"),
        (TAPE + "Total,,70\n", "total: row 5"),
        (TAPE + ",,70\n", "total: row 5"),
        (TAPE + "Summa,,99\n", "not the sum"),
        (TAPE.replace("3,G", ",Nordic total,30\n3,G"), "total: row 4"),
        (TAPE.replace("3,G", "id,name,amount\n3,G"), "repeated"),
    ],
)
def test_what_surrounds_the_data_is_left_out_and_said(tmp_path, content, said):
    table = read_table(saved(tmp_path, content))
    assert (table.cells.columns, table.cells.rows()) == (["id", "name", "amount"], ROWS)
    assert said in " ".join(table.notices)


def test_a_borrower_called_total_is_not_dropped(tmp_path):
    assert len(read_table(saved(tmp_path, TAPE + "4,Total SA,5\n")).rows) == 4
    source = saved(tmp_path, TAPE + "4,Total,5\n")
    assert refusal(read_table, source).option == "total_rows"
    assert len(read_table(source, TableOptions(total_rows="keep")).rows) == 4
    assert len(read_table(source, TableOptions(total_rows="drop")).rows) == 3


def test_stray_quotes_within_cells_are_text(tmp_path):
    table = read_table(saved(tmp_path, 'id,name,n\n1,5" pipe,1\n2, "a, b",2\n3,7" pipe,3\n'))
    assert table.cells["name"].to_list() == ['5" pipe', "a, b", '7" pipe']


def test_an_encoding_is_found_however_late_it_shows(tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "BLOCK_BYTES", 30)
    table = read_table(saved(tmp_path, (TAPE + "4,Växjö,1\n").encode("cp1252")))
    assert (table.cells["name"][-1], table.detected.encoding) == ("Växjö", "cp1252")


@pytest.mark.parametrize(
    ("content", "code", "row"),
    [
        (TAPE.replace("Beta", "Beta, Inc"), "long_row", 3),
        (TAPE.replace("\n", ",\n").replace("Beta", "Beta, Inc"), "long_row", 3),
        (TAPE.replace("Beta,", ""), "short_row", 3),
        (TAPE + "4,Del", "short_row", 5),
        (TAPE + "Bank of Ame", "short_row", 5),
        (TAPE.replace("Beta", '"Beta'), "unclosed_quote", 3),
        (TAPE.replace("Alfa", '"Alfa').replace("Gamma", '"Gamma"'), "unclosed_quote", 2),
        (TAPE.replace("Alfa", '"').replace("Gamma", '"'), "unclosed_quote", 2),
        (TAPE.split("\n", 1)[1], "no_header", None),
        (bytes(range(256)) * 9, "not_a_table", None),
        ("<html><table>", "not_a_table", None),
        (gzip.compress(TAPE.encode())[:-12], "damaged", None),
        (zipped(a=TAPE)[:-30], "damaged", None),
        (b"PAR1 and no more", "damaged", None),
        (zipped(a=TAPE, b=TAPE), "choose_member", None),
        ("", "empty", None),
        ("id,amount\n", "empty", None),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_broken_files_are_refused(tmp_path, content, code, row):
    problem = refusal(read_table, saved(tmp_path, content))
    assert (problem.code, problem.row) == (code, row)


@pytest.mark.parametrize(
    "limit",
    ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"],
)
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert refusal(read_table, saved(tmp_path, gzip.compress(TAPE.encode()))).code == "too_large"


def test_the_first_rows_are_read_without_the_rest(tmp_path):
    source = saved(tmp_path, TAPE + "4,Delta,1\n" * 100_000 + '5,"broken\n')
    table = read_table(source, max_rows=3)
    assert (table.cells.rows(), table.complete) == (ROWS, False)
    assert refusal(read_table, source).row == 100_005


@QUICK
@given(st.text('a1,"\n ', max_size=40))
def test_fuzz_no_character_is_lost(tmp_path, text):
    text = "x,y\n" + text
    try:
        cells = read_grid(saved(tmp_path, text)).cells
    except InputError as error:
        assert error.problems[0].code == "unclosed_quote"  # noqa: PT017
    else:
        kept = "".join(cell or "" for row in cells.rows() for cell in row)
        assert [c for c in kept if c.isalnum()] == [c for c in text if c.isalnum()]
