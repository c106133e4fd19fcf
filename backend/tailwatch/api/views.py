"""Stored things as the API shows them."""

from datetime import date, datetime
from typing import Any

from pydantic import ConfigDict, field_validator

from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.history_summary import HistorySummary
from tailwatch.analysis.portfolio_summary import PortfolioSummary
from tailwatch.analysis.results import Headline, SimulationResult
from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.jobs.exercise_headline import ExerciseHeadline
from tailwatch.jobs.failures import ProblemDocument
from tailwatch.jobs.stress import UsedScenario
from tailwatch.models.factor.spec import FactorModel
from tailwatch.portfolio import AmountUnit
from tailwatch.record import Record
from tailwatch.series import Frequency, Recipe
from tailwatch.store.models import ModelHeadline
from tailwatch.store.tables import JobStatus


class View(Record):
    model_config = ConfigDict(from_attributes=True)


class JobBrief(View):
    id: str
    kind: str
    subject: dict[str, str]
    """The ids of what it works on, such as {"simulation_id": ...}."""
    status: JobStatus
    progress: float
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: ProblemDocument | None


class JobView(JobBrief):
    output: dict[str, Any] | None
    """Once it has succeeded: what it made, such as {"portfolio_id": ...}."""


class PortfolioBrief(View):
    id: str
    name: str
    version: int
    bank: str | None
    as_of: date | None
    currency: str | None
    unit: AmountUnit
    amount_label: str
    generated: bool
    """Made up for the demo."""
    created_at: datetime
    file_name: str
    file_sha256: str
    table_sha256: str
    """Of the checked table as stored."""

    @field_validator("bank")
    @classmethod
    def _none_for_empty(cls, bank: str | None) -> str | None:
        return bank or None


class PortfolioView(PortfolioBrief):
    summary: PortfolioSummary
    notices: list[str]
    options: dict[str, Any]
    """The reading options that were set."""
    skipped_rows: int
    skipped_exposure: float
    unmatched_exposure: float


class HistoryView(View):
    id: str
    name: str
    version: int
    generated: bool
    created_at: datetime
    file_name: str
    file_sha256: str
    options: dict[str, Any]
    summary: HistorySummary
    notices: list[str]


class SimulationBrief(View):
    id: str
    name: str
    status: JobStatus
    progress: float
    created_at: datetime
    portfolio_id: str
    portfolio: PortfolioBrief
    headline: Headline | None


class SimulationView(SimulationBrief):
    spec: SimulationSpec
    error: ProblemDocument | None
    result: SimulationResult | None


class SeriesBrief(View):
    id: str
    name: str
    version: int
    frequency: Frequency
    title: str | None
    unit: str | None
    source: str | None
    first: str
    last: str
    observations: int
    gap_count: int
    generated: bool
    created_at: datetime
    file_name: str | None
    file_sha256: str | None
    recipe: Recipe | None
    """None for an uploaded series."""


class ModelBrief(View):
    id: str
    name: str
    kind: str
    status: JobStatus
    progress: float
    generated: bool
    created_at: datetime
    headline: ModelHeadline | None


class ScenarioBrief(View):
    id: str
    name: str
    version: int
    description: str
    colour: str
    generated: bool
    created_at: datetime


class StressTestBrief(View):
    id: str
    name: str
    status: JobStatus
    progress: float
    created_at: datetime
    portfolio: PortfolioBrief
    model: ModelBrief
    scenarios: list[UsedScenario]
    spec: StressSpec
    error: ProblemDocument | None
    headlines: list[Headline]
    """Once it has succeeded, one for each scenario."""


class ExerciseBrief(View):
    id: str
    name: str
    status: JobStatus
    progress: float
    generated: bool
    created_at: datetime
    portfolios: list[PortfolioBrief]
    model: ModelBrief | None
    factor_model: FactorModel | None
    """Where `model` is empty."""
    scenarios: list[UsedScenario]
    as_of: date | None
    previous_id: str | None
    """Empty again once that exercise is deleted. The change since then is still shown."""
    previous_name: str | None
    spec: ExerciseSpec
    error: ProblemDocument | None
    headline: ExerciseHeadline | None
    """Once it has succeeded."""
