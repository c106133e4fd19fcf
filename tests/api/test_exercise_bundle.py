import json
import os
import subprocess
import sys

from tests.service import answer, ended, long_tape, upload


def test_an_exported_bundle_reruns_in_another_process_with_other_threads(client, tmp_path):
    tape = upload(client, long_tape(300), name="A")
    answer(client.post("/banks", json=[{"bank": "A", "cet1": 4000, "rwa": 30_000}]), 201)
    done = ended(client, "/exercises", {"portfolio_ids": [tape["id"]], "draws": 20_000})
    exported = client.get(f"/exercises/{done['id']}/export", params={"format": "bundle"})
    (tmp_path / "b.zip").write_bytes(exported.content)
    line = ["rerun", "b.zip", "--threads", "3", "--json", "--out", "r.json"]
    rerun = subprocess.run(
        [sys.executable, "-m", "tailwatch", *line],
        cwd=tmp_path,
        env=os.environ | {"POLARS_MAX_THREADS": "3"},
        capture_output=True,
        text=True,
    )
    assert rerun.returncode == 0, rerun.stdout + rerun.stderr
    assert json.loads(rerun.stdout)["verdict"] == "identical"
    again = json.loads((tmp_path / "r.json").read_text("utf8"))
    assert again["scenarios"] == done["result"]["scenarios"]
    assert again["notices"] == done["result"]["notices"]
