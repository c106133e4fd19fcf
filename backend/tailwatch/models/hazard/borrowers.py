"""A portfolio's rows as the obligors of a hazard model."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.links import Link
from tailwatch.engine.own_terms import OwnTerms
from tailwatch.errors import InputError, Problem
from tailwatch.models.assumptions import Assumptions
from tailwatch.models.binding import Ledger, match_sectors, same_name
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.loan_terms import LoanTerms
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.parameters import ParameterErrors
from tailwatch.portfolio import SOURCE_ROW

NEGLIGIBLE = 1e-12
"""A move of an index this small is rounding."""


def segment_rows(
    model: HazardModel, table: pl.DataFrame, asked: Assumptions
) -> tuple[str, Rows] | None:
    """The column that holds the model's segments, and its labels as the model spells them."""
    name = model.spec.segment
    if not name or not (model.variances or name in model.design.inputs):
        if asked.sectors:
            raise InputError("sectors: the model has no segments to match them to.")
        return None
    falls_back = "sector" in table.columns and (bool(asked.sectors) or name not in table.columns)
    source = asked.columns.get(name, "sector" if falls_back else name)
    if source not in table.columns:
        cause = f'The model needs a column "{source}" for its segments, and the portfolio has none.'
        offered = tuple(each for each in table.columns if each != SOURCE_ROW)
        raise InputError(
            Problem(
                cause=cause, code="missing_covariate", option=f"columns.{name}", choices=offered
            )
        )
    rows = Rows(pl.DataFrame({name: table[source]}), table[SOURCE_ROW].to_numpy())
    labels = rows.labels(name).cast(pl.String)
    distinct, known = labels.drop_nulls().unique().sort().to_list(), list(model.segments)
    if not model.has_variance_by_segment:  # A new segment then gets the common variance.
        known += [e for e in distinct if e not in asked.sectors and not same_name(e, known)]
        known += [] if model.segments else sorted(set(asked.sectors.values()) - set(known))
    matches = [known[at] for at in match_sectors(distinct, known, asked.sectors)]
    if matches == distinct:
        return source, rows
    return source, Rows(pl.DataFrame({name: labels.replace(distinct, matches)}), rows.numbers)


@dataclass(frozen=True, eq=False)
class Scored:
    """Each obligor has the terms of one of its rows."""

    loans: LoanTerms
    row: Ints

    @classmethod
    def of(cls, link: Link, loans: LoanTerms, entries: Ledger, notices: list[str]) -> "Scored":
        """A borrower defaults on all its loans at once, so its riskiest loan speaks for it."""
        if len(entries.count) == len(loans.index):
            return cls(loans, entries.first_row)
        risk = link.hazard(loans.index[:, None] + loans.duration).sum(axis=1)
        order = np.lexsort((-risk, entries.of_row))
        row = order[np.searchsorted(entries.of_row[order], np.arange(len(entries.count)))]
        leader = row[entries.of_row]
        differs = (risk != risk[leader]) | (loans.segment != loans.segment[leader])
        if differs.any():
            notices.append(
                f"The loans of {len(np.unique(leader[differs])):,} of the borrowers differ in "
                "score or segment. A borrower defaults on all its loans at once, so each gets the "
                "score and the segment of its riskiest loan. Expected loss is therefore above "
                "what the loans' own scores add up to."
            )
        return cls(loans, row)

    def terms(
        self, link: Link, segment: Ints, errors: ParameterErrors | None
    ) -> tuple[Floats, OwnTerms | None, Floats | None]:
        """The intercepts, the own terms, and each segment's mean loadings, for the world."""
        loans, row = self.loans, self.row
        profile, effects = loans.duration_profile[row], loans.duration_effects
        # The level that gives about the same total hazard, by which the engine sorts and steers.
        top = effects.max(axis=1)
        level = top + np.log(np.exp(effects - top[:, None]).mean(axis=1))
        intercept = loans.index[row] + level[profile]
        own = OwnTerms(
            profile,
            effects - level[:, None],
            np.zeros((len(row), 0)),
            np.zeros((*effects.shape, 0)),
        )
        by_segment = None
        if errors:
            ageing = len(loans.duration_names)
            used = ageing + len(loans.names)
            by_age = loans.duration_matrix @ errors.loadings(loans.duration_names)[:, :ageing]
            loadings = loans.matrix[row] @ errors.loadings(loans.names)[:, :used]
            loadings[:, :ageing] += by_age.mean(axis=1)[profile]
            weight = link.hazard(intercept) + NEGLIGIBLE
            totals = np.column_stack([sum_by(segment, weight * each) for each in loadings.T])
            by_segment = totals / sum_by(segment, weight)[:, None]
            by_age -= by_age.mean(axis=1, keepdims=True)
            own = replace(own, loadings=loadings - by_segment[segment], profile_loadings=by_age)
        parts = (own.offset, own.loadings, own.profile_loadings)
        matters = any(np.abs(each).max(initial=0.0) > NEGLIGIBLE for each in parts)
        return intercept, own if matters else None, by_segment
