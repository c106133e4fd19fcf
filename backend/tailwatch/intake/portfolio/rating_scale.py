"""One-year PDs by rating grade."""

from typing import Annotated

import polars as pl
from pydantic import Field, field_validator

from tailwatch.intake.labels import fold
from tailwatch.spec import Spec


class RatingScale(Spec):
    grades: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(min_length=1)
    """Each grade's one-year PD, as a fraction. Letter case does not matter."""

    @field_validator("grades")
    @classmethod
    def _distinct(cls, grades: dict[str, float]) -> dict[str, float]:
        seen: dict[str, str] = {}
        for grade in grades:
            if not grade.strip():
                raise ValueError("a grade has no name")
            if seen.setdefault(fold(grade), grade) != grade:
                raise ValueError(f'"{seen[fold(grade)]}" and "{grade}" are the same grade')
        return grades

    def pds(self, ratings: pl.Series) -> pl.Series:
        """Null for a rating that is not on the scale."""
        by_grade = {fold(grade): pd for grade, pd in self.grades.items()}
        distinct = ratings.drop_nulls().unique()
        pds = pl.Series([by_grade.get(fold(each)) for each in distinct], dtype=pl.Float64)
        return ratings.replace_strict(distinct, pds, default=None, return_dtype=pl.Float64)
