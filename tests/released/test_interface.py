"""Programs that were written against a release still work, and the check can tell if not."""

import json

import pytest
from sqlalchemy.orm import sessionmaker

from tailwatch.api.app import create_app
from tests.released.compatibility import broken_promises, lost_values
from tests.released.surface import entries_of, record, snapshots


@pytest.fixture(scope="module")
def now():
    return snapshots(create_app(sessionmaker(), lambda: None).openapi())


@pytest.mark.parametrize("name", ["openapi", "procedures", "commands", "python", "settings"])
def test_nothing_that_was_released_is_gone_or_changed(release, now, name):
    old = json.loads((release / f"{name}.json").read_bytes())
    assert len(entries_of(old)) > 10
    assert broken_promises(old, now[name]) == []


def test_no_schema_is_named_after_its_module(now):
    """Two classes of one name would be, and so would the types of a generated client."""
    names = now["openapi"]["components"]["schemas"]
    assert [each for each in names if "tailwatch__" in each] == []


def test_a_change_deep_in_the_real_document_is_found(now):
    changed = json.loads(json.dumps(now["openapi"]))
    del changed["components"]["schemas"]["LevelFigures"]["properties"]["var_se"]
    del changed["paths"]["/api/v1/health"]
    found = broken_promises(now["openapi"], changed)
    assert "GET /api/v1/health: is gone" in found
    route = "GET /api/v1/simulations/{id} gives.200.application/json"
    assert f"{route}.result.levels[].var_se: is gone" in found


NUMBER, TEXT = {"type": "number"}, {"type": "string"}


@pytest.mark.parametrize(
    ("old", "new", "breaks"),
    [
        (record({"a": TEXT}), record({"a": TEXT, "b": TEXT}), ""),
        (record({"a": TEXT}), record({"b": TEXT}), "takes gives"),
        (record({"a": TEXT}), record({"a": NUMBER}), "takes gives"),
        (record({"a": TEXT}), record({"a": TEXT}, ["a"]), "takes"),
        (record({"a": TEXT}, ["a"]), record({"a": TEXT}), "gives"),
        ({"enum": ["a"]}, {"enum": ["a", "b"]}, ""),
        ({"enum": ["a", "b"]}, {"enum": ["a"]}, "takes gives"),
        (TEXT, TEXT | {"enum": ["a"]}, "takes gives"),
        (NUMBER, {"anyOf": [NUMBER, {"type": "null"}]}, "gives"),
        ({"type": "integer"}, NUMBER, "gives"),
        (NUMBER | {"default": 1}, NUMBER | {"default": 2}, "takes"),
        (NUMBER | {"maximum": 2}, NUMBER | {"maximum": 3}, ""),
        (NUMBER | {"maximum": 2}, NUMBER | {"maximum": 1}, "takes"),
        (NUMBER, NUMBER | {"minimum": 0}, "takes"),
        ({"items": NUMBER}, {"items": TEXT}, "takes gives"),
    ],
)
def test_which_changes_count_as_breaking(old, new, breaks):
    found = broken_promises(*({"entries": {"f": {"takes": e, "gives": e}}} for e in (old, new)))
    assert {each[2:7] for each in found} == set(breaks.split())


def test_which_documents_count_as_whole():
    old = {"a": [1.0, {"b": "x"}]}
    assert not any(lost_values(old, {"a": [1.0, {"b": "x", "c": 2}], "d": 3}))
    assert not any(lost_values(old, {"a": [1.0 + 1e-9, {"b": "x"}]}, rel=1e-6))
    for new in {}, {"a": [1.0]}, {"a": [1.0, {}]}, {"a": [1.0 + 1e-9, {"b": "x"}]}:
        assert any(lost_values(old, new))
