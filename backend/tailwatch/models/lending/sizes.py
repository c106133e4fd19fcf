"""Each applicant's loan size. The rejected got no loan, so theirs is seldom known."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.formatting import exact
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.lending.spec import LendingTerms
from tailwatch.models.timeseries.sample import Mask

_LARGEST = 1e15
_LEAST_LIKE = 0.1
"""Given sizes whose median is further than this factor from the granted loans' are not sizes."""


@dataclass(frozen=True, eq=False)
class Sizes:
    values: Floats
    imputed: Mask
    fill: float | None
    notice: str


def loan_sizes(rows: Rows, granted: Mask, terms: LendingTerms, *, sways_granting: bool) -> Sizes:
    if not (name := terms.size):
        size = terms.equal_size or 1.0
        notice = f"No column of loan sizes is chosen, so every loan has the size {exact(size)}."
        return Sizes(np.full(len(rows), size), np.zeros(len(rows), dtype=bool), None, notice)
    rows.column(name, "size")
    if rows.table[name].dtype.is_temporal() or rows.kind(name) == "flag":
        raise InputError(Problem(cause="holds no amounts", column=name, option="size"))
    values = rows.values(name)
    rows.refuse(granted & np.isnan(values), name, "a granted loan has no size", "missing_size")
    rows.refuse(granted & (values < 0), name, "a loan's size cannot be negative", "not_a_size")
    rows.refuse(values > _LARGEST, name, "is too large for a loan's size", "not_a_size")
    lent = values[granted]
    fill = float(lent.mean() if terms.imputation == "mean" else np.median(lent))
    if fill <= 0:
        cause = f"the granted loans' {terms.imputation} size is 0, so it cannot stand for a loan"
        raise InputError(Problem(cause=cause, column=name, code="not_a_size"))

    stated = ~granted & (values > 0)
    is_given = (terms.rejected_sizes or ("given" if sways_granting else "imputed")) == "given"
    if is_given:
        _refuse_placeholders(name, values[stated], values[granted & (values > 0)])
    imputed = ~granted & ~(stated & is_given)
    notice = f'Sizes come from "{name}".'
    if imputed.any():
        some = "all" if imputed[~granted].all() else f"{imputed.sum():,} of the"
        notice += (
            f" Those of {some} {(~granted).sum():,} rejected applicants are "
            f"imputed: each gets the granted loans' {terms.imputation}, {exact(fill, 4)}."
        )
    if is_given:
        notice += f" Those of {stated.sum():,} rejected applicants are taken as given."
    elif stated.any():
        notice += (
            f" The file's own figures for {stated.sum():,} of them are set aside; if they are the "
            "amounts applied for, choose to take the rejected's sizes as given."
        )
    return Sizes(np.where(imputed, fill, values), imputed, fill if imputed.any() else None, notice)


def _refuse_placeholders(name: str, rejected: Floats, granted: Floats) -> None:
    if not len(rejected):
        fault = "no rejected applicant has a size above 0"
    else:
        values, counts = np.unique(rejected, return_counts=True)
        usual, share = values[counts.argmax()], counts.max() / len(rejected)
        own, others = float(np.median(rejected)), float(np.median(granted))
        if counts.max() > 2 and share > 0.5 and np.mean(granted == usual) < share / 10:
            fault = (
                f"{counts.max():,} rejected applicants have {exact(usual)}, a likely placeholder"
            )
        elif not _LEAST_LIKE <= own / others <= 1 / _LEAST_LIKE:
            fault = f"the rejected's median is {exact(own)}, and the granted loans' {exact(others)}"
        else:
            return
    raise InputError(
        Problem(
            cause=f"{fault}, so their sizes cannot be taken as given. Have them imputed.",
            code="not_a_size",
            column=name,
            option="rejected_sizes",
        )
    )
