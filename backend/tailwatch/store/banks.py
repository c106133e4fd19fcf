"""Banks' capital figures, by date."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.analysis.exercise.balance import folded
from tailwatch.banks import BankFigures
from tailwatch.errors import InputError
from tailwatch.store.queries import lock_workspace
from tailwatch.store.tables import StoredBankFigures


def add(
    session: Session,
    workspace_id: str,
    figures: Sequence[BankFigures],
    *,
    file_name: str | None = None,
    file_sha256: str | None = None,
    generated: bool = False,
) -> list[StoredBankFigures]:
    """Replaces what is stored for the same bank and date."""
    given: set[tuple[str, date | None]] = set()
    for each in figures:
        if (key := (folded(each.bank), each.as_of)) in given:
            when = f"at {each.as_of}" if each.as_of else "without a date"
            raise InputError(f'There are several sets of figures for "{each.bank}" {when}.')
        given.add(key)
    lock_workspace(session, workspace_id)
    for old in by_bank_and_date(session, workspace_id):
        if (folded(old.bank), old.as_of) in given:
            session.delete(old)
    origin = {"file_name": file_name, "file_sha256": file_sha256, "generated": generated}
    added = [StoredBankFigures(workspace_id=workspace_id, **dict(e), **origin) for e in figures]
    session.add_all(added)
    session.flush()
    return added


def by_bank_and_date(session: Session, workspace_id: str) -> list[StoredBankFigures]:
    """Each bank's latest come first, and its undated last."""
    found = session.scalars(select(StoredBankFigures).filter_by(workspace_id=workspace_id))
    return sorted(found, key=lambda e: (folded(e.bank), -e.as_of.toordinal() if e.as_of else 0))


def load(stored: StoredBankFigures) -> BankFigures:
    return BankFigures(**{name: getattr(stored, name) for name in BankFigures.model_fields})
