"""What a release stored opens whole in this version, and still means the same."""

import json
import lzma
import math
import re
import shutil
import zipfile

import pytest
from sqlalchemy import text

import tailwatch
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.models.fitting import FIT_KINDS
from tailwatch.reports.exercise.bundle import read_bundle
from tailwatch.store.backup.restore import restore
from tailwatch.store.database import SQLITE_FILE, make_engine
from tests.released.compatibility import lost_values
from tests.released.contents import CHECKS, SPECS
from tests.released.local_site import Site

ROUNDING = 1e-6
"""For figures that take no draws, on another processor or with other libraries."""


@pytest.fixture(scope="module")
def answers(release):
    return json.loads(lzma.decompress((release / "answers.json.xz").read_bytes()))


@pytest.fixture(scope="module")
def site(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with lzma.open(release / f"{SQLITE_FILE}.xz") as packed, (folder / SQLITE_FILE).open("wb") as f:
        shutil.copyfileobj(packed, f)
    opened = Site(folder)
    opened.sign_in()
    yield opened
    opened.engine.dispose()


def assert_holds(site, answers):
    for path, stored in answers["stored"].items():
        assert list(lost_values(stored, site.get(path), path)) == []


def assert_same_law(old, new):
    """Within five standard errors of the difference, since a later engine draws other numbers."""
    assert new["exposure"] == pytest.approx(old["exposure"])
    for key, was, now in ("expected_loss", old, new), ("es", old["levels"][0], new["levels"][0]):
        error = math.hypot(was[f"{key}_se"], now[f"{key}_se"])
        assert error < 0.03 * was[key]
        assert now[key] == pytest.approx(was[key], abs=5 * error + ROUNDING * was[key])


def stored(answers, pattern):
    found = {path: each for path, each in answers["stored"].items() if re.fullmatch(pattern, path)}
    assert found
    return found


def test_the_database_gives_every_answer_that_it_gave(site, answers):
    assert_holds(site, answers)


def test_stored_models_give_the_same_scores(site, answers):
    for path, body, figures in answers["worked_out"]:
        assert list(lost_values(figures, site.ask(path, body), path, ROUNDING)) == []


def test_every_stored_result_has_its_page(site, answers):
    for path in stored(answers, "/(models|stress-tests|exercises)/.*"):
        first_part = "?part=" * bool(re.fullmatch(r"/models/\w+", path))
        assert site.get(f"{path}/report{first_part}")["sections"], path
    for path in stored(answers, "/simulations/.*"):
        assert site.get(f"{path}/charts")["histogram"]["data"]


def test_a_job_that_was_left_in_the_queue_runs(site, answers):
    (earlier,) = stored(answers, "/simulations/.*").values()
    assert_same_law(earlier["result"], site.finish(answers["queued"])["result"])


def test_model_files_and_the_scenario_are_read_whole(release):
    for path in (release / "scenario.json", *(release / "models").iterdir()):
        read = tailwatch.read_scenario if path.stem == "scenario" else tailwatch.read_model
        now = read(path).model_dump(mode="json")
        assert list(lost_values(json.loads(path.read_bytes()), now, path.name)) == []


def test_model_files_give_the_same_losses_under_the_scenario(release, answers):
    portfolio = read_bundle(release / "exercise.zip").inputs.tapes[0].portfolio
    scenarios = [{"name": "Baseline"}, tailwatch.read_scenario(release / "scenario.json")]
    runs = [each["result"] for each in stored(answers, "/stress-tests/.*").values()]
    for old in runs[:3]:
        model = tailwatch.read_model(release / f"models/{old['model']['kind']}.json")
        new = tailwatch.stress_test(portfolio, model, scenarios, threads=1, **old["spec"])
        for pair in zip(old["scenarios"], new.model_dump()["scenarios"], strict=True):
            assert_same_law(*pair)


def test_the_bundle_opens_whole_and_runs_again(release):
    bundle = read_bundle(release / "exercise.zip")
    with zipfile.ZipFile(release / "exercise.zip") as archive:
        old = json.loads(archive.read("result.json"))
    assert list(lost_values(old, bundle.result.model_dump(mode="json"))) == []
    assert bundle.generated
    new = run_exercise(bundle.inputs, threads=1).result.model_dump()
    for was, now in zip(old["scenarios"], new["scenarios"], strict=True):
        assert_same_law(was["system"], now["system"])


def test_the_backup_is_restored_whole(release, answers, site, settings_of_either_database):
    engine = make_engine(settings_of_either_database)
    manifest = restore(engine, release / "backup.zip")
    with engine.connect() as connection:
        events = connection.scalar(text("SELECT count(*) FROM audit_events"))
    assert events == manifest.tables["audit_events"].rows > 20
    with site.on(engine):
        assert_holds(site, answers)
    engine.dispose()


def test_the_next_release_will_keep_every_family_and_procedure():
    assert set(SPECS) == set(FIT_KINDS)
    kept = {name for each in CHECKS.values() for name in each}
    assert kept == {name for family in FIT_KINDS.values() for name in family.procedures}
