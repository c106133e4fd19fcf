"""An override for everything that the series reader would otherwise work out."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator, Field

from tailwatch.intake.table import TableOptions
from tailwatch.series import Frequency

Direction: TypeAlias = Literal["down", "across"]
# One name counts as a list of one, so that a problem's choice can be sent back as it is.
Names: TypeAlias = Annotated[
    tuple[str, ...], BeforeValidator(lambda names: (names,) if isinstance(names, str) else names)
]


class SeriesOptions(TableOptions):
    layout: Direction | None = None
    """Whether the periods run down a column or across a row."""
    period_column: Names = Field(default=(), max_length=3)
    """The column with the periods, or the year's column followed by the quarter's or month's."""
    frequency: Frequency | None = None
    """The frequency of every series. A date then stands for the period that it falls in."""
    label_columns: Names = ()
    """Columns that tell series apart, although they look like figures or remarks."""
    value_columns: Names = ()
    """The columns to read figures from. Left empty, all that hold numbers."""
    flags: Literal["after-value"] | None = None
    """Take letters after a number, as in "12.5 p", as the provider's flags."""
    text_cells: Literal["refuse", "missing"] = "refuse"
    """What to do with a cell of text among the numbers."""
    select: Names = ()
    """The names of the series to read. Left empty, all of them."""
