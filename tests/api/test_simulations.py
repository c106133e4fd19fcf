import csv
import io
import json
import subprocess

import openpyxl
import pytest

from tests.servers import TAILWATCH, environment, wait_for, wait_until_ended
from tests.service import (
    ENDLESS,
    TAPE,
    TAPE_LOSS,
    answer,
    figures,
    long_tape,
    problem,
    start,
    upload,
)
from tests.shared_files import shared_file


def test_a_run_and_its_downloads_agree(client):
    stored = upload(client, currency="SEK")
    path = start(client, stored, draws=2000, seed=7, levels=[0.95, 0.999], name="Base")
    run = wait_until_ended(client, path)
    result, highest = run["result"], run["result"]["levels"][1]
    assert (run["status"], result["draws"], result["seed"]) == ("succeeded", 2000, 7)
    assert result["expected_loss"] == pytest.approx(TAPE_LOSS)
    listed = answer(client.get("/simulations", params={"portfolio_id": stored["id"]}))["items"]
    assert [each["headline"]["highest"] for each in listed] == [highest]

    assert answer(client.get(f"{path}/export?format=json")) == result
    rows = csv.DictReader(io.StringIO(client.get(f"{path}/export?format=csv").text))
    assert [float(row["es"]) for row in rows if row["level"] == "0.999"] == [highest["es"]]
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{path}/export").content))
    summary = dict(zip(*list(book["Summary"].values)[:2], strict=True))
    assert summary["es"] == pytest.approx(highest["es"], rel=1e-15)  # A cell holds 16 digits.
    about = dict(book["About"].values)
    assert (about["File SHA-256"], about["Amounts in"]) == (stored["file_sha256"], "SEK")

    for query in ("", "scale=percent", "measure=default_rate"):
        assert answer(client.get(f"{path}/charts?{query}"))["histogram"]["data"]
    assert "Nobank" in problem(client.get(f"{path}/charts?bank=Nobank"))["detail"]
    assert "already succeeded" in problem(client.post(f"{path}/cancel"), 409)["detail"]


def test_a_real_tape_gives_identical_figures_by_rest_and_on_the_command_line(client):
    tape = shared_file("data/portfolios/lending_club_2018.csv")
    run = wait_until_ended(client, start(client, upload(client, tape.read_bytes())))
    command = [*TAILWATCH, "simulate", tape, "--threads", "1", "--json"]
    printed = subprocess.run(command, env=environment(), capture_output=True, check=True).stdout
    assert figures(json.loads(printed)) == figures(run["result"])


@pytest.mark.parametrize("way", ["cancel", "delete"])
def test_a_run_shows_progress_and_can_be_stopped(client, way):
    stored = upload(client, long_tape())
    path, behind = start(client, stored, **ENDLESS), start(client, stored, draws=100)
    wait_for(lambda: 0 < answer(client.get(path))["progress"] < 1, "progress")
    assert answer(client.get(behind))["status"] == "queued"
    assert "running" in problem(client.get(f"{path}/charts"), 409)["detail"]
    if way == "cancel":
        assert answer(client.post(f"{path}/cancel"))["status"] == "cancelled"
    else:
        assert client.delete(path).status_code == 204
    assert wait_until_ended(client, behind)["status"] == "succeeded"  # The one worker is free.
    assert client.get(path).json().get("result") is None


def test_an_impossible_matrix_is_refused_and_the_nearest_offered_runs(client):
    stored = upload(client, TAPE + "4,Farming,10,0.01,0.5\n")
    model = {
        "sectors": ["Retail", "Energy", "Farming"],
        "sector_correlation": [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]],
    }
    response = client.post("/simulations", json={"portfolio_id": stored["id"], "model": model})
    (refusal,) = problem(response)["problems"]
    assert refusal["code"] == "not_positive_semidefinite"
    assert answer(client.get("/simulations"))["total"] == 0
    model["sector_correlation"] = refusal["suggestion"]
    run = wait_until_ended(client, start(client, stored, model=model, draws=100))
    assert run["status"] == "succeeded"


def test_a_model_that_does_not_fit_the_portfolio_fails_with_the_cause(client):
    model = {"asset_correlation": {"Retail": 0.1}}
    run = wait_until_ended(client, start(client, upload(client), model=model, draws=100))
    assert (run["status"], run["result"], run["error"]["status"]) == ("failed", None, 422)
    assert "Energy" in run["error"]["detail"]


def test_runs_in_different_currencies_are_compared_in_per_cent(client):
    paths = [start(client, upload(client, currency=each), draws=100) for each in ("A", "A", "B")]
    ids = [wait_until_ended(client, path)["id"] for path in paths]
    for chosen, scale, loss in [(ids[:2], "amount", TAPE_LOSS), (ids[1:], "percent", 1.0)]:
        compared = answer(client.get("/comparison", params={"simulation": chosen}))
        assert compared["scale"] == scale
        assert len({run["label"] for run in compared["runs"]}) == 2
        row = next(row for row in compared["rows"] if row["measure"] == "Expected loss")
        assert [each["value"] for each in row["figures"]] == pytest.approx([loss, loss])
