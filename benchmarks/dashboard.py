"""From pressing Run to the chart, in Chromium, on a server that this starts on loopback.

    python -m benchmarks.dashboard [--loans 100000] [--repeats 5]

The book is the reference book, uploaded as a tape, and Run takes the dashboard's defaults. Times
are by the wall clock, and the browser shares the machine with the server. The dashboard must be
built.
"""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.books import reference_book
from tailwatch.portfolio import SOURCE_ROW
from tests.browser.conftest import BROWSERS, PATIENCE_MILLISECONDS, STAY_OFFLINE
from tests.servers import Server

READING_MILLISECONDS = 2000
"""She looks at the portfolio before she presses Run."""
STOPWATCH = """() => {
    window.secondsToChart = new Promise((stop) => {
        let pressed;
        addEventListener("click", (click) => (pressed = click.timeStamp), {once: true});
        const look = () =>
            document.querySelector('[aria-label="Chart: Loss distribution"] .trace')
                ? requestAnimationFrame(() => stop((performance.now() - pressed) / 1000))
                : requestAnimationFrame(look);
        look();
    });
}"""
"""Runs in the page, so that Playwright's own delays are not counted."""
COLUMNS = ["Run to chart", "Engine", "Loading the book", "The rest"]


def upload(server: Server, loans: int) -> str:
    tape = reference_book(loans).table.drop(SOURCE_ROW).write_csv()
    answer = server.client.post("/portfolios", files={"file": ("generated.csv", tape)})
    found = answer.raise_for_status().json()
    if answer.status_code == 202:
        return str(server.wait_until_ended(f"/jobs/{found['id']}")["output"]["portfolio_id"])
    return str(found["id"])


def time_a_run(page: Page, server: Server, portfolio: str) -> list[float]:
    page.goto(f"{server.url}/portfolios/{portfolio}")
    page.get_by_role("button", name="Run", exact=True).wait_for()
    page.wait_for_timeout(READING_MILLISECONDS)
    page.evaluate(STOPWATCH)
    page.get_by_role("button", name="Run", exact=True).first.click()
    page.get_by_role("img", name="Chart: Loss distribution").wait_for()
    whole = page.evaluate("window.secondsToChart")
    run = server.client.get(f"/simulations/{page.url.rpartition('/')[2]}").json()
    engine, loading = (run["result"]["timing"][part] for part in ("simulate", "read"))
    return [whole, engine, loading, whole - engine - loading]


def print_row(label: str, seconds: list[float]) -> None:
    print(f"| {label} | " + " | ".join(f"{each:.2f} s" for each in seconds) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=5, choices=range(1, 101), metavar="N")
    asked = parser.parse_args()
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not chromium:
        raise SystemExit("Chromium is not on PATH")
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=chromium, args=STAY_OFFLINE).new_page()
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        page.goto(server.sign_in_link)
        page.get_by_role("heading", name="Overview").wait_for()
        portfolio = upload(server, asked.loans)
        print(f"| {asked.loans:,} loans | {' | '.join(COLUMNS)} |\n" + "|---" * 5 + "|")
        print_row("First run after the start", time_a_run(page, server, portfolio))
        later = [time_a_run(page, server, portfolio) for _ in range(asked.repeats)]
        medians = [statistics.median(column) for column in zip(*later, strict=True)]
        print_row(f"Median of {asked.repeats} more", medians)


if __name__ == "__main__":
    main()
