import hashlib
import io
import json
import zipfile
from functools import cache

import polars as pl
import pytest

from tailwatch import InputError
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.reports.exercise.bundle import bundle_bytes, read_bundle
from tailwatch.reports.exercise.bundle_match import match
from tests import handovers


@cache
def packed():
    view = handovers.awkward_view()
    marks = {"generated": True, "previous": ("Then", view.result)}
    return bundle_bytes(view.name, handovers.awkward(), view.result, view.inputs, **marks)


def repacked(changes, *, rehash=False, **manifest):
    with zipfile.ZipFile(io.BytesIO(packed())) as archive:
        members = {name: archive.read(name) for name in archive.namelist()} | changes
    listing = json.loads(members.pop("manifest.json")) | manifest
    if rehash:
        listing["sha256"] = {k: hashlib.sha256(v).hexdigest() for k, v in members.items()}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in {"manifest.json": json.dumps(listing), **members}.items():
            if content is not None:
                archive.writestr(name, content)
    return file.getvalue()


def with_table(**columns):
    handovers.loans().table.with_columns(**columns).write_parquet(file := io.BytesIO())
    return repacked({"portfolios/1.parquet": file.getvalue()}, rehash=True)


def test_a_bundle_gives_back_its_inputs_and_they_give_its_result(tmp_path):
    (path := tmp_path / "b.zip").write_bytes(packed())
    bundle, given = read_bundle(path), handovers.awkward_view()
    assert (bundle.name, bundle.provenance, bundle.generated) == (given.name, given.inputs, True)
    assert bundle.previous[0] == "Then"
    again = run_exercise(bundle.inputs, threads=2).result
    assert match(bundle.result, again).verdict == "identical"
    assert (again.notices, again.model) == (given.result.notices, given.result.model)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"bank,cet1", "damaged, or is not a bundle"),
        (lambda: packed()[:-200], "damaged"),
        (lambda: packed()[:1500] + b"????" + packed()[1504:], "damaged"),
        (lambda: repacked({}, format="other"), "not an exercise's bundle"),
        (lambda: repacked({}, format_version=2), "newer Tailwatch"),
        (lambda: repacked({"model.json": b"{}"}), '"model.json" does not match'),
        (lambda: repacked({"result.json": None}), '"result.json" is missing'),
        (lambda: repacked({"../note.txt": b""}), '"../note.txt" has been added'),
        (lambda: repacked({"portfolios/1.parquet": b"no"}, rehash=True), "not a Parquet"),
        (lambda: with_table(pd=pl.lit(1.5)), '"pd" holds values'),
        (lambda: with_table(exposure=pl.lit(float("nan"))), '"exposure" holds values'),
    ],
)
def test_a_bad_bundle_is_refused_with_the_cause(tmp_path, content, cause):
    (path := tmp_path / "b.zip").write_bytes(content())
    with pytest.raises(InputError, match=f"(?s)b.zip.*{cause}"):
        read_bundle(path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("factor", "verdict"), [(1, "identical"), (1 + 1e-13, "within_rounding"), (1.0001, "different")]
)
def test_rounding_is_told_from_a_difference(factor, verdict):
    result = handovers.awkward_view().result
    other = result.model_dump() | {"program_version": "9", "timing": {"read": 9, "simulate": 9}}
    other["scenarios"][1]["banks"][handovers.END]["loss"]["levels"][0]["es"] *= factor
    found = match(result, ExerciseResult.model_validate(other))
    assert found.verdict == verdict
    assert [each.at[-16:] for each in found.differences] == ["loss.levels.0.es"] * (
        factor > 1.00001
    )
    assert "this is 9" in found.in_words()
