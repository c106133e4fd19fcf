"""How each bank's last tape was read, kept for its next one."""

from typing import Any, TypeAlias

from sqlalchemy.orm import Session

from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.store import presets
from tailwatch.store.tables import Document

ONE_FILE_ONLY = {
    "sheet",
    "member",
    "last_row",
    "total_rows",
    "short_rows",
    "as_of",
    "skip_bad_rows",
}
"""Carried over to another file, these could leave rows out, or read last quarter's sheet."""
_GROUPS = ("columns", "units")

Flat: TypeAlias = dict[str, Any]
"""The options that are set, by the names that problems use, such as "units.pd"."""


def lasting(options: PortfolioOptions) -> Document:
    return options.model_dump(mode="json", exclude_defaults=True, exclude=ONE_FILE_ONLY)


def remember(session: Session, workspace_id: str, bank: str, options: PortfolioOptions) -> None:
    if content := lasting(options):
        presets.save(session, workspace_id, "mapping", bank, content)


def recall(session: Session, workspace_id: str, bank: str) -> Flat:
    saved = presets.find(session, workspace_id, "mapping", bank)
    return flatten(PortfolioOptions(**saved.content)) if saved else {}


def flatten(options: PortfolioOptions) -> Flat:
    flat = options.model_dump(mode="json", exclude_defaults=True)
    for group in _GROUPS:
        flat |= {f"{group}.{name}": value for name, value in flat.pop(group, {}).items()}
    return flat


def unflatten(flat: Flat) -> PortfolioOptions:
    nested: Document = {group: {} for group in _GROUPS}
    for option, value in flat.items():
        group, _, name = option.rpartition(".")
        (nested[group] if group else nested)[name] = value
    return PortfolioOptions(**nested)


def describe(flat: Flat) -> str:
    return ", ".join(_in_words(option, value) for option, value in flat.items())


def _in_words(option: str, value: Any) -> str:
    group, _, name = option.rpartition(".")
    if group == "columns":
        return f'{name} from "{value}"' if value else f"no {name}"
    if group == "units":
        return f"{name} as {value}"
    words = name.replace("_", " ")
    return f"its {words}" if isinstance(value, dict) else f'{words} "{value}"'
