import subprocess
import sys

import httpx
import openpyxl

from examples import simulate as example
from tailwatch import read_portfolio, simulate
from tests.servers import environment
from tests.service import TAPE, answer


def run_script(server, client, tape):
    token = client.headers["Authorization"].split()[1]
    return subprocess.run(
        [sys.executable, example.__file__, server.url, tape, tape.with_suffix(".xlsx")],
        env=environment({"TAILWATCH_TOKEN": token, "no_proxy": "127.0.0.1"}),
        capture_output=True,
        text=True,
    )


def test_the_script_prints_the_library_s_figures_or_the_cause(server, client, tmp_path):
    tape = tmp_path / "tape.csv"
    tape.write_text(TAPE.replace("200", "ten"))
    refused = run_script(server, client, tape)
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert '"ten"' in refused.stderr

    tape.write_text(TAPE)
    done = run_script(server, client, tape)
    assert done.returncode == 0, done.stderr
    top = simulate(read_portfolio(tape), draws=100_000, seed=1).levels[-1]
    assert f"VaR 99.9%: {top.var:,.2f}" in done.stdout
    assert openpyxl.load_workbook(tmp_path / "tape.xlsx").sheetnames


def test_lost_answers_make_nothing_twice(client, tmp_path, monkeypatch):
    lost = set()

    def lose_the_first(response):
        if response.request.url not in lost:
            lost.add(response.request.url)
            raise httpx.ReadError("lost")

    monkeypatch.setattr(example.time, "sleep", lambda _: None)
    (tmp_path / "tape.csv").write_text(TAPE)
    client.event_hooks = {"response": [lose_the_first]}
    example.simulate(client, tmp_path / "tape.csv", tmp_path / "result.xlsx")
    client.event_hooks = {}
    assert len(lost) == 4
    assert [answer(client.get(each))["total"] for each in ("/portfolios", "/jobs")] == [1, 1]
