"""A server that this starts on loopback: many readers while its workers are busy, and a long queue.

    python -m benchmarks.service [--readers 50] [--seconds 60] [--pause 1] [--jobs 200]

Times are by the wall clock, and the readers share the machine with the server. A reader waits
`--pause` seconds on average between requests; with 0, they show the most that the server can do.
"""

import argparse
import asyncio
import json
import random
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from tests.servers import Server, wait_for

WORKERS, LOANS = 2, 20_000
LONG_DRAWS, SHORT_DRAWS = 5_000_000, 2000


def tape(rows: int) -> str:
    lines = (f"{i},B{i % 4},S{i % 7},{100 + i % 91},0.0{1 + i % 9},0.45\n" for i in range(rows))
    return "id,bank,sector,exposure,pd,lgd\n" + "".join(lines)


def get(client: httpx.Client, path: str, **query: Any) -> Any:
    return client.get(path, params=query).raise_for_status().json()


def post(client: httpx.Client, path: str, **options: Any) -> Any:
    """The id of what it made."""
    return client.post(path, **options).raise_for_status().json()["id"]


def simulate(client: httpx.Client, portfolio: str, draws: int, seed: int = 0) -> str:
    body = {"portfolio_id": portfolio, "draws": draws, "seed": seed}
    return f"/simulations/{post(client, '/simulations', json=body)}"


def pages_to_read(client: httpx.Client, portfolio: str) -> list[str]:
    """What the dashboard asks for to show lists, a portfolio and a run."""
    for run in [simulate(client, portfolio, SHORT_DRAWS, seed) for seed in range(10)]:
        while (status := get(client, run, wait=60)["status"]) != "succeeded":
            assert status in ("queued", "running"), status
    own = f"/portfolios/{portfolio}"
    lists = ["/portfolios", "/simulations", "/jobs"]
    return [*lists, own, f"{own}/rows", f"{own}/breakdown?by=sector", run, f"{run}/charts"]


async def read(
    like: httpx.Client, paths: list[str], readers: int, seconds: float, pause: float
) -> tuple[list[float], Counter[str]]:
    times: list[float] = []
    errors: Counter[str] = Counter()

    async def reader(client: httpx.AsyncClient, rng: random.Random) -> None:
        async with client:
            while True:
                await asyncio.sleep(rng.uniform(0, 2 * pause))
                if (started := time.perf_counter()) > end:
                    return
                try:
                    if (status := (await client.get(rng.choice(paths))).status_code) != 200:
                        errors[str(status)] += 1
                except httpx.TransportError as error:
                    errors[type(error).__name__] += 1
                times.append(time.perf_counter() - started)

    options: dict[str, Any] = {"base_url": like.base_url, "headers": like.headers, "timeout": 30}
    clients = [httpx.AsyncClient(**options, trust_env=False) for _ in range(readers)]
    end = time.perf_counter() + seconds
    await asyncio.gather(*(reader(each, random.Random(i)) for i, each in enumerate(clients)))
    return times, errors


def measure_readers(server: Server, asked: argparse.Namespace) -> int:
    client = server.client
    portfolio = post(client, "/portfolios", files={"file": ("generated.csv", tape(LOANS))})
    paths = pages_to_read(client, portfolio)
    for path in paths:
        client.get(path).raise_for_status()  # A first request is slower.

    def row(label: str) -> int:
        before = sum(server.process.cpu_times()[:2])
        times, errors = asyncio.run(read(client, paths, asked.readers, asked.seconds, asked.pause))
        cpu = 1000 * (sum(server.process.cpu_times()[:2]) - before) / len(times)
        median, high = 1000 * np.percentile(times, [50, 95])
        cells = f"{len(times):,} | {dict(errors) or 0} | {median:,.0f} ms | {high:,.0f} ms"
        print(f"| {label} | {cells} | {cpu:.0f} ms |", flush=True)
        return errors.total()

    print(f"{asked.readers} readers for {asked.seconds:g} s, pausing {asked.pause:g} s\n")
    print("| Workers | Requests | Errors | Median | 95th percentile | Server's CPU, each |")
    print("|---" * 6 + "|")
    errors = row("Idle")
    # Some wait in the queue, so that no worker runs out of work.
    runs = [simulate(client, portfolio, LONG_DRAWS, seed) for seed in range(4 * WORKERS)]
    wait_for(lambda: sum(get(client, run)["progress"] > 0 for run in runs) >= WORKERS, "workers")
    errors += row("Both busy")
    still_waiting = get(client, "/jobs", status="queued")["total"]
    assert still_waiting, "the workers ran out of work; raise LONG_DRAWS"
    for run in runs:
        client.delete(run).raise_for_status()
    return errors


def measure_queue(server: Server, count: int) -> int:
    """The workers' own log shows how often each job was begun and ended."""
    client = server.client
    portfolio = post(client, "/portfolios", files={"file": ("generated.csv", tape(1000))})
    started = time.perf_counter()
    runs = [simulate(client, portfolio, SHORT_DRAWS, seed) for seed in range(count)]
    queued = get(client, "/jobs", status="queued")["total"]
    for run in runs:
        while get(client, run, wait=60)["status"] in ("queued", "running"):
            pass
    seconds = time.perf_counter() - started
    seeds = [(get(client, run)["result"] or {}).get("seed") for run in runs]
    jobs = [each["id"] for each in get(client, "/jobs", limit=count)["items"]]
    wait_for(lambda: all(logged(server)[job, "job ended"] for job in jobs), "the log")
    said = logged(server)
    once = sum(said[job, "job began"] == said[job, "job ended"] == 1 for job in jobs)
    right = sum(seed == number for number, seed in enumerate(seeds))
    print(
        f"\n{count} jobs, {queued} of them still queued when the last was sent: {once} ran exactly "
        f"once, and {right} have their result, after {seconds:.1f} s"
    )
    return 2 * count - once - right


def logged(server: Server) -> Counter[tuple[str, str]]:
    lines = [line for line in server.log.splitlines() if '"job_id"' in line and line[-1] == "}"]
    return Counter((entry["job_id"], entry["message"]) for entry in map(json.loads, lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readers", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=1)
    parser.add_argument("--jobs", type=int, default=200, choices=range(1, 1001), metavar="N")
    asked = parser.parse_args()
    settings = {"TAILWATCH_WORKERS": WORKERS, "TAILWATCH_LOG_FORMAT": "json"}
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), env=settings) as server:
        faults = measure_readers(server, asked) + measure_queue(server, asked.jobs)
    raise SystemExit(1 if faults else 0)


if __name__ == "__main__":
    main()
