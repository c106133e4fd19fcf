"""The one error that bad input raises, whichever door it came through."""

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, JsonValue

PROBLEMS_IN_MESSAGE = 5


class Problem(BaseModel):
    """One fault in the input. `row` counts as a spreadsheet does, from 1."""

    model_config = ConfigDict(frozen=True)

    cause: str
    code: str = "invalid"
    row: int | None = None
    column: str | None = None
    value: str | None = None
    option: str | None = None
    """The reading option that settles it, where one does."""
    choices: tuple[str, ...] = ()
    """The values that `option` could take."""
    suggestion: JsonValue = None
    """A valid value for `option` that is near the refused one."""

    def __str__(self) -> str:
        place = [f"row {self.row}"] if self.row is not None else []
        if self.column is not None:
            place.append(f'column "{self.column}"')
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class InputError(ValueError):
    """The input cannot be used. The message is written for the person who supplied it.

    `problems` may hold only the first of many; `problem_count` counts them all.
    """

    def __init__(
        self,
        problems: str | Problem | Sequence[Problem],
        *,
        file: str | None = None,
        problem_count: int | None = None,
    ) -> None:
        if isinstance(problems, str):
            problems = Problem(cause=problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        self.problem_count = problem_count or len(self.problems)
        self.file = file
        super().__init__(self.problems)

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        if self.problem_count == 1:
            return f"{prefix}{self.problems[0]}"
        shown = self.problems[:PROBLEMS_IN_MESSAGE]
        lines = [f"{prefix}{self.problem_count:,} problems", *(f"  {each}" for each in shown)]
        if self.problem_count > len(shown):
            lines.append(f"  and {self.problem_count - len(shown):,} more")
        return "\n".join(lines)


def require_read(value: object, kind: type | tuple[type, ...], name: str) -> None:
    """For Python's callers, who may well give a file's name where its content is due."""
    if not isinstance(value, kind):
        given = type(value).__name__
        raise InputError(f"the {name} must be what read_{name} gives, and not a {given}")
