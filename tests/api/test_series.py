import pytest

from tests.service import answer, problem, send_file

FIRST = "period,gdp,rate\n2020Q1,100,1.5\n2020Q2,110,\n2020Q3,121,0.1\n"
REVISED = "period,gdp\n2020Q1,100\n2020Q2,120\n2020Q3,121\n2020Q4,130\n"
CHANGE = {"source": "gdp", "steps": [{"kind": "difference"}]}


def add(client, content, **fields):
    return answer(send_file(client, "/series", content, "macro.csv", **fields), 201)["series"]


def get(client, id):
    return answer(client.get(f"/series/{id}"))


def derive(client, name, recipe):
    return client.post("/series/derived", json={"name": name, "recipe": recipe})


def test_a_new_upload_is_a_new_version_with_its_revisions(client):
    first, second = add(client, FIRST), add(client, REVISED)
    assert get(client, first["rate"])["gaps"] == [
        {"first": "2020Q2", "last": "2020Q2", "length": 1}
    ]
    assert get(client, first["gdp"])["values"] == {"2020Q1": 100, "2020Q2": 110, "2020Q3": 121}
    newest = get(client, second["gdp"])
    assert [each["version"] for each in newest["versions"]] == [2, 1]
    assert newest["revisions"]["changed"] == [{"period": "2020Q2", "old": 110, "new": 120}]
    assert [each["period"] for each in newest["revisions"]["added"]] == ["2020Q4"]
    listed = answer(client.get("/series"))["items"]
    assert [each["id"] for each in listed] == [second["gdp"], first["rate"]]


def test_a_different_series_does_not_take_over_a_name(client, row_counts):
    add(client, FIRST)
    before, elsewhere = row_counts(), "period,new,gdp\n1990Q1,1,1\n1990Q2,2,2\n"
    yearly = send_file(client, "/series", "year,gdp\n2020,1\n2021,2\n", accept_doubts=True)
    assert "quarterly" in problem(yearly)["detail"]
    assert "shares no period" in problem(send_file(client, "/series", elsewhere))["detail"]
    broken = problem(send_file(client, "/series", FIRST + "2020Q4,abc,1\n"))["problems"][0]
    assert (broken["row"], broken["column"]) == (5, "gdp")
    assert row_counts() == before
    assert list(add(client, elsewhere, prefix="Old")) == ["Old new", "Old gdp"]
    assert get(client, add(client, elsewhere, accept_doubts=True)["gdp"])["version"] == 2


def test_preview_select_label_and_search(client):
    add(client, REVISED)
    staged = answer(send_file(client, "/uploads", FIRST), 201)["id"]
    gdp, rate = answer(client.post(f"/uploads/{staged}/series-preview", json={}))["series"]
    assert (gdp["follows"]["changed"], gdp["follows"]["removed"], rate["follows"]) == (1, 1, None)
    labels = {"rate": {"name": "repo", "title": "STYRRÄNTA", "unit": "%"}}
    body = {"upload_id": staged, "options": {"select": ["rate"]}, "labels": labels}
    assert list(answer(client.post("/series/from-upload", json=body), 201)["series"]) == ["repo"]
    for words, names in [("styrränta repo", ["repo"]), ("%", ["repo"]), ("repo gdp", [])]:
        found = answer(client.get("/series", params={"search": words}))
        assert [each["name"] for each in found["items"]] == names


def test_json_rows(client):
    rows = [{"period": "2020-01", "cpi": 1.234}, {"period": "2020-02", "cpi": None}]
    rows.append({"period": "2020-03", "cpi": 2})
    ids = answer(client.post("/series/from-rows", json={"rows": rows}), 201)["series"]
    assert get(client, ids["cpi"])["values"] == {"2020-01": 1.234, "2020-02": None, "2020-03": 2}


def test_derived_series_keep_their_inputs_until_refreshed(client):
    old = add(client, FIRST)["gdp"]
    assert answer(client.post("/series/derived/preview", json=CHANGE))["observations"] == 2
    change = answer(derive(client, "change", CHANGE), 201)["id"]
    answer(derive(client, "log change", {"source": "change", "steps": [{"kind": "log"}]}), 201)
    assert "derived from this" in problem(client.delete(f"/series/{old}"), 409)["detail"]

    add(client, REVISED.replace("130", "90"))
    assert answer(client.get("/series"))["out_of_date"] == ["change", "log change"]
    refreshed = answer(client.post("/series/derived/refresh"))
    (updated,) = refreshed["updated"]
    assert get(client, updated["id"])["values"]["2020Q2"] == 20
    assert get(client, change)["values"]["2020Q2"] == 10
    assert "2020Q4" in refreshed["failed"]["log change"]
    assert answer(client.get("/series"))["out_of_date"] == ["log change"]


def test_recipes_that_cannot_be_followed(client):
    add(client, FIRST)
    change = answer(derive(client, "change", CHANGE), 201)["id"]
    for name, source, said in [
        ("x", "gpd", 'did you mean "gdp"?'),
        ("rate", "gdp", "is an uploaded series"),
        ("change", "change", "from itself"),
    ]:
        assert said in problem(derive(client, name, CHANGE | {"source": source}))["detail"]
    assert client.delete(f"/series/{change}").status_code == 204
    problem(client.get(f"/series/{change}"), 404)


def test_every_step_has_a_form(client):
    forms = {form["kind"]: form["fields"] for form in answer(client.get("/series/derived/steps"))}
    firms = next(field for field in forms["default-rate"] if field["name"] == "firms")
    assert (firms["type"], firms["required"]) == ("series", True)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_export_reads_back_the_same(client, new_client, format):
    ids = [
        *add(client, FIRST).values(),
        *add(client, REVISED).values(),
        *add(client, "year,firms\n2019,-1234.5\n2020,1e-07\n").values(),
        *add(client, "period,cpi\n2020-01,1.234\n2020-02,2.345\n").values(),
    ]
    file = client.get("/series/export", params={"series": ids, "format": format})
    other = new_client(workspace="second")
    back = add(other, file.raise_for_status().content)
    assert len(back) == len(ids)
    for id in ids:
        sent = get(client, id)
        read = get(other, back[f"{sent['name']}, version {sent['version']}"])
        assert (read["values"], read["frequency"]) == (sent["values"], sent["frequency"])
