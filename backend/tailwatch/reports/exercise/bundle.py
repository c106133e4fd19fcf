"""An exercise as one zip file, from which any installation can run it again."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.banks import BankFigures
from tailwatch.errors import InputError
from tailwatch.models.factor.spec import FactorModel
from tailwatch.models.fitting import parse_fitted
from tailwatch.portfolio import SOURCE_ROW, AmountUnit, Portfolio
from tailwatch.reports.exercise.bundle_tables import checked_table
from tailwatch.scenarios import Scenario
from tailwatch.spec import Spec, decode_json, parse

FORMAT, FORMAT_VERSION = "tailwatch-exercise", 1
MANIFEST = "manifest.json"
MOST_BYTES = 4 * 2**30
"""Unpacked, since all of it is held in memory."""


class BundledTape(Spec):
    name: str
    bank: str | None
    currency: str | None
    unit: AmountUnit | None
    notices: tuple[str, ...]
    skipped_rows: list[int]
    skipped_exposure: float
    unmatched_exposure: float


class BundledExercise(Spec):
    name: str
    program_version: str
    seed: int
    generated: bool
    provenance: dict[str, str]
    previous: str | None
    portfolios: list[BundledTape]
    scenarios: list[Scenario]
    banks: list[BankFigures]
    spec: ExerciseSpec


@dataclass(frozen=True, eq=False)
class Bundle:
    name: str
    inputs: ExerciseInputs
    result: ExerciseResult
    provenance: Mapping[str, str]
    generated: bool
    previous: tuple[str, ExerciseResult] | None


def bundle_bytes(
    name: str,
    inputs: ExerciseInputs,
    result: ExerciseResult,
    provenance: Mapping[str, str],
    *,
    generated: bool = False,
    previous: tuple[str, ExerciseResult] | None = None,
) -> bytes:
    exercise = BundledExercise(
        name=name,
        program_version=result.program_version,
        seed=result.seed,
        generated=generated,
        provenance=dict(provenance),
        previous=previous[0] if previous else None,
        portfolios=[_described(each) for each in inputs.tapes],
        scenarios=list(inputs.scenarios),
        banks=list(inputs.banks),
        spec=inputs.spec,
    )
    members = {
        "exercise.json": exercise.model_dump_json(indent=1).encode(),
        "model.json": inputs.model.model_dump_json().encode(),
        "result.json": result.model_dump_json().encode(),
    }
    if previous:
        members["previous.json"] = previous[1].model_dump_json().encode()
    for number, tape in enumerate(inputs.tapes, start=1):
        tape.portfolio.table.write_parquet(table := io.BytesIO())
        members[_table_name(number)] = table.getvalue()
    hashes = {member: hashlib.sha256(content).hexdigest() for member, content in members.items()}
    manifest = {"format": FORMAT, "format_version": FORMAT_VERSION, "sha256": hashes}
    members = {MANIFEST: json.dumps(manifest, indent=1).encode(), **members}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for member, content in members.items():
            how = zipfile.ZIP_DEFLATED if member.endswith(".json") else zipfile.ZIP_STORED
            entry = zipfile.ZipInfo(member)  # Undated, so that one run always gives one file.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, how)
    return file.getvalue()


def read_bundle(path: Path) -> Bundle:
    """Nothing is written to disk, so a member's name is only ever a key."""
    try:
        return _unpacked(_members(path))
    except InputError as error:
        inner = f"{path.name}, {error.file}" if error.file else path.name
        raise InputError(error.problems, file=inner, problem_count=error.problem_count) from None


class _Members(dict[str, bytes]):
    def __missing__(self, name: str) -> bytes:
        raise InputError(f'has been altered: "{name}" is missing')


def _members(path: Path) -> _Members:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
            if MANIFEST not in names:
                raise InputError(f"is not an exercise's bundle: it has no {MANIFEST}")
            if sum(each.file_size for each in archive.infolist()) > MOST_BYTES:
                raise InputError(f"unpacks to more than {MOST_BYTES >> 30} GB")
            hashes = _hashes(decode_json(archive.read(MANIFEST), MANIFEST))
            for name in names:
                if name not in (MANIFEST, *hashes) or names.count(name) > 1:
                    raise InputError(f'has been altered: "{name}" has been added')
            members = _Members({name: archive.read(name) for name in names})
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"is damaged, or is not a bundle: {error}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    for name, expected in hashes.items():
        if hashlib.sha256(members[name]).hexdigest() != expected:
            raise InputError(f'has been altered: "{name}" does not match its SHA-256')
    return members


def _hashes(manifest: Any) -> dict[str, Any]:
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(f"is not an exercise's bundle: its {MANIFEST} is of something else")
    version, hashes = manifest.get("format_version"), manifest.get("sha256")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"is in format {version}, from a newer Tailwatch; this one reads {FORMAT_VERSION}"
        )
    if version != FORMAT_VERSION or not isinstance(hashes, dict):
        raise InputError(f"is damaged: {MANIFEST} lacks its format version or its hashes")
    return hashes


def _unpacked(members: _Members) -> Bundle:
    def result(name: str) -> ExerciseResult:
        return parse(ExerciseResult, members[name], file=name)

    own = parse(BundledExercise, members["exercise.json"], file="exercise.json")
    document = decode_json(members["model.json"], "model.json")
    model = (
        parse(FactorModel, document, file="model.json")
        if isinstance(document, dict) and document.get("kind") == "factor"
        else parse_fitted(document, "model.json")
    )
    tapes = [
        _tape(each, checked_table(members[_table_name(number)], _table_name(number)))
        for number, each in enumerate(own.portfolios, start=1)
    ]
    inputs = ExerciseInputs(tapes, model, own.scenarios, own.banks, own.spec)
    previous = None if own.previous is None else (own.previous, result("previous.json"))
    return Bundle(own.name, inputs, result("result.json"), own.provenance, own.generated, previous)


def _table_name(number: int) -> str:
    return f"portfolios/{number}.parquet"


def _described(tape: Tape) -> BundledTape:
    return BundledTape(
        name=tape.name,
        bank=tape.bank,
        currency=tape.currency,
        unit=tape.unit,
        notices=tape.portfolio.notices,
        skipped_rows=tape.portfolio.skipped_rows.to_list(),
        skipped_exposure=tape.portfolio.skipped_exposure,
        unmatched_exposure=tape.portfolio.unmatched_exposure,
    )


def _tape(own: BundledTape, table: pl.DataFrame) -> Tape:
    skipped = pl.Series(SOURCE_ROW, own.skipped_rows, pl.Int64)
    portfolio = Portfolio(table, own.notices, skipped, own.skipped_exposure, own.unmatched_exposure)
    return Tape(own.name, portfolio, own.bank, own.currency, own.unit)
