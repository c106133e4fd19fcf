"""A table of new applicants under a duration or a selection model."""

from dataclasses import dataclass
from typing import Any, Literal

import polars as pl
from pydantic import Field, PositiveFloat

from tailwatch.errors import InputError, Problem
from tailwatch.models.duration import DurationModel
from tailwatch.models.duration.profit import ProfitResult, ProfitTerms, applicants_profit
from tailwatch.models.history_data import HistoryData
from tailwatch.models.selection import SelectionProbitModel, SelectionSurvivalModel
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec, suggest

ApplicantModel = DurationModel | SelectionProbitModel | SelectionSurvivalModel


class ApplicantScoreSpec(Spec):
    horizon: PositiveFloat | None = None
    """For a model of times, in their unit. Left out, the model's own."""
    columns: dict[str, str] = Field(default_factory=dict)
    """For a column that the model reads, the table's name for it."""
    profit: ProfitTerms | None = None
    """For a duration model: adds each applicant's expected profit on these terms."""


class ApplicantScoreResult(Record):
    format_version: Literal[1] = 1
    rows: list[dict[str, Any]]
    """`row`, any `id`, and the scores."""
    profit: ProfitResult | None
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, eq=False)
class ScoredApplicants:
    data: HistoryData
    scores: pl.DataFrame
    profit: ProfitResult | None
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    def _with(self, own: pl.DataFrame) -> pl.DataFrame:
        ours = self.scores.with_columns(row=pl.Series(self.data.row_numbers))
        names: dict[str, str] = {}
        for name in set(own.columns) & set(ours.columns):
            names[name] = f"{name} (input)"
            while names[name] in own.columns:
                names[name] += "_"
        return pl.DataFrame([ours["row"], *own.rename(names), *self.scores])

    def table(self) -> pl.DataFrame:
        """Each row's number, all its own columns, and its scores."""
        return self._with(self.data.table)

    def result(self) -> ApplicantScoreResult:
        ids = pl.DataFrame([each for each in self.data.table if each.name == "id"])
        return ApplicantScoreResult(
            rows=self._with(ids).to_dicts(),
            profit=self.profit,
            notices=self.notices,
            warnings=self.warnings,
        )


def score_applicants(
    model: ApplicantModel, data: HistoryData, spec: ApplicantScoreSpec
) -> ScoredApplicants:
    if spec.profit and not isinstance(model, DurationModel):
        raise InputError(f"expected profit needs a duration model, not a {model.kind} one")
    amount = spec.profit and spec.profit.amount_column
    table, profit = _mapped(data.table, [*model.columns, *[amount] * bool(amount)], spec), None
    try:
        found = model.score(table, spec.horizon, data.row_numbers)
        scores, notices, warnings = found.table, found.notices, found.warnings
        if spec.profit and isinstance(model, DurationModel):
            profit, figures = applicants_profit(model, table, spec.profit, data.row_numbers)
            scores = scores.hstack(figures)
            notices, warnings = notices + profit.notices, warnings + profit.warnings
    except InputError as error:
        problems = [_in_file(each, spec) for each in error.problems]
        raise InputError(problems, file=data.file, problem_count=error.problem_count) from None
    return ScoredApplicants(
        data,
        scores.drop("row", "id", strict=False),
        profit,
        tuple(dict.fromkeys(notices)),
        tuple(dict.fromkeys(warnings)),
    )


def _mapped(table: pl.DataFrame, needed: list[Any], spec: ApplicantScoreSpec) -> pl.DataFrame:
    """The table, with the columns that the model reads under the model's names."""
    for name in spec.columns.keys() - set(needed):
        raise InputError(f'columns: the model reads no "{name}"; {suggest(name, needed)}')
    sources = {name: spec.columns.get(name, name) for name in needed}
    problems = [
        Problem(
            cause=f'The table has no column "{source}", which the model reads.',
            code="unknown_column",
            option=f"columns.{name}",
            choices=tuple(table.columns),
        )
        for name, source in sources.items()
        if source not in table.columns
    ]
    if problems:
        raise InputError(problems)
    return table.with_columns(table[source].alias(name) for name, source in sources.items())


def _in_file(problem: Problem, spec: ApplicantScoreSpec) -> Problem:
    """A model knows columns by its own names."""
    column = problem.column and spec.columns.get(problem.column, problem.column)
    return problem.model_copy(update={"column": column})
