"""Uploads a loan tape to a Tailwatch server, simulates it, and fetches the result.

    export TAILWATCH_TOKEN=$(tailwatch token create example)
    python examples/simulate.py http://127.0.0.1:8000 tape.csv result.xlsx

It needs only httpx.
"""

import os
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import httpx

TRIES = 5
BUSY = (429, 502, 503, 504)


def send(client: httpx.Client, method: str, path: str, **options: Any) -> httpx.Response:
    """Tries again if the answer is lost. With the same key, nothing is done twice."""
    headers = {"Idempotency-Key": str(uuid.uuid4())} if method == "POST" else {}
    for attempt in range(TRIES):
        time.sleep(attempt**2)
        try:
            response = client.request(method, path, headers=headers, **options)
        except httpx.TransportError as error:
            failure = f"no answer: {error!r}"
            continue
        if response.is_success:
            return response
        is_problem = response.headers.get("content-type") == "application/problem+json"
        failure = response.json()["detail"] if is_problem else f"HTTP {response.status_code}"
        if response.status_code not in BUSY:
            break
    raise SystemExit(failure)


def succeeded(client: httpx.Client, path: str) -> Any:
    """The server holds each request until the job has ended, or for 30 seconds."""
    while True:
        found = send(client, "GET", path, params={"wait": 30}).json()
        if found["status"] == "succeeded":
            return found
        if found["status"] in ("failed", "cancelled"):
            raise SystemExit(found["error"]["detail"] if found["error"] else "cancelled")
        print(f"{found['status']}, {found['progress']:.0%}", file=sys.stderr)


def upload(client: httpx.Client, tape: Path) -> Any:
    """The portfolio's id. A file above 10 MB is read by a job."""
    with tape.open("rb") as file:
        response = send(client, "POST", "/portfolios", files={"file": file})
    if response.status_code == 202:
        return succeeded(client, f"/jobs/{response.json()['id']}")["output"]["portfolio_id"]
    return response.json()["id"]


def simulate(client: httpx.Client, tape: Path, workbook: Path) -> None:
    spec = {"portfolio_id": upload(client, tape), "draws": 100_000, "seed": 1}
    run = "/simulations/" + send(client, "POST", "/simulations", json=spec).json()["id"]
    for each in succeeded(client, run)["result"]["levels"]:
        print(f"VaR {each['level']:.1%}: {each['var']:,.2f} ± {each['var_se']:,.2f}")
    workbook.write_bytes(send(client, "GET", f"{run}/export", params={"format": "xlsx"}).content)


if __name__ == "__main__":
    if len(sys.argv) != 4 or "TAILWATCH_TOKEN" not in os.environ:
        raise SystemExit(__doc__)
    token = {"Authorization": f"Bearer {os.environ['TAILWATCH_TOKEN']}"}
    with httpx.Client(base_url=f"{sys.argv[1]}/api/v1", headers=token, timeout=120) as client:
        simulate(client, Path(sys.argv[2]), Path(sys.argv[3]))
