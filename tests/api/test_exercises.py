"""Banks' capital and exercises through REST."""

import hashlib

import pytest

from tests.service import answer, ended, long_tape, problem, send_file, upload

CAPITAL = "bank,date,cet1,rwa\nNorth,2025-09-30,9000,60000\nSouth,2025-09-30,400,5000\n"
QUICK = {"draws": 4000, "levels": [0.99]}


def save_capital(client, text=CAPITAL):
    return answer(send_file(client, "/banks/from-file", text, "capital.csv"), 201)["items"]


def two_banks(client):
    save_capital(client)
    sizes = {"North": 120, "South": 40}
    return [
        upload(client, long_tape(n), name="Loans", bank=bank)["id"] for bank, n in sizes.items()
    ]


def sections(client, exercise, **query):
    found = answer(client.get(f"/exercises/{exercise['id']}/report", params=query))["sections"]
    return {each["title"]: each["table"] for each in found}


def test_capital_is_previewed_saved_replaced_and_deleted(client, new_client):
    assert answer(send_file(client, "/banks/read", CAPITAL))["content"][1]["cet1"] == 400
    refusal = problem(send_file(client, "/banks/from-file", CAPITAL + "West,2025-09-30,much,9\n"))
    assert (refusal["problems"][0]["row"], refusal["problems"][0]["column"]) == (4, "cet1")
    assert answer(client.get("/banks"))["items"] == []

    north, _ = save_capital(client)
    assert north["file_sha256"] == hashlib.sha256(CAPITAL.encode()).hexdigest()
    typed = [{"bank": "SOUTH", "as_of": day, "cet1": 7} for day in ("2025-09-30", "2025-12-31")]
    answer(client.post("/banks", json=typed), 201)
    assert "several" in problem(client.post("/banks", json=typed * 2))["detail"]
    problem(new_client("viewer").post("/banks", json=typed), 403)
    problem(new_client(workspace="other").delete(f"/banks/{north['id']}"), 404)
    assert client.delete(f"/banks/{north['id']}").status_code == 204
    left = [(each["as_of"], each["cet1"]) for each in answer(client.get("/banks"))["items"]]
    assert left == [("2025-12-31", 7), ("2025-09-30", 7)]


def test_an_exercise_leads_from_the_weakest_bank_to_its_names(client, new_client):
    done = ended(client, "/exercises", {"portfolio_ids": two_banks(client), **QUICK})
    path, (scenario,) = f"/exercises/{done['id']}", done["result"]["scenarios"]
    assert done["headline"]["banks"] == ["South", "North"]
    assert [row[0] for row in sections(client, done)["Banks at risk"]["rows"]] == ["South", "North"]
    assert "capital.csv" in done["inputs"]["Capital"]
    for part in "bank", "contributions", "concentration", "basel":
        assert sections(client, done, part=part, bank="South")

    def page(**query):
        return client.get(f"{path}/contributions", params={"by": "borrower", **query})

    pages = [answer(page(bank="South", limit=15, offset=at)) for at in (0, 15, 30)]
    rows = [row for each in pages for row in each["items"]]
    assert sorted(int(row["label"]) for row in rows) == list(range(40))
    shares = [row["es"]["value"] for row in rows]
    assert shares == sorted(shares, reverse=True)
    assert sum(shares) == pytest.approx(scenario["banks"]["South"]["loss"]["levels"][0]["es"])
    assert pages[0]["others"]["es"]["value"] == pytest.approx(sum(shares[15:]))
    assert answer(page(bank="South", sector="S0"))["total"] == 6
    assert answer(page(offset=160))["items"] == []
    assert '"South"' in problem(page(bank="Sout"))["detail"]
    problem(page(limit=0))
    problem(new_client(workspace="other").get(f"{path}/contributions"), 404)


def test_next_quarter_uses_the_new_tapes_and_capital_and_shows_the_change(client):
    north, south = two_banks(client)
    first = ended(client, "/exercises", {"portfolio_ids": [north, south], "name": "Q3", **QUICK})
    newer = upload(client, long_tape(40) + "40,S0,1000,0.02,0.5\n", name="Loans", bank="South")
    save_capital(client, "bank,date,cet1,rwa\nSouth,2025-12-31,450,5000\n")
    request = answer(client.get(f"/exercises/{first['id']}/next"))
    assert request["portfolio_ids"] == [north, newer["id"]]
    second = ended(client, "/exercises", request)
    assert answer(client.get(f"/exercises/{first['id']}"))["result"] == first["result"]

    assert client.delete(f"/exercises/{first['id']}").status_code == 204
    table = sections(client, second)["Change since Q3"]
    headers = [each["header"] for each in table["columns"]]
    change = {row[0]: dict(zip(headers, row, strict=True)) for row in table["rows"]}
    found = [change["South"][key]["value"] for key in ("Exposure", "EL", "Ratio at the start")]
    assert found == pytest.approx([1000, 10, 1])
    assert change["North"]["Exposure"]["value"] == 0

    dated = ended(client, "/exercises", request | {"as_of": "2025-10-15", "previous_id": None})
    assert dated["result"]["balances"]["South"]["figures"]["cet1"] == 400
    twice = problem(client.post("/exercises", json={"portfolio_ids": [south, newer["id"]]}))
    assert "count twice" in twice["detail"]


def test_deleting_an_exercise_leaves_nothing_of_it_or_its_reverse_stress_tests(client, row_counts):
    ids = two_banks(client)
    before = row_counts()
    path = f"/exercises/{ended(client, '/exercises', {'portfolio_ids': ids, **QUICK})['id']}"
    reverse = ended(client, f"{path}/reverse-stress", {"bank": "South", "target": "hurdle"})
    assert reverse["status"] == "succeeded"
    problem(client.delete(f"/portfolios/{ids[0]}"), 409)
    assert client.delete(path).status_code == 204
    assert row_counts() == before
    problem(client.get(f"{path}/report"), 404)
