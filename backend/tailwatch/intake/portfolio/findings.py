"""What reading a portfolio turns up, gathered so that the user sees it all at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import faults_where


@dataclass
class Findings:
    notices: list[str] = field(default_factory=list)
    questions: list[Problem] = field(default_factory=list)
    faults: list[pl.DataFrame] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)

    def fault(self, column: Column, bad: pl.Series, code: str, cause: str) -> None:
        self.faults.append(faults_where(column, bad.fill_null(False), code, cause))

    @contextmanager
    def asking(self) -> Iterator[None]:
        """A question about one column does not keep the others from being read."""
        try:
            yield
        except InputError as error:
            asked = {question.option for question in self.questions}
            self.questions += [each for each in error.problems if each.option not in asked]
