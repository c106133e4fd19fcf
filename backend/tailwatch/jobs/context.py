"""What a kind of job is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy.orm import Session

from tailwatch.store.database import Database
from tailwatch.store.tables import Document

Save = Callable[[Session], Document]
"""Stores the outcome and returns the job's output, in the transaction that ends the job."""


@dataclass(frozen=True)
class Context:
    database: Database
    workspace_id: str
    progress: Callable[[float], None] = lambda _: None
    """Raises once the job is cancelled."""
    threads: int | None = None
