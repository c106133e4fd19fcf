"""The applicants that a rule chooses among, and the rules."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models import selection
from tailwatch.models.formulas import Design
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending.sizes import Sizes, loan_sizes
from tailwatch.models.lending.spec import LendingTerms
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.applications import AnySpec, read_applications
from tailwatch.models.selection.placeholders import without_placeholders
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

_TIE_SEED = 1998


@dataclass(frozen=True, eq=False)
class Applicants:
    rows: Rows
    """As in the file."""
    filled: Rows
    """With the imputed sizes, which the outcome equation may read."""
    granted: Mask
    defaulted: Mask
    times: Floats | None
    size: Floats
    imputed: Mask
    terms: LendingTerms

    def take(self, which: Mask) -> Self:
        return replace(
            self,
            rows=self.rows.take(which),
            filled=self.filled.take(which),
            granted=self.granted[which],
            defaulted=self.defaulted[which],
            times=None if self.times is None else self.times[which],
            size=self.size[which],
            imputed=self.imputed[which],
        )

    @property
    def loss(self) -> Floats:
        return self.size * self.terms.fixed_lgd

    @property
    def history(self) -> HistoryData:
        return HistoryData(self.rows.table, rows=pl.Series(self.rows.numbers))

    def known_to(self, model: SelectionModel) -> Mask:
        return model.selection_design.knows(self.rows) & model.outcome_design.knows(self.filled)

    def risk(self, model: SelectionModel) -> Floats:
        """Φ of it is the PD that is not conditional on the decision."""
        return model.risk_index(model.outcome_design.matrix(self.filled), self.terms.horizon)

    def under(self, model: SelectionModel, cutoff: float) -> Mask:
        return np.asarray(special.ndtr(self.risk(model)) <= cutoff)

    def efficient(self, model: SelectionModel) -> Mask:
        """The safest, and so for survival the longest-lived, until they match the actual book."""
        # Files are often sorted by the decision, so their order must not settle ties.
        lots = np.random.default_rng(_TIE_SEED).permutation(len(self.size))
        order = np.lexsort((lots, self.risk(model)))
        measure = self.size if self.terms.equal == "volume" else np.ones(len(order))
        last = np.abs(np.cumsum(measure[order]) - measure[self.granted].sum()).argmin()
        chosen = np.zeros(len(order), dtype=bool)
        chosen[order[: last + 1]] = True
        return chosen


@dataclass(frozen=True, eq=False)
class Case:
    """A fitted model, its applicants, and what must be said of any result on them."""

    model: SelectionModel
    applicants: Applicants
    imputed_size: float | None
    notices: list[str]
    warnings: list[Caution]


def fit(spec: AnySpec, data: HistoryData) -> SelectionModel:
    if spec.kind == "selection-probit":
        return selection.fit_probit(spec, data)
    return selection.fit_survival(spec, data)


def open_case(model: SelectionModel, data: HistoryData, terms: LendingTerms) -> Case:
    notices: list[str] = []
    warnings = list(model.warnings)
    found = read_applications(model.spec, data, notices)
    granted = found.granted
    rows = without_placeholders(found.rows, filter(None, [terms.size]), granted, notices)
    sizes = loan_sizes(
        rows, granted, terms, sways_granting=terms.size in model.selection_design.inputs
    )
    notices += [sizes.notice, f"A default loses {100 * terms.fixed_lgd:.4g}% of the loan's size."]
    if model.kind == "selection-survival":
        terms = terms.model_copy(update={"horizon": terms.horizon or model.horizon})
        if (terms.horizon or 0) > model.longest_time:
            message = "The horizon is longer than any loan was followed, so PDs are extrapolated."
            warnings.append(Caution(code="beyond_data", message=message))
    defaulted, times = np.zeros(len(rows), dtype=bool), np.zeros(len(rows))
    defaulted[granted] = found.defaulted
    if found.times is not None:
        times[granted] = found.times
    filled = _filled(rows, sizes, terms.size, model.outcome_design, notices)
    everyone = Applicants(
        rows=rows,
        filled=filled,
        granted=granted,
        defaulted=defaulted,
        times=None if found.times is None else times,
        size=sizes.values,
        imputed=sizes.imputed,
        terms=terms,
    )
    scored = _with_pd(model.outcome_design, filled, granted, terms.size, warnings)
    return Case(model, everyone.take(scored), sizes.fill, notices, warnings)


def _filled(rows: Rows, sizes: Sizes, name: str | None, design: Design, notices: list[str]) -> Rows:
    if name is None or name not in design.inputs or not sizes.imputed.any():
        return rows
    notices.append(f'The outcome equation reads "{name}", so the imputed sizes enter the PDs too.')
    return rows.with_column(name, sizes.values)


def _with_pd(
    design: Design, rows: Rows, granted: Mask, size: str | None, warnings: list[Caution]
) -> Mask:
    """The fit read the outcome's covariates of granted loans only. The rejected may lack them."""
    for name in design.inputs:
        own, others = rows.table[name].filter(~granted), rows.table[name].filter(granted)
        if name == size or own.drop_nulls().n_unique() > 1:
            continue
        usual = own.drop_nulls().first()
        shown = "empty" if usual is None else str(usual)
        if usual is None or (len(own) > 2 and not (others == usual).any()):
            raise InputError(
                Problem(
                    cause=f"is {shown} for every rejected applicant, "
                    "unlike the granted loans, so they can have no PD. If it is the loan's size, "
                    "choose it as the column of sizes. If not, fit the model without it.",
                    code="granted_only",
                    column=name,
                    option="size",
                )
            )
        if len(own) >= 20 and (others == usual).sum() < len(others) / 2:
            message = (
                f'"{name}" is {shown} for every rejected applicant. If that stands for "unknown", '
                "their PDs are wrong: choose it as the column of sizes, or fit without it."
            )
            warnings.append(Caution(code="placeholder", subject=name, message=message))
    known, evaluator = design.knows(rows), design.evaluator(rows)
    for factor in design.factors.values():
        known &= ~evaluator.absent(factor.node)
    if not known[~granted].any() or not known[granted].all():
        design.matrix(rows)  # Refuses, and names the column.
    if not known.all():
        message = (
            f"{(~known).sum():,} rejected applicants, the first in row {rows.numbers[~known][0]}, "
            "lack a covariate or have a category that no granted loan has. They have no PD, and no "
            "rule here grants them."
        )
        warnings.append(Caution(code="no_pd", message=message))
    return known
