"""Every value of every real file, against a plain reading that knows that file's layout."""

import csv
import re
from functools import cache

import fastexcel
import pytest

from tailwatch.intake.series import read_series
from tailwatch.intake.table import Source
from tailwatch.series import gaps
from tests.shared_files import shared_file

WORLD_BANK = "formats/API_SP.POP.TOTL_DS2_en_csv_v2_887275.csv"
ECB = "formats/ECB Data Portal_20251125214629.csv"
OECD = "formats/oecd_MEI_CLI_24052023082043182.csv"
RIKSBANK = "formats/riksbank_DETALJERAT RESULTAT_2021-11-16_14_31.xlsx"
SCB_WORKBOOK = "formats/scb_AM0401AV_20211116-144236.xlsx"
SCENARIOS = ["Historic", "Supervisory_Baseline", "Supervisory_Severely_Adverse"]


@cache
def series(file):
    return read_series(Source(shared_file(f"data/{file}"))).series


def raw(file):
    path = shared_file(f"data/{file}")
    if ".xls" in file:
        sheet = fastexcel.read_excel(path).load_sheet(0, header_row=None, dtypes="string")
        return sheet.to_polars().fill_null("").rows()
    text = path.read_text("cp1252" if "scb" in file else "utf-8-sig")
    return list(csv.reader(text.splitlines(), delimiter="\t" if file.endswith("tsv") else ","))


def down(header, period, first=1, name=str, skip=0, stop=None):
    return lambda rows: (
        (name(head), period(row), cell)
        for row in rows[header + skip : stop]
        for head, cell in zip(rows[header - 1][first:], row[first:], strict=False)
    )


def across(header, first, name, stop=None):
    return lambda rows: (
        (name(row), head.strip().replace("M", "-"), cell)
        for row in rows[header:stop]
        for head, cell in zip(rows[header - 1][first:], row[first:], strict=True)
    )


def day(row):
    return row[0][:10]


def month(row):
    return row[0][:7]


def quarter(row):
    return f"{row[0][:4]}Q{int(row[0][5:7]) // 3 + 1}"


def american_month(row):
    number, _, year = row[0].split("/")
    return f"{year}-{number:0>2}"


EUROSTAT = across(1, 1, lambda row: row[0].replace(",", "."))
FILES = {
    WORLD_BANK: ("annual", across(5, 4, lambda row: f"{row[1]}.{row[3]}")),
    ECB: ("quarterly", down(1, lambda row: row[1], 2, lambda head: head.split("(")[-1][:-1])),
    "formats/FRB_H15.csv": ("daily", down(6, day)),
    "formats/FRED-MD.csv": ("monthly", down(1, american_month, skip=1)),
    "formats/estat_irt_lt_mcby_m.tsv": ("monthly", EUROSTAT),
    "formats/eurostat_old_tps00001.tsv": ("annual", EUROSTAT),
    "formats/fred_old_DGS3MO.csv": ("daily", down(1, day)),
    OECD: ("monthly", lambda rows: ((f"{r[0]}.USA.M", r[6], r[14]) for r in rows[1:])),
    RIKSBANK: ("daily", down(4, day)),
    "formats/scb_AM0112C1.csv": ("annual", across(1, 2, lambda row: " / ".join(row[:2]))),
    SCB_WORKBOOK: ("monthly", across(3, 1, lambda row: row[0], stop=4)),
    "series/DFEDTAR.csv": ("daily", down(1, day)),
    "series/flanders_bankruptcies.csv": (
        "monthly",
        lambda rows: ((f"bankruptcies.{r[1]}", r[0], r[2]) for r in rows[1:]),
    ),
    **{f"series/{n}.csv": ("monthly", down(1, month)) for n in ("CPIAUCSL", "TB3MS", "UNRATE")},
    **{f"series/{n}.csv": ("quarterly", down(1, quarter)) for n in ("DRBLACBS", "GDPC1")},
    **{
        f"series/{name}_CO_QTR.xls": ("quarterly", down(11, quarter))
        for name in ("C&I", "CCARD", "CRE", "Mortgage")
    },
    **{
        f"scenarios/2026_Final_{name}_Domestic.csv": (
            "quarterly",
            down(1, lambda row: row[1].replace(" ", ""), 2),
        )
        for name in SCENARIOS
    },
}


@pytest.mark.parametrize("file", FILES)
def test_every_value(file):
    frequency, cells = FILES[file]
    expected = {}
    for name, period, cell in cells(raw(file)):
        if re.search("[0-9]", cell):
            expected.setdefault(name, {})[period] = float(cell.split()[0])
    read = series(file)
    assert {each.frequency for each in read.values()} == {frequency}
    assert read.keys() == expected.keys()
    for name, each in read.items():
        assert {p: v for p, v in each.to_dict().items() if v is not None} == expected[name]


@pytest.mark.parametrize(
    ("file", "name", "title", "unit", "source"),
    [
        (WORLD_BANK, "SWE.SP.POP.TOTL", "Sweden, Population", None, "World Development Indicators"),
        (OECD, "LOLITOTR_GYSA.USA.M", "12-month rate", "Percentage", None),
        (SCB_WORKBOOK, "totalt", "Arbetslösa 15-74", "1000-tal", "SCB"),
        ("formats/FRB_H15.csv", "RIFLGFCY10_N.B", "Market yield", "Percent Per Year", None),
        (
            "series/C&I_CO_QTR.xls",
            "CORBLACBS",
            "Charge-Off",
            "Percent",
            "Federal Reserve Economic Data",
        ),
    ],
)
def test_what_the_file_says_of_a_series(file, name, title, unit, source):
    read = series(file)[name]
    assert (read.title[: len(title)], read.unit, read.source) == (title, unit, source)


def test_eurostat_flags_are_kept():
    assert series("formats/eurostat_old_tps00001.tsv")["JAN.AD"].flags == {"2011": "b", "2018": "e"}


def test_a_scenario_keeps_its_name_and_order():
    first = next(iter(series(f"scenarios/2026_Final_{SCENARIOS[2]}_Domestic.csv").values()))
    assert first.name == "Real GDP growth"
    assert first.labels == {"Scenario Name": "Supervisory Severely Adverse"}


def test_gaps_in_real_series():
    assert list(map(str, gaps(series("series/UNRATE.csv")["UNRATE"]))) == ["2025-10"]
    assert max(gap.length for gap in gaps(series(RIKSBANK)["Reporänta"])) == 3  # Christmas
