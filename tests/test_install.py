"""Installed outside the checkout, from a wheel and from a git URL, Tailwatch does its main job.

Both start from the committed HEAD, so nothing that is merely lying in the checkout can help.
"""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.servers import Server, environment
from tests.service import TAPE_LOSS, start, upload
from tests.shared_files import ROOT

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI"), reason="it takes minutes and the network; set CI=true to run it"
)
SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    """By way of the source archive, which must therefore be complete too."""
    run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", "clone", cwd=folder)
    (built,) = folder.glob("dist/*.whl")
    with zipfile.ZipFile(built) as archive:
        assert not [name for name in archive.namelist() if re.search("node_modules|pycache", name)]
    return built


def git_url(_):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_serves_the_dashboard_and_simulates(tmp_path, source):
    programs = tmp_path / "venv" / SCRIPTS
    run(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=tmp_path)
    pip = [sys.executable, "-m", "pip", "--python", programs / "python", "install", "--no-compile"]
    run(*pip, "--constraint", ROOT / "requirements.lock", source(tmp_path), cwd=tmp_path)

    env = {"TAILWATCH_WORKERS": 1, "PYTHONPATH": ""}
    executable = programs / "tailwatch"
    with Server(tmp_path / "data", executable=executable, env=env, cwd=tmp_path) as server:
        with server.connect() as browser:
            shell = browser.get(f"{server.url}/").raise_for_status().text
            assert browser.get(f"{server.url}/portfolios").text == shell
            script = re.search(r'<script [^>]*src="(/assets/[^"]+)"', shell)[1]
            assert "javascript" in browser.get(server.url + script).headers["content-type"]
        ended = server.wait_until_ended(start(server.client, upload(server.client), draws=1000))
    assert ended["status"] == "succeeded", server.log
    assert ended["result"]["expected_loss"] == pytest.approx(TAPE_LOSS)
