import os
import sys
from pathlib import Path
from subprocess import CompletedProcess

import pytest

from tailwatch.cli.main import main
from tests.service import TAPE


@pytest.fixture
def tailwatch(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds tape.csv. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("TAILWATCH_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("TAILWATCH_DATA_DIR", "data")
    Path("tape.csv").write_text(TAPE)

    def run(line, code=0):
        monkeypatch.setattr(sys, "argv", ["tailwatch", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert (ended.value.code or 0) == code, err
        if code:
            assert not out
        return CompletedProcess(line, code, out, err)

    return run
