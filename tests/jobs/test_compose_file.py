"""What can be told of the container files without Docker. test_faults.py runs their commands."""

import re
import subprocess
import sys

import yaml

from tailwatch.settings import Settings
from tests.deployments import COMPOSE_FILE
from tests.shared_files import ROOT

TEXT = COMPOSE_FILE.read_text()
SERVICES = yaml.safe_load(TEXT)["services"]


def test_it_follows_the_compose_schema(tmp_path):
    (misspelt := tmp_path / "misspelt.yml").write_text(TEXT.replace("healthcheck", "healthchek"))
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    said = subprocess.run([*check, COMPOSE_FILE, misspelt], capture_output=True, text=True).stdout
    assert f"{misspelt}::" in said
    assert str(COMPOSE_FILE) not in said


def test_no_password_has_a_default():
    assert set(re.findall(r"\${\w*PASSWORD(..)", TEXT)) == {":?"}


def test_its_settings_exist():
    used = set(re.findall(r"TAILWATCH_(\w+)", TEXT + (ROOT / "Dockerfile").read_text()))
    assert {name.lower() for name in used} <= set(Settings.model_fields)


def test_only_the_api_is_published_and_all_waits_for_the_migration():
    assert [name for name, each in SERVICES.items() if "ports" in each] == ["api"]
    assert [name for name, each in SERVICES.items() if "healthcheck" not in each] == ["migrate"]
    for name in "api", "worker":
        condition = SERVICES[name]["depends_on"]["migrate"]["condition"]
        assert condition == "service_completed_successfully"


def test_the_image_does_not_run_as_root():
    last_stage = (ROOT / "Dockerfile").read_text().rpartition("FROM ")[2]
    assert re.findall(r"^USER (\S+)", last_stage, re.MULTILINE) == ["tailwatch"]
    assert "useradd --uid 10001" in last_stage
