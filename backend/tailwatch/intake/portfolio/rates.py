"""PDs and LGDs to fractions. The unit is decided for the whole column, on evidence."""

from dataclasses import dataclass
from typing import cast, get_args

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import faults_where, merge, quoted
from tailwatch.intake.numbers import Numbers, shift_point
from tailwatch.intake.portfolio.names import unit_in
from tailwatch.intake.portfolio.options import RateUnit

_PLACES = {"fraction": 0, "percent": -2, "per-mille": -3, "basis-points": -4}
_WORDS = {
    "fraction": "fractions",
    "percent": "per cent",
    "per-mille": "per mille",
    "basis-points": "basis points",
}
_LOWEST_PD = 0.03
"""In per cent. Few books have a typical PD below it."""
_FEW = 0.05
"""Up to this share of cells that do not fit a unit are mistakes rather than evidence."""


@dataclass(frozen=True, eq=False)
class Rates:
    values: pl.Series
    faults: pl.DataFrame
    unit: RateUnit
    notices: list[str]
    from_size: bool
    """Whether only the size of the numbers showed the unit."""


@dataclass(frozen=True, eq=False)
class RateColumn:
    own: str
    column: Column
    numbers: Numbers
    label: str
    """The header and anything in a row of units."""
    option: str

    def read(self, chosen: RateUnit | None) -> Rates:
        values, signed = self.numbers.values, self.numbers.percent
        bare = (values if signed is None else values.filter(~signed)).drop_nulls().to_numpy()
        bare = bare[bare > 0]
        if (
            self.numbers.unit not in (None, "bps")
            and unit_in(self.numbers.unit or "") not in _PLACES
        ):
            raise self.ask(f"the cells are marked {quoted(self.numbers.unit or '')}, not as rates")
        unit, reason = (chosen, "") if chosen else self._decide(bare)
        if self.numbers.unit:
            unit, reason = cast(RateUnit, unit_in(self.numbers.unit)), "as the cells say"
        if unit != "fraction":
            shifted = shift_point(values, _PLACES[unit])
            values = shifted if signed is None else values.zip_with(signed, shifted)
        high, low = (values > 1).fill_null(False), (values < 0).fill_null(False)
        cause = "is more than 100%"
        if unit == "fraction" and not chosen:
            cause = (
                "is above 1, while the column holds fractions. Correct it or, if the whole column "
                f"is in per cent, set the option {self.option} to percent"
            )
        faults = [
            faults_where(self.column, high, "out_of_range", cause),
            faults_where(self.column, low, "negative", "is negative"),
        ]
        notices = []
        if reason:
            notices.append(f'Column "{self.column.name}" was read as {_WORDS[unit]}, {reason}.')
        if self.own == "lgd" and unit == "percent" and not chosen and (bare <= 1).any():
            tiny = self.column.filter(((values > 0) & (values <= 0.01)).fill_null(False))
            notices.append(
                f"{quoted(tiny.text[0])} in row {tiny.rows[0]} is then an LGD of at most 1%. "
                "Check that it is not a fraction."
            )
        only_header = unit == "percent" and not chosen and signed is None and len(bare)
        if self.own == "pd" and only_header and bare.max() <= 1 and np.median(bare) < _LOWEST_PD:
            notices.append(
                f"The typical PD is then as low as {np.median(bare):g}%. If the column holds "
                f"fractions despite its header, set the option {self.option} to fraction."
            )
        from_size = not chosen and signed is None and not self._stated()
        return Rates(values.set(high | low, None), merge(faults), unit, notices, from_size)

    def ask(self, fault: str) -> InputError:
        return InputError(
            Problem(
                cause=f"{fault}. Set the option {self.option} to fraction, percent "
                "or basis-points.",
                code="ambiguous_unit",
                column=self.column.name,
                option=self.option,
                choices=get_args(RateUnit),
            )
        )

    def _stated(self) -> RateUnit | None:
        unit = unit_in(self.numbers.unit or self.label)
        return cast(RateUnit, unit) if unit in _PLACES else None

    def _decide(self, bare: NDArray[np.float64]) -> tuple[RateUnit, str]:
        stated = self._stated()
        if self.numbers.percent is not None:
            if len(bare) and (bare.min() <= 1 or bare.max() > 100):
                values = self.numbers.values
                example = self.column.filter(~self.numbers.percent & (values > 0).fill_null(False))
                raise self.ask(
                    "some cells have a per cent sign, and the unit of the others, such as "
                    f"{quoted(example.text[0])} in row {example.rows[0]}, is unclear"
                )
            return "percent", "as the cells say"
        if not len(bare):
            return stated or "fraction", ""
        if stated == "percent" and self.own == "lgd" and bare.max() <= 1:
            raise self.ask("the header says per cent, but no LGD is above 1")
        if stated:
            return stated, "" if stated == "fraction" else "as the header says"
        return self._by_size(bare)

    def _by_size(self, bare: NDArray[np.float64]) -> tuple[RateUnit, str]:
        small, middle = bare[bare <= 1], float(np.median(bare))
        above = len(bare) - len(small)
        if len(small) and above <= max(1, _FEW * len(bare)):
            return "fraction", ""
        # PDs in per cent run smoothly from below 1 to above it; mixed units leave a gap.
        smooth = self.own == "pd" and above >= 0.2 * len(bare) and len(small) > 0
        one_unit = len(small) <= 0.1 * len(bare) or (smooth and np.median(small) >= 0.1)
        plausible = middle <= 20 and above > 1 if self.own == "pd" else middle >= 5
        if one_unit and plausible and (bare > 100).sum() <= _FEW * len(bare):
            return "percent", f"since {above:,} of its values are above 1"
        raise self.ask(
            f"the unit is unclear: the values run from {bare.min():g} to {bare.max():g}, "
            f"and {above:,} of {len(bare):,} are above 1"
        )
