"""An exercise's inputs other than its portfolios, model and scenarios."""

import hashlib
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tailwatch.cli import output
from tailwatch.errors import InputError
from tailwatch.spec import parse, read_json

if TYPE_CHECKING:
    from tailwatch.analysis.exercise.results import ExerciseResult
    from tailwatch.banks import BankFigures


def load_banks(file: Path, as_of: date | None, options: dict[str, Any]) -> list["BankFigures"]:
    """Each bank's latest figures, up to `as_of`. Undated ones count as the oldest."""
    from tailwatch.analysis.exercise.balance import folded
    from tailwatch.intake.banks import BankOptions, read_banks
    from tailwatch.intake.table import Source

    figures, notices = read_banks(Source(file), parse(BankOptions, options))
    latest = {
        folded(each.bank): each
        for each in sorted(figures, key=lambda each: each.as_of or date.min)
        if (each.as_of or date.min) <= (as_of or date.max)
    }
    if not latest:
        raise InputError(f"has no figures from {as_of} or before", file=file.name)
    if unused := len(figures) - len(latest):
        limit = f" up to {as_of}" if as_of else ""
        notices += (f"Each bank's latest figures{limit} are used; rows left out: {unused:,}.",)
    output.tell("Notice", (f"{file.name}: {notice}" for notice in notices))
    return list(latest.values())


def currency_and_unit(amounts: str) -> tuple[str | None, Any]:
    words = amounts.split()
    has_unit = words and words[-1].lower() in ("thousand", "million", "billion")
    unit = words.pop().lower() if has_unit else "one" if words else None
    if len(words) > 1 or (words and not (len(words[0]) == 3 and words[0].isalpha())):
        raise InputError(
            f'--amounts "{amounts}" must be a currency\'s three letters, or thousand, million or '
            "billion, or both"
        )
    return words[0].upper() if words else None, unit


def load_previous(file: Path) -> tuple[str, "ExerciseResult"]:
    from tailwatch.analysis.exercise.results import ExerciseResult
    from tailwatch.reports.exercise.bundle import read_bundle

    if output.extension(file, "json", "zip") == "zip":
        bundle = read_bundle(file)
        return bundle.name, bundle.result
    document = read_json(file)
    if not isinstance(document, dict) or "balances" not in document:
        raise InputError("is not the result of an exercise", file=file.name)
    return file.stem, parse(ExerciseResult, document, file=file.name)


def provenance(sources: Sequence[tuple[str, Path | None]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for kind, path in sources:
        if path:
            label = f"{kind} {path.name}"
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            found[f"{kind} {path}" if label in found else label] = f"SHA-256 {digest}"
    return found
