import csv
import io
import re

import openpyxl
import pytest

from tests.servers import wait_until_ended
from tests.service import answer, problem, send_file, start, upload

NAMES = ["=1+1", "+SUM(A1)", "@cmd", "-2+3", "{=A1}", "<r><t>x</r>", "<b>Bold</b>"]


def cells(response):
    return {cell for row in csv.reader(io.StringIO(response.text)) for cell in row}


@pytest.fixture
def run(client):
    tape = "bank,exposure,pd\n" + "".join(f"{name},100,0.01\n" for name in NAMES)
    stored = upload(client, tape, name='Å "x"; /../a', currency="<i>kr</i>")
    path = start(client, stored, draws=100, name="<b>Run</b>")
    assert wait_until_ended(client, path)["status"] == "succeeded"
    return path


def test_exports_hold_no_formula(client, run):
    in_csv = cells(client.get(f"{run}/export?format=csv"))
    assert {f"'{name}" for name in NAMES[:4]} <= in_csv
    assert not in_csv & set(NAMES[:4])
    response = client.get(f"{run}/export?format=xlsx")
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    found = [cell for sheet in book for row in sheet for cell in row]
    assert set(NAMES) <= {cell.value for cell in found}
    assert {cell.data_type for cell in found} == {"s", "n"}
    disposition = response.headers["content-disposition"]
    assert re.fullmatch(r"attachment; filename\*=UTF-8''%C3%85[\w%.-]+\.xlsx", disposition)
    assert "%2F" not in disposition


def test_charts_hold_no_markup(client, run):
    series = answer(send_file(client, "/series", "year,<b>Run</b>\n2020,1\n2021,2\n"), 201)
    id = run.rpartition("/")[2]
    compared = answer(client.get("/comparison", params={"simulation": [id, id]}))
    for charts, escaped in [
        (answer(client.get(f"{run}/charts")), "&lt;i&gt;kr"),
        ([compared["density"], compared["exceedance"]], "&lt;b&gt;Run"),
        (
            answer(client.get("/series/chart", params={"series": [*series["series"].values()]})),
            "&lt;b&gt;Run",
        ),
    ]:
        assert escaped in str(charts)
        assert not re.search("<i>kr|<b>Run", str(charts))


def test_a_file_s_name_is_no_path_and_its_cells_no_formulas(client):
    staged = answer(send_file(client, "/uploads", "exposure\n1\n2\n=A1\n", "../../a.csv"), 201)
    assert staged["file_name"] == "a.csv"
    problem(client.post("/portfolios/from-upload", json={"upload_id": staged["id"], "name": "a"}))
    assert "'=A1" in cells(client.get(f"/uploads/{staged['id']}/quality-report"))
