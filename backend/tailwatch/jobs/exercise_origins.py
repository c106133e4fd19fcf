"""Where each of an exercise's inputs came from: its version and its hash."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.intake.faults import listed
from tailwatch.jobs.exercise_capital import UsedCapital
from tailwatch.models.factor.spec import FactorModel
from tailwatch.store.tables import Exercise, SeriesVersion, StoredHistory, StoredPortfolio

Origins = Iterator[tuple[str, str]]


def origins(stored: Exercise, result: ExerciseResult) -> dict[str, str]:
    """`stored` must be in a session."""
    return dict(
        [*_portfolios(stored), *_model(stored, result), *_scenarios(stored), *_capital(stored)]
    )


def _portfolios(stored: Exercise) -> Origins:
    for tape in stored.tapes:
        own = tape.portfolio
        dated = f"; as of {own.as_of}" if own.as_of else ""
        yield f"Portfolio {tape.name}", f"{_version(own)}; table SHA-256 {own.table_sha256}{dated}"


def _model(stored: Exercise, result: ExerciseResult) -> Origins:
    model, digest = stored.model, f"SHA-256 {result.model.sha256}"
    if model is None:
        yield "Model", f"{FactorModel.model_validate(stored.factor_model).describe()}; {digest}"
        return
    yield f"Model {model.name}", f"{model.kind}{_mark(model.generated)}; {digest}"
    if model.history:
        yield f"Loan history {model.history.name}", _version(model.history)
    for series in model.inputs:
        yield f"Series {series.name}", _version(series)


def _scenarios(stored: Exercise) -> Origins:
    for used, content in zip(stored.scenarios, stored.scenario_contents, strict=True):
        if used["id"]:
            yield f"Scenario {used['name']}", f"version {used['version']}; {_hashed(content)}"


def _capital(stored: Exercise) -> Origins:
    """One entry for all the figures of one date that came from one file."""
    groups = defaultdict(list)
    for each in map(UsedCapital.model_validate, stored.capital):
        source = _file(each.file_name, each.file_sha256) if each.file_name else "typed"
        source = "generated data" if each.generated else source
        dated = f"as of {each.figures.as_of}" if each.figures.as_of else "undated"
        groups[f"{dated}; {source}"].append(each.figures)
    for origin, figures in groups.items():
        banks = listed((each.bank for each in figures), shown=len(figures))
        content = [each.model_dump(mode="json") for each in figures]
        whose = "Capital" if len(groups) == 1 else f"Capital of {banks}"
        yield whose, f"{origin}; figures {_hashed(content)}"


def _version(stored: StoredPortfolio | StoredHistory | SeriesVersion) -> str:
    source = _file(stored.file_name, stored.file_sha256) if stored.file_name else "derived"
    return f"version {stored.version}{_mark(stored.generated)}; {source}"


def _file(name: str, sha256: str | None) -> str:
    return f"file {name}, SHA-256 {sha256}"


def _mark(generated: bool) -> str:
    return " (generated data)" * generated


def _hashed(content: object) -> str:
    return f"SHA-256 {hashlib.sha256(json.dumps(content).encode()).hexdigest()}"
