"""Results go to standard output; progress, notices and errors to standard error."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from tailwatch.errors import PROBLEMS_IN_MESSAGE, InputError, Problem

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
MOST_CHOICES = 12


def print_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_header=any(headers))
    for number, header in enumerate(headers):
        justify: Any = "left" if number < text_columns else "right"
        table.add_column(Text(_printable(header)), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*(Text(_printable(cell)) for cell in row))
    # A number that is wrapped or cut in a pipe would be misread.
    Console(width=None if sys.stdout.isatty() else 1000).print(table)


def print_line(text: str) -> None:
    print(_printable(text))


def tell(label: str, messages: Iterable[str]) -> None:
    for message in messages:
        print(f"{label}: {_printable(message)}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    with Progress(
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=1.0)
        yield lambda done: bar.update(task, completed=done)


def explain(error: InputError) -> str:
    """The message, and how each open question is answered on the command line."""
    lines = [f"Error: {error}"]
    for problem in error.problems[:PROBLEMS_IN_MESSAGE]:
        if problem.suggestion is not None:
            lines.append(f'Nearest valid "{problem.option}": {json.dumps(problem.suggestion)}')
        elif problem.option and problem.choices:
            choices = " | ".join(problem.choices[:MOST_CHOICES])
            lines.append(f"Settle it with --set {problem.option}=VALUE, from: {choices}")
    lines += getattr(error, "__notes__", [])
    return "\n".join(_printable(line) for line in dict.fromkeys("\n".join(lines).split("\n")))


@contextmanager
def answered(where: str) -> Iterator[None]:
    """For questions that are settled elsewhere than by --set."""

    def with_answer(problem: Problem) -> Problem:
        if not problem.choices:
            return problem
        choices = ", ".join(problem.choices)
        return Problem(cause=f"{problem} {where}, set {problem.option} to one of: {choices}.")

    try:
        yield
    except InputError as error:
        problems = [with_answer(each) for each in error.problems]
        raise InputError(problems, file=error.file, problem_count=error.problem_count) from None


def save(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None


def spare(target: Path | None, *others: Path | None) -> None:
    """Refuses to write over another of the command's files."""
    if target and any(other and other.resolve() == target.resolve() for other in others):
        raise InputError("would overwrite another file of this command", file=str(target))


def extension(path: Path, *allowed: str) -> Any:
    found = path.suffix.lower().removeprefix(".")
    if found not in allowed:
        endings = ", ".join(f".{each}" for each in allowed)
        raise InputError(f"the name must end in one of {endings}", file=str(path))
    return found


def _printable(text: str) -> str:
    """A control character from a file could rewrite the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
