"""Steps that many tests of the service take."""

import json

from tests.servers import wait_until_ended

TAPE = """id,sector,exposure,pd,lgd
1,Retail,100,0.01,0.5
2,Energy,200,0.02,0.5
3,Retail,50,0.04,0.5
"""
TAPE_LOSS = 3.5
ENDLESS = {"draws": 20_000_000}
"""With `long_tape`, a run that lasts until the test ends it."""


def long_tape(rows=5000):
    lines = (f"{i},S{i % 7},{100 + i % 91},0.0{1 + i % 9},0.45\n" for i in range(rows))
    return "id,sector,exposure,pd,lgd\n" + "".join(lines)


def send_file(client, path, content, file_name="tape.csv", **fields):
    data = {key: json.dumps(v) if isinstance(v, dict) else v for key, v in fields.items()}
    return client.post(path, files={"file": (file_name, content)}, data=data)


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def problem(response, status=422):
    document = answer(response, status)
    assert response.headers["content-type"] == "application/problem+json"
    assert document["status"] == status
    assert document["title"]
    return document


def upload(client, content=TAPE, **fields):
    return answer(send_file(client, "/portfolios", content, **fields), 201)


def start(client, portfolio, **spec):
    """The path of a new simulation."""
    body = {"portfolio_id": portfolio["id"], **spec}
    return f"/simulations/{answer(client.post('/simulations', json=body), 202)['id']}"


def ended(client, path, body):
    """Posts something that runs as a job, and gives it once that has ended."""
    return wait_until_ended(client, f"{path}/{answer(client.post(path, json=body), 202)['id']}")


def figures(result):
    return {key: value for key, value in result.items() if key != "timing"}
