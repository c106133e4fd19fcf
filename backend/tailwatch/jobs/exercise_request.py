"""Asking for an exercise: what it is to use is checked and copied before the job is queued."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Self

from pydantic import Field, model_validator
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tailwatch.analysis.exercise.combine import combine
from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
from tailwatch.analysis.exercise.setting import Setting, _amount_label, _refuse_for_factor
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.stress.spec import MOST_SCENARIOS
from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import counted
from tailwatch.jobs import admission, costs, exercise, stress
from tailwatch.jobs.exercise_capital import choose_capital
from tailwatch.models.factor.spec import FactorModel
from tailwatch.portfolio import Portfolio
from tailwatch.spec import Name
from tailwatch.store import banks, blobs, exercises, queries
from tailwatch.store.database import Database
from tailwatch.store.tables import (
    Exercise,
    ExerciseTape,
    ScenarioVersion,
    StoredModel,
    StoredPortfolio,
    new_id,
    now,
)

MOST_PORTFOLIOS = 500
ROWS_CHECKED_AT_ONCE = 20_000
"""With more, it is left to the job to match the loans with the model."""


class ExerciseRequest(ExerciseSpec):
    portfolio_ids: list[str] = Field(min_length=1, max_length=MOST_PORTFOLIOS)
    model_id: str | None = None
    """A fitted model."""
    model: FactorModel | None = None
    """Or a factor model. With neither, Basel's one factor."""
    scenario_ids: list[str | None] = Field(default=[None], min_length=1, max_length=MOST_SCENARIOS)
    """Null is the baseline, the model's own forecast."""
    as_of: date | None = None
    """Each bank's latest capital on or before this day is used. Left empty, its very latest."""
    previous_id: str | None = None
    """The exercise to show the change from."""
    name: Name | None = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if self.model and self.model_id is not None:
            raise ValueError("give model_id or model, not both")
        for key in "portfolio_ids", "scenario_ids":
            if len(set(ids := getattr(self, key))) < len(ids):
                raise ValueError(f"{key} has the same one twice")
        return self


def submit(
    session: Session, database: Database, workspace: str, asked: ExerciseRequest
) -> Exercise:
    stored = _draft(session, workspace, asked)
    rows = sum(each.summary["rows"] for each in stored.portfolios)
    whole = rows <= ROWS_CHECKED_AT_ONCE
    tapes = [exercise.tape_of(e, _read(database, e.portfolio, whole)) for e in stored.tapes]
    dates = _loan_dates(tapes, stored.portfolios)
    chosen = choose_capital(banks.by_bank_and_date(session, workspace), dates, asked.as_of)
    stored.capital = [each.model_dump(mode="json") for each in chosen.capital]
    stored.notices, stored.warnings = chosen.notices, chosen.warnings
    stored.generated |= any(each.generated for each in chosen.capital)
    stored.name = asked.name or _described(dates)
    _check(inputs := exercise.inputs_with(stored, tapes), whole)
    periods = costs.periods_of(inputs.model, inputs.scenarios, asked)
    cost = costs.of_draws(asked, rows, len(dates), len(asked.scenario_ids), periods)
    cost = cost.explained(rows, len(asked.scenario_ids))
    request = exercise.Request(id=stored.id)
    stored.job = admission.admit(session, workspace, exercise.KIND, request, cost)
    session.add(stored)
    try:
        session.flush()
    except IntegrityError:
        raise queries.ConflictError("one of the exercise's inputs has just been deleted") from None
    return stored


def _draft(session: Session, workspace: str, asked: ExerciseRequest) -> Exercise:
    found = [queries.get(session, StoredPortfolio, workspace, id) for id in asked.portfolio_ids]
    versions = [
        None if id is None else queries.get(session, ScenarioVersion, workspace, id)
        for id in asked.scenario_ids
    ]
    stored = Exercise(
        id=new_id(),
        workspace_id=workspace,
        spec=asked.model_dump(mode="json", include=set(ExerciseSpec.model_fields)),
        scenarios=[each.model_dump() for each in stress.as_used(versions)],
        scenario_contents=stress.contents_of(versions),
        as_of=asked.as_of,
        tapes=[
            ExerciseTape(position=at, name=name, portfolio=each)
            for at, (name, each) in enumerate(zip(_tape_names(found), found, strict=True))
        ],
    )
    if asked.model_id is None:
        stored.factor_model = (asked.model or FactorModel()).model_dump(mode="json")
    else:
        stored.model = queries.get(session, StoredModel, workspace, asked.model_id)
    if asked.previous_id is not None:
        exercises.require_result(
            last := queries.get(session, Exercise, workspace, asked.previous_id)
        )
        stored.previous_id, stored.previous_name = last.id, last.name
        stored.previous_result = last.result
    stored.generated = any(each and each.generated for each in (*found, *versions, stored.model))
    return stored


def _tape_names(portfolios: Sequence[StoredPortfolio]) -> list[str]:
    """Each one's own name, with as much more as tells it from the others."""
    names = [each.name for each in portfolios]
    for endings in (
        [f" ({each.bank})" if each.bank else "" for each in portfolios],
        [f", version {each.version}" for each in portfolios],
        [f", no. {at + 1}" for at in range(len(portfolios))],
    ):
        uses = Counter(names)
        names = [name + end * (uses[name] > 1) for name, end in zip(names, endings, strict=True)]
    return names


def _read(database: Database, stored: StoredPortfolio, whole: bool) -> Portfolio:
    table = blobs.scan_table(database, stored.blob_id)
    needed = [
        each for each in ("bank", "borrower", "exposure") if each in stored.summary["columns"]
    ]
    return Portfolio((table if whole else table.select(needed)).collect(), ())


def _loan_dates(tapes: Sequence[Tape], stored: Sequence[StoredPortfolio]) -> dict[str, set[date]]:
    """By bank. Refuses what would count a bank's loans twice."""
    dates: dict[str, set[date]] = {}
    seen: dict[tuple[str, ...], str] = {}
    for tape, own in zip(tapes, stored, strict=True):
        table = tape.portfolio.table
        named = table["bank"].unique() if "bank" in table.columns else [None]
        for bank in sorted({each or tape.bank or tape.name for each in named}):
            dates.setdefault(bank, set()).update([own.as_of] if own.as_of else [])
            for key in (bank, own.bank, own.name), (bank, own.table_sha256):
                if (other := seen.setdefault(key, tape.name)) != tape.name:
                    cause = (
                        f'"{other}" and "{tape.name}" are versions or copies of one portfolio, so '
                        f'the loans of "{bank}" would count twice. Choose one of them.'
                    )
                    raise InputError(Problem(cause=cause, option="portfolio_ids"))
    return dates


def _described(dates: dict[str, set[date]]) -> str:
    who = counted(len(dates), "bank") if len(dates) > 1 else next(iter(dates))[:180]
    return f"{who}, {max(set[date]().union(*dates.values()), default=now().date())}"


def _check(inputs: ExerciseInputs, whole: bool) -> None:
    if whole:
        Setting(inputs)
        return
    _amount_label(inputs)
    if isinstance(inputs.model, FactorModel):
        _refuse_for_factor(inputs)
    if inputs.spec.shared_borrowers is None:
        combine(inputs.tapes, inputs.spec)
