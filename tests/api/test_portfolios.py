import csv
import hashlib
import io

import pytest

from tests.servers import wait_until_ended
from tests.service import (
    ENDLESS,
    TAPE,
    TAPE_LOSS,
    answer,
    long_tape,
    problem,
    send_file,
    start,
    upload,
)

BROKEN = TAPE + "4,Retail,ten,0.01,0.5\n5,Retail,70,1.5,0.5\n"


def test_an_upload_is_summarised_and_labelled(client):
    stored = upload(client, bank="A", as_of="2025-12-31", currency="SEK", unit="million")
    path = f"/portfolios/{stored['id']}"
    assert answer(client.get(path)) == stored
    assert (stored["name"], stored["amount_label"]) == ("tape", "SEK million")
    assert stored["file_sha256"] == hashlib.sha256(TAPE.encode()).hexdigest()
    assert stored["summary"]["expected_loss"] == pytest.approx(TAPE_LOSS)
    groups = answer(client.get(f"{path}/breakdown?by=sector"))["groups"]
    assert {each["label"]: each["exposure"] for each in groups} == {"Energy": 200, "Retail": 150}
    assert '"sector"?' in problem(client.get(f"{path}/breakdown?by=sektor"))["detail"]
    page = answer(client.get(f"{path}/rows?offset=1&limit=1"))
    assert (page["rows"], page["total"]) == ([[3, "2", "Energy", 200, 0.02, 0.5]], 3)


def test_a_broken_file_names_row_column_and_cause_and_stores_nothing(client, row_counts):
    before = row_counts()
    refusal = problem(send_file(client, "/portfolios", BROKEN, bank="A", options={"decimal": "."}))
    assert [(each["row"], each["column"], each["code"]) for each in refusal["problems"]] == [
        (5, "exposure", "not_a_number"),
        (6, "pd", "out_of_range"),
    ]
    assert refusal["file"] == "tape.csv"
    assert 'row 5, column "exposure": "ten" is not a number' in refusal["detail"]
    for content in (b"", b"\x00\x01\x02", b"PK\x03\x04cut", b"id,pd\n1,0.01\n"):
        assert problem(send_file(client, "/portfolios", content))["file"] == "tape.csv"
    assert row_counts() == before


def test_preview_then_quality_report_then_going_on_without_bad_rows(client, row_counts):
    before = row_counts()
    staged = answer(send_file(client, "/uploads", BROKEN), 201)
    path, body = f"/uploads/{staged['id']}", {"upload_id": staged["id"], "name": "Q4"}
    preview = answer(client.post(f"{path}/portfolio-preview", json={}))
    assert preview["columns"]["exposure"] == "exposure"
    assert [each["row"] for each in preview["problems"]] == [5, 6]
    problem(client.get(f"{path}/quality-report"), 404)

    for _ in range(2):
        bad_rows = problem(client.post("/portfolios/from-upload", json=body))["bad_rows"]
    assert bad_rows == {"rows": 2, "of_rows": 5, "exposure": 70, "rows_without_exposure": 1}
    report = csv.DictReader(io.StringIO(client.get(f"{path}/quality-report").text.lstrip("\ufeff")))
    assert [(each["row"], each["value"]) for each in report] == [("5", "ten"), ("6", "1.5")]

    body["options"] = {"skip_bad_rows": True}
    stored = answer(client.post("/portfolios/from-upload", json=body), 201)
    assert (stored["skipped_rows"], stored["skipped_exposure"]) == (2, 70)
    assert (stored["options"], stored["summary"]["exposure"]) == (body["options"], 350)
    problem(client.get(path), 404)
    assert row_counts()["blobs"] == before["blobs"] + 1
    result = wait_until_ended(client, start(client, stored, draws=100))["result"]
    assert any("Left out 2 rows" in notice for notice in result["notices"])


def test_a_discarded_upload_leaves_nothing(client, row_counts):
    before = row_counts()
    staged = answer(send_file(client, "/uploads", TAPE), 201)
    assert client.delete(f"/uploads/{staged['id']}").status_code == 204
    assert row_counts() == before


def test_a_large_file_is_read_by_a_job(client, row_counts):
    large = long_tape(450_000)
    assert len(large) > 10_000_000
    response = send_file(client, "/portfolios", large)
    path = f"/jobs/{answer(response, 202)['id']}"
    assert response.headers["location"] == f"/api/v1{path}"
    job = wait_until_ended(client, path)
    assert (job["status"], job["progress"]) == ("succeeded", 1)
    summary = answer(client.get(f"/portfolios/{job['output']['portfolio_id']}"))["summary"]
    assert summary["exposure"] == sum(100 + i % 91 for i in range(450_000))

    before = row_counts()
    queued = answer(send_file(client, "/portfolios", large + "x,S1,-1,0.01,0.45\n"), 202)
    job = wait_until_ended(client, f"/jobs/{queued['id']}")
    assert (job["status"], job["error"]["problems"][0]["row"]) == ("failed", 450_002)
    assert row_counts() == before | {"jobs": before["jobs"] + 1}


def test_a_cancelled_import_keeps_nothing_of_its_file(client, row_counts):
    busy = start(client, upload(client, long_tape()), **ENDLESS)
    before = row_counts()
    queued = answer(send_file(client, "/portfolios", long_tape(450_000)), 202)
    assert answer(client.post(f"/jobs/{queued['id']}/cancel"))["status"] == "cancelled"
    assert row_counts() == before | {"jobs": before["jobs"] + 1}
    client.delete(busy)


def test_json_rows_give_the_same_table_as_a_file(client):
    rows = [
        {key: value if key in ("id", "sector") else float(value) for key, value in row.items()}
        for row in csv.DictReader(io.StringIO(TAPE))
    ]
    stored = answer(client.post("/portfolios/from-rows", json={"name": "a", "rows": rows}), 201)
    assert stored["summary"] == upload(client)["summary"]
    rows[1]["exposure"] = -1
    refusal = problem(client.post("/portfolios/from-rows", json={"name": "a", "rows": rows}))
    assert (refusal["problems"][0]["row"], refusal["problems"][0]["code"]) == (3, "negative")


def test_a_sector_total_shows_its_count(client):
    stored = upload(client, "sector,exposure,pd,count\nRetail,100,0.01,inf\n")
    assert answer(client.get(f"/portfolios/{stored['id']}/rows"))["rows"][0][-1] == "inf"


def test_the_same_bank_and_name_is_the_next_version(client):
    stored = [upload(client, name="Loans", bank=bank) for bank in "AAB"]
    assert [each["version"] for each in stored] == [1, 2, 1]
    upload(client, name="Other")
    page = answer(client.get("/portfolios?name=Loans&limit=2"))
    assert (page["items"], page["total"]) == ([stored[2], stored[1]], 3)


def test_two_dates_for_one_tape_are_refused(client):
    dates = {"as_of": "2025-12-31", "options": {"as_of": "2024-12-31"}}
    assert "2024-12-31" in problem(send_file(client, "/portfolios", TAPE, **dates))["detail"]


def test_a_portfolio_cannot_vanish_under_a_run(client, row_counts):
    before, stored = row_counts(), upload(client)
    path, run = f"/portfolios/{stored['id']}", start(client, stored, draws=100)
    assert "used by a run" in problem(client.delete(path), 409)["detail"]
    assert wait_until_ended(client, run)["status"] == "succeeded"
    assert [client.delete(each).status_code for each in (run, path)] == [204, 204]
    assert row_counts() == before


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_every_template_is_accepted_as_it_is(client, format):
    for name, path in [
        ("portfolio", "/portfolios"),
        ("rating-scale", "/rating-scales/read"),
        ("sector-map", "/sector-maps/read"),
        ("series", "/series"),
    ]:
        template = client.get(f"/templates/{name}?format={format}").raise_for_status()
        response = send_file(client, path, template.content, f"{name}.{format}")
        assert response.is_success, response.text


def test_a_rating_scale_and_a_sector_map_are_saved_and_applied(client):
    options = {}
    for key, path, content in [
        ("rating_scale", "/rating-scales", "rating;PD (%)\nA;1,0\nB;4,0\n"),
        ("sector_map", "/sector-maps", "sector,codes\nIndustry,10-33\n"),
    ]:
        read = answer(send_file(client, f"{path}/read", content))["content"]
        answer(client.put(f"{path}/Ours 2025/26", json=read))
        assert [each["name"] for each in answer(client.get(path))["items"]] == ["Ours 2025/26"]
        options[key] = answer(client.get(f"{path}/Ours 2025/26"))["content"]
    stored = upload(
        client, "nace,rating,exposure,lgd\n25,A,100,0.5\n47,B,50,0.5\n", options=options
    )
    assert stored["summary"]["expected_loss"] == pytest.approx(1.5)
    assert (stored["summary"]["exposure"], stored["unmatched_exposure"]) == (150, 50)

    problem(client.put("/rating-scales/Ours 2025/26", json={"grades": {"A": 1.5}}))
    assert client.delete("/rating-scales/Ours 2025/26").status_code == 204
    problem(client.get("/rating-scales/Ours 2025/26"), 404)
    assert answer(client.get(f"/portfolios/{stored['id']}")) == stored
