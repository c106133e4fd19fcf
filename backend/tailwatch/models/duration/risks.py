"""Loans under the laws of their exits, and sums of derivatives over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.duration.laws import Law, Local


@dataclass(frozen=True, eq=False)
class Risk:
    """One exit's cause-specific law, and the loans that run it."""

    law: Law
    beta: Floats
    matrix: Floats

    @cached_property
    def index(self) -> Floats:
        return self.matrix @ self.beta

    @property
    def size(self) -> int:
        return len(self.beta) + len(self.law.shape)

    def take(self, rows: Ints | slice) -> Self:
        return replace(self, matrix=self.matrix[rows])

    def slopes(self, local: Local, weights: Floats) -> Floats:
        """(points, parameters), for a point on each loan."""
        return np.hstack([self.matrix * (weights * local.m)[:, None], weights[:, None] * local.s])

    def curvature(self, local: Local, weights: Floats) -> Floats:
        mixed = self.matrix.T @ (weights[:, None] * local.ms)
        own = self.matrix.T @ (self.matrix * (weights * local.mm)[:, None])
        return np.block([[own, mixed], [mixed.T, np.diag(weights @ local.ss)]])


Risks = Sequence[Risk]
"""The exit, and then any competing one."""


def taken(risks: Risks, rows: Ints | slice) -> list[Risk]:
    return [each.take(rows) for each in risks]


def parameters(risks: Risks) -> Floats:
    return np.concatenate([part for each in risks for part in (each.beta, each.law.shape)])


def blocks(risks: Risks) -> list[slice]:
    """Where each exit's parameters lie among them all."""
    ends = np.cumsum([each.size for each in risks]).tolist()
    return [slice(end - each.size, end) for each, end in zip(risks, ends, strict=True)]


def with_parameters(risks: Risks, theta: Floats) -> list[Risk]:
    return [
        Risk(each.law.with_shape(own[len(each.beta) :]), own[: len(each.beta)], each.matrix)
        for each, block in zip(risks, blocks(risks), strict=True)
        for own in [theta[block]]
    ]
