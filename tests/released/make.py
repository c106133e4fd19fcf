"""Writes tests/released/VERSION: `python -m tests.released.make`, just before a release."""

import json
import lzma
import shutil
import tempfile
from pathlib import Path

from sqlalchemy import delete, text

from tailwatch import FactorModel, __version__
from tailwatch.store import credentials
from tailwatch.store.backup.write import back_up
from tailwatch.store.tables import Credential
from tests.released import surface
from tests.released.contents import FACTOR, Contents
from tests.released.local_site import ACCOUNT, Site
from tests.service import answer

NOTE = f"""\
Tailwatch {__version__} wrote these files with `python -m tests.released.make`. All the data in
them is generated. Once that version is released, they never change.
"""
WORDING = ("notices", "warnings", "inputs")
"""Of an answer, these may be put into other words later."""


def write(folder, scratch):
    site = Site(scratch / "data")
    _add_account(site)
    contents = Contents(site)
    (folder / "models").mkdir(parents=True)
    (folder / "README.md").write_text(NOTE)
    for name, snapshot in surface.snapshots(site.client.app.openapi()).items():
        (folder / f"{name}.json").write_text(_in_lines(snapshot) + "\n", "utf8")

    exports = {
        **{f"models/{kind}.json": f"/models/{id}/export" for kind, id in contents.models.items()},
        "scenario.json": f"/scenarios/{contents.scenario}/export",
        "exercise.zip": f"/exercises/{contents.exercise}/export?format=bundle",
    }
    for name, path in exports.items():
        content = site.client.get(path).raise_for_status().content
        is_json = name.endswith(".json")
        (folder / name).write_bytes(
            _in_lines(json.loads(content), 1).encode() if is_json else content
        )
    (folder / "models/factor.json").write_text(FactorModel(**FACTOR).model_dump_json())

    answers = {
        "stored": {path: _figures(site.get(path)) for path in contents.paths},
        "worked_out": [(*each, _figures(site.ask(*each))) for each in contents.questions],
        "queued": contents.queued,
    }
    (folder / "answers.json.xz").write_bytes(lzma.compress(json.dumps(answers).encode()))
    with site.database.begin() as session:
        session.execute(delete(Credential))
    back_up(site.engine, folder / "backup.zip")
    with site.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.execute(text("VACUUM INTO :file"), {"file": str(whole := scratch / "whole")})
    site.engine.dispose()
    (folder / "tailwatch.sqlite3.xz").write_bytes(lzma.compress(whole.read_bytes()))


def _add_account(site):
    with site.database.begin() as session:
        secret = credentials.issue(session, kind="token", name="Generated", role="admin")
    headers = {"Authorization": f"Bearer {secret}"}
    answer(
        site.client.post("/admin/accounts", json=ACCOUNT | {"role": "admin"}, headers=headers), 201
    )
    site.sign_in()


def _figures(document):
    return {key: value for key, value in document.items() if key not in WORDING}


def _in_lines(document, depth=2):
    """A line for each entry, so that the file is small and its changes can still be read."""
    if not (depth and document and isinstance(document, dict)):
        return json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    lines = (
        f"{json.dumps(key)}:{_in_lines(value, depth - (key != 'components'))}"
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    target = Path(__file__).with_name(__version__)
    with tempfile.TemporaryDirectory() as temporary:
        write(made := Path(temporary, "made"), Path(temporary))
        shutil.rmtree(target, ignore_errors=True)
        shutil.move(made, target)
    print(f"Wrote {target}")
