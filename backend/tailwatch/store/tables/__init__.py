"""The schema. A change in this package needs a migration."""

from tailwatch.store.tables.access import Account, AuditEvent, Credential, Membership, SignInCount
from tailwatch.store.tables.base import (
    DEFAULT_WORKSPACE,
    Base,
    CredentialKind,
    Document,
    JobStatus,
    Lane,
    Owned,
    Role,
    UtcDateTime,
    Workspace,
    new_id,
    now,
)
from tailwatch.store.tables.files import Blob, BlobChunk, Upload
from tailwatch.store.tables.inputs import (
    Preset,
    ScenarioVersion,
    SeriesInput,
    SeriesVersion,
    StoredBankFigures,
    StoredHistory,
    StoredPortfolio,
)
from tailwatch.store.tables.jobs import Job, JobOutcome, JobPart, Submission
from tailwatch.store.tables.models import ModelCheck, ModelInput, StoredModel
from tailwatch.store.tables.runs import (
    Exercise,
    ExerciseTable,
    ExerciseTape,
    Simulation,
    StressTest,
)

__all__ = [
    "DEFAULT_WORKSPACE",
    "Account",
    "AuditEvent",
    "Base",
    "Blob",
    "BlobChunk",
    "Credential",
    "CredentialKind",
    "Document",
    "Exercise",
    "ExerciseTable",
    "ExerciseTape",
    "Job",
    "JobOutcome",
    "JobPart",
    "JobStatus",
    "Lane",
    "Membership",
    "ModelCheck",
    "ModelInput",
    "Owned",
    "Preset",
    "Role",
    "ScenarioVersion",
    "SeriesInput",
    "SeriesVersion",
    "SignInCount",
    "Simulation",
    "StoredBankFigures",
    "StoredHistory",
    "StoredModel",
    "StoredPortfolio",
    "StressTest",
    "Submission",
    "Upload",
    "UtcDateTime",
    "Workspace",
    "new_id",
    "now",
]
