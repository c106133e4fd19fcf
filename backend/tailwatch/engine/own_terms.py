"""Moves of an obligor's index that its segment does not share: ageing, and parameter errors."""

from dataclasses import dataclass, replace

import numpy as np

from tailwatch.engine.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class OwnTerms:
    """index[i, t] gains offset[profile[i], t] + (loadings[i] + profile_loadings[.., t]) · errors.

    The errors are the first normals of z. Steering does not see these terms, so what a segment
    shares belongs in the world.
    """

    profile: Ints
    """(obligors,)"""
    offset: Floats
    """(profiles, periods)"""
    loadings: Floats
    """(obligors, errors)"""
    profile_loadings: Floats
    """(profiles, periods, the first few errors)"""

    def __post_init__(self) -> None:
        # The compiled kernel checks no bounds.
        fits = (
            len(self.profile) == len(self.loadings)
            and self.profile_loadings.shape[:2] == self.offset.shape
            and self.profile_loadings.shape[2] <= self.errors
            and ((self.profile >= 0) & (self.profile < len(self.offset))).all()
        )
        arrays = (self.offset, self.loadings, self.profile_loadings)
        if not fits or not all(np.isfinite(each).all() for each in arrays):
            raise ValueError("the obligors' own terms do not fit together, or are not finite")

    @property
    def errors(self) -> int:
        return int(self.loadings.shape[1])

    def take(self, obligors: Ints) -> "OwnTerms":
        return replace(self, profile=self.profile[obligors], loadings=self.loadings[obligors])

    def moves(self, errors: Floats) -> Floats:
        """(draws, errors) -> (draws, periods, obligors). For a few obligors."""
        by_age = self.profile_loadings[self.profile]
        ageing = self.offset[self.profile].T + np.einsum(
            "itj,dj->dti", by_age, errors[:, : by_age.shape[2]]
        )
        return np.asarray(ageing + (errors @ self.loadings.T)[:, None])

    def radius(self) -> Floats:
        """(obligors,): the most that errors of length 1 move each index in any period."""
        first = self.profile_loadings.shape[2]
        squares = np.zeros(len(self.profile))
        for by_age in self.profile_loadings.swapaxes(0, 1) if first else ():
            moved = self.loadings[:, :first] + by_age[self.profile]
            squares = np.maximum(squares, np.square(moved).sum(axis=1))
        return np.asarray(np.sqrt(squares + np.square(self.loadings[:, first:]).sum(axis=1)))

    def given(self, errors: Floats) -> tuple[Floats, "OwnTerms | None"]:
        """With these errors for certain: what each intercept gains, and the ageing that is left."""
        by_age = self.profile_loadings
        offset = self.offset + by_age @ errors[: by_age.shape[2]]
        left = OwnTerms(self.profile, offset, self.loadings[:, :0], by_age[:, :, :0])
        return self.loadings @ errors[: self.errors], left if offset.any() else None
