"""Whether an uploaded series is the next version of the library's series of that name."""

from tailwatch.record import Record
from tailwatch.series import Series, revisions
from tailwatch.series.units import differ
from tailwatch.store import series as library
from tailwatch.store.tables import SeriesVersion


class Succession(Record):
    """How a series differs from the library's latest of that name."""

    version: int
    added: int = 0
    changed: int = 0
    removed: int = 0
    doubt: str | None = None
    """Why it may be a different series."""
    refusal: str | None = None
    """Why it cannot be the next version."""


def succession(previous: SeriesVersion, new: Series) -> Succession:
    if previous.recipe is not None:
        return Succession(version=previous.version, refusal="A derived series has that name.")
    if previous.frequency != new.frequency:
        refusal = f"The library's is {previous.frequency}, and this is {new.frequency.value}."
        return Succession(version=previous.version, refusal=refusal)
    old = library.load(previous)
    changes = revisions(old, new)
    doubts = [
        f'The library\'s has {key} "{old.labels[key]}", and this "{value}".'
        for key, value in new.labels.items()
        if old.labels.get(key, value) != value
    ]
    if len(changes.removed) == old.observations:
        doubts.append("It shares no period with the library's, whose values it would all drop.")
    if differ(old.unit, new.unit):
        doubts.append(f'The library\'s is in "{old.unit}", and this in "{new.unit}".')
    return Succession(
        version=previous.version,
        added=len(changes.added),
        changed=len(changes.changed),
        removed=len(changes.removed),
        doubt=" ".join(doubts) or None,
    )
