"""TO BE WRITTEN."""

from tailwatch.banks import BankFigures
from tailwatch.intake.table import Source, TableOptions

MOST_ROWS = 20_000


class BankOptions(TableOptions):
    pass


def read_banks(
    source: Source, options: BankOptions | None = None
) -> tuple[list[BankFigures], tuple[str, ...]]:
    """The figures in a capital file, and notices."""
    raise NotImplementedError
