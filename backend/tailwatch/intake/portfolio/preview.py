"""The first rows of a portfolio file and what would be made of them, for the mapping screen."""

from pydantic import BaseModel

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import as_problems, merge
from tailwatch.intake.portfolio.draft import draft_portfolio, header_test
from tailwatch.intake.portfolio.options import PortfolioOptions
from tailwatch.intake.table import Detected, Source, inspect_table
from tailwatch.portfolio import OWN_COLUMNS

ROWS_SHOWN = 15
ROWS_EXAMINED = 5000


class PortfolioPreview(BaseModel):
    detected: Detected | None = None
    """None while a question, such as which sheet, keeps the table from being read."""
    headers: list[str] = []
    rows: list[list[str | None]] = []
    row_numbers: list[int] = []
    columns: dict[str, str | None] = {}
    """Each of our names, with its header in the file or null."""
    units: dict[str, str] = {}
    notices: list[str] = []
    questions: list[Problem] = []
    """To be settled before the file can be read: set `option` to one of `choices`."""
    problems: list[Problem] = []
    """The first faults in single rows."""
    complete: bool = False
    """Whether every row was examined. If not, the full read may find or decide more."""


def preview_portfolio(source: Source, options: PortfolioOptions | None = None) -> PortfolioPreview:
    """Raises `InputError` only for a file that no option can make readable."""
    options = options or PortfolioOptions()
    try:
        table = inspect_table(source, options, max_rows=ROWS_EXAMINED, known=header_test(options))
    except InputError as error:
        if not all(problem.option for problem in error.problems):
            raise
        return PortfolioPreview(questions=list(error.problems))
    shown = table.cells.head(ROWS_SHOWN)
    draft = draft_portfolio(table, options, lambda _: None)
    return PortfolioPreview(
        detected=table.detected,
        headers=shown.columns,
        rows=[list(row) for row in shown.rows()],
        row_numbers=table.rows.head(ROWS_SHOWN).to_list(),
        columns={own: draft.headers.get(own) for own in OWN_COLUMNS},
        units=draft.findings.units,
        notices=draft.findings.notices,
        questions=draft.findings.questions,
        problems=as_problems(merge(draft.findings.faults), ROWS_SHOWN),
        complete=table.complete,
    )
