"""How each bank's last tape was read, kept for its next one."""

from sqlalchemy.orm import Session

from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.store import presets

ONE_FILE_ONLY = {"member", "last_row", "total_rows", "short_rows", "as_of", "skip_bad_rows"}
"""Carried over to another file, these could leave rows out or misdate it unnoticed."""


def remember(session: Session, workspace_id: str, bank: str, options: PortfolioOptions) -> None:
    content = options.model_dump(mode="json", exclude_defaults=True, exclude=ONE_FILE_ONLY)
    if content:
        presets.save(session, workspace_id, "mapping", bank, content)


def recall(session: Session, workspace_id: str, bank: str) -> PortfolioOptions | None:
    saved = presets.find(session, workspace_id, "mapping", bank)
    return PortfolioOptions(**saved.content) if saved else None


def describe(bank: str, options: PortfolioOptions) -> str:
    parts = [
        f'{name} from "{header}"' if header else f"no {name}"
        for name, header in options.columns.items()
    ]
    parts += [f"{name} as {unit}" for name, unit in options.units if unit]
    for name in options.model_dump(exclude_defaults=True, exclude={"columns", "units"}):
        value, words = getattr(options, name), name.replace("_", " ")
        parts.append(f'{words} "{value}"' if isinstance(value, str | int) else f"its {words}")
    return f"Read with the mapping saved for {bank}: {', '.join(parts)}."
