import http.client
import json

import pytest

from tests.service import TAPE, problem, send_file

JSON = {"Content-Type": "application/json"}


def test_unknown_routes_methods_and_ids(client):
    assert "/openapi.json" in problem(client.get("/nothing"), 404)["detail"]
    problem(client.patch("/portfolios"), 405)
    assert 'no portfolio with the id "abc"' in problem(client.get("/portfolios/abc"), 404)["detail"]


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('{"portfolio_id": "a", "drawz": 1000}', 'unknown key "drawz"; did you mean "draws"?'),
        ('{"portfolio_id": "a", "model": {"asset_corelation": 0.1}}', '"asset_correlation"?'),
        ('{"portfolio_id": "a", "levels": [99.9]}', "99.9% is 0.999"),
        ('{"portfolio_id": "a", "levels": [NaN]}', "finite"),
        ('{"portfolio_id": "a", "draws": 1000, "precision": 0.01}', "not both"),
        ('{"portfolio_id": "a", "draws": 1000000000000}', "draws: "),
        ('{"portfolio_id": "a", "seed": 1, "seed": 2}', 'the key "seed" is given twice'),
        ('{"portfolio_id": "a", "name": "\\ud800"}', "a character that text cannot have"),
        ('{"portfolio_id": "a",', "line 1, column 22: not valid JSON"),
        ("{}", "portfolio_id: Field required"),
    ],
)
def test_a_faulty_spec_is_refused_with_its_cause(client, body, said):
    assert said in problem(client.post("/simulations", content=body, headers=JSON))["detail"]


def test_unknown_fields_options_and_parameters_name_the_nearest(client):
    for response, nearest in [
        (send_file(client, "/portfolios", TAPE, currancy="SEK"), "currency"),
        (send_file(client, "/portfolios", TAPE, options={"decimals": ","}), "decimal"),
        (send_file(client, "/rating-scales/read", TAPE, option={}), "options"),
        (client.get("/simulations/a/charts?bnak=A"), "bank"),
        (client.get("/series/chart?serie=a"), "series"),
    ]:
        assert f'did you mean "{nearest}"?' in problem(response)["detail"]


def test_a_second_file_is_not_dropped_in_silence(client):
    response = client.post("/portfolios", files=[("file", ("a.csv", TAPE)), ("file", ("b", TAPE))])
    assert '"file" is given 2 times' in problem(response)["detail"]


def test_a_broken_form_is_the_sender_s_fault(client):
    for kind in ("multipart/form-data", "multipart/form-data; boundary=x"):
        problem(client.post("/portfolios", content=b"rubbish", headers={"Content-Type": kind}), 400)
    assert "Content-Type" in problem(client.post("/simulations", content="{}"), 415)["detail"]
    rules = {"sector_map": {"rules": [{"sector": "\ud800", "codes": ["Retail"]}]}}
    problem(send_file(client, "/portfolios", TAPE, options=rules))


@pytest.mark.parametrize(
    ("path", "kind", "limit"),
    [
        ("/portfolios", "multipart/form-data; boundary=x", "4 GB"),
        ("/portfolios/from-rows", "application/json", "50 MB"),
    ],
)
def test_too_large_a_body_is_refused_before_any_of_it_is_sent(server, path, kind, limit):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
    headers = {"Authorization": f"Bearer {server.token}", "Content-Type": kind}
    connection.request("POST", f"/api/v1{path}", headers={**headers, "Content-Length": 5 * 10**9})
    response = connection.getresponse()
    assert response.status == 413
    assert limit in json.load(response)["detail"]
    connection.close()


def test_too_many_columns_are_refused(client, row_counts):
    before = row_counts()
    wide = ",".join(f"c{i}" for i in range(17_000)) + "\n" + ",".join(["1"] * 17_000)
    assert "16,384" in problem(send_file(client, "/portfolios", wide), 413)["detail"]
    assert row_counts() == before
