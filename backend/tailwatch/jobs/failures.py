"""Why a request or a job failed, as an RFC 9457 problem document."""

from http import HTTPStatus

from pydantic import BaseModel

from tailwatch.errors import InputError, Problem
from tailwatch.store import outages
from tailwatch.store.blobs import DamagedError
from tailwatch.store.queries import ConflictError, NotFoundError

UNEXPECTED = "Tailwatch ran into a fault of its own. The server's log has the details."
DISK_FULL = (
    "The server's disk is full, or refuses writes. This was not stored, and what was stored "
    "before is unharmed. Try again when there is room."
)
NO_DATABASE = "The database cannot be reached just now. Try again in a moment."


class BusyError(RuntimeError):
    """The request is sound, but too much is waiting already."""


class BadRows(BaseModel):
    """What `skip_bad_rows` would leave out."""

    rows: int
    of_rows: int
    exposure: float
    rows_without_exposure: int


class BadRowsError(InputError):
    bad_rows: BadRows


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    file: str | None = None
    problems: list[Problem] = []
    """The first of them, if there are many."""
    problem_count: int = 0
    bad_rows: BadRows | None = None


def problem(status: int, detail: str) -> ProblemDocument:
    return ProblemDocument(title=HTTPStatus(status).phrase, status=status, detail=detail)


def out_of_memory(gigabytes: float) -> ProblemDocument:
    return problem(
        413,
        f"This was stopped on passing the {gigabytes:g} GB of memory that a job may use. Try fewer "
        "draws or less data, or have TAILWATCH_JOB_MEMORY_GB raised.",
    )


def explain(error: BaseException) -> ProblemDocument | None:
    """None for an error that nobody foresaw, whose text may hold anything."""
    if isinstance(error, InputError):
        too_large = error.problems[0].code == "too_large"
        details = {
            "file": error.file,
            "problems": list(error.problems),
            "problem_count": error.problem_count,
            "bad_rows": error.bad_rows if isinstance(error, BadRowsError) else None,
        }
        detail = "\n".join([str(error), *getattr(error, "__notes__", [])])
        return problem(413 if too_large else 422, detail).model_copy(update=details)
    if isinstance(error, MemoryError):
        return problem(500, "The machine ran out of memory. Try fewer draws or a smaller file.")
    if outages.is_disk_full(error):
        return problem(507, DISK_FULL)
    if outages.is_outage(error):
        return problem(503, NO_DATABASE)
    statuses = {NotFoundError: 404, ConflictError: 409, BusyError: 429, DamagedError: 500}
    for kind, status in statuses.items():
        if isinstance(error, kind):
            return problem(status, str(error))
    return None
