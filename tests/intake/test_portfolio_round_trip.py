"""A portfolio written in any dialect is read back the same."""

import csv
import gzip
import io
import unicodedata
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tailwatch import read_portfolio
from tests.intake.files import QUICK, saved

HEADERS = [
    ["id", "sector", "exposure", "pd"],
    ["Lånenummer", "Bransch", "Exponering", "PD"],
    ["KREDITNUMMER", "Branche", "Forderung (EUR)", "Ausfallwahrscheinlichkeit"],
]
SECTORS = ["Hushåll", "Bau; Ausbau", "Retail, food", 'The "rest"']
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\xa0")]
LOANS = st.lists(
    st.tuples(st.sampled_from(SECTORS), st.integers(1, 10**11), st.integers(1, 900)),
    min_size=2,
    max_size=3,  # With more, the last amount could be the sum of the others, which is asked about.
)


@settings(QUICK, max_examples=100)
@given(LOANS, st.data())
def test_any_dialect(tmp_path, loans, data):
    def one_of(*choices):
        return data.draw(st.sampled_from(choices))

    marks = str.maketrans(dict(zip(".,", one_of(*MARKS), strict=True)))
    money, percent = one_of("{}", "{} kr", "€{}"), one_of(None, "header", "cells")
    header = one_of(*HEADERS).copy()
    header[3] += " (%)" * (percent == "header")

    def amount(cents):
        return money.format(f"{Decimal(cents) / 100:,.2f}".translate(marks))

    def rate(points):
        written = f"{Decimal(points) / 100:.2f}" if percent else f"{Decimal(points) / 10_000:.4f}"
        return written.translate(marks) + " %" * (percent == "cells")

    rows = [[f"00{i}", name, amount(cents), rate(pd)] for i, (name, cents, pd) in enumerate(loans)]
    if one_of(False, True):
        rows.append(["Summa", "", amount(sum(cents for _, cents, _ in loans)), ""])
    padded = one_of("{}", " {}", "{}\xa0")
    rows = [[cell and padded.format(cell) for cell in row] for row in (header, *rows)]
    if one_of(False, True):
        rows = [["Loans at year end"], [], *rows, [], ["Source: the bank"]]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=one_of(*",;\t|"),
        lineterminator=one_of("\n", "\r\n", "\r"),
        quoting=one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(rows)
    encoding, form = one_of(
        ("utf-8", "NFC"), ("utf-8-sig", "NFD"), ("utf-16", "NFC"), ("cp1252", "NFC")
    )
    content = unicodedata.normalize(form, text.getvalue()).encode(encoding)

    table = read_portfolio(saved(tmp_path, one_of(bytes, gzip.compress)(content)).path).table
    assert table["id", "sector", "exposure", "pd"].rows() == [
        (f"00{i}", name, cents / 100, pd / 10_000) for i, (name, cents, pd) in enumerate(loans)
    ]
