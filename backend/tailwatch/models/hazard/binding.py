"""Applies a hazard model to a portfolio."""

from collections.abc import Mapping
from functools import cached_property, partial

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.severity import Severity
from tailwatch.errors import InputError, Problem
from tailwatch.models.assumptions import Assumptions, StartFrom
from tailwatch.models.binding import Binding, ledger
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard import own_pd
from tailwatch.models.hazard.borrowers import Scored, segment_rows
from tailwatch.models.hazard.loan_terms import fit_warnings, segments_of
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.parameters import ParameterErrors
from tailwatch.models.hazard.scoring import ScoreSpec, score_loans
from tailwatch.models.hazard.shared_terms import Outlook, SharedTerms
from tailwatch.models.hazard.world import HazardWorld, effects_root
from tailwatch.portfolio import SOURCE_ROW, Portfolio
from tailwatch.series import Frequency
from tailwatch.spec import suggest

Lgds = float | Mapping[str, float] | None


class HazardBook:
    """A portfolio as a hazard model sees it, ready to be put under any scenario."""

    def __init__(
        self,
        model: HazardModel,
        portfolio: Portfolio,
        asked: Assumptions,
        when: ScoreSpec,
        frequency: Frequency,
    ) -> None:
        self._model, self._asked, self._per_year = model, asked, frequency.per_year
        self._ledger = ledger(portfolio).granular() if asked.granular else ledger(portfolio)
        self._ledger.check_balance(asked.balance)
        self.start_from: StartFrom = asked.start_from or "score"
        self.notices: list[str] = []
        self._scored: Scored | None = None
        table, labelled = portfolio.table, segment_rows(model, portfolio.table, asked)
        if labelled and labelled[0] != model.spec.segment:
            self.notices.append(
                f"The model's \"{model.spec.segment}\" is read from the portfolio's {labelled[0]}."
            )
        rows = labelled[1] if labelled else Rows(table, table[SOURCE_ROW].to_numpy())
        if self.start_from == "score":
            known, segment = self._score(table, rows if labelled else None, when)
        else:
            known, segment = self._take_pds(table, rows)
        used, self._segment = np.unique(segment, return_inverse=True)
        self._known, self.sectors = known, tuple(known[at] for at in used)
        fitted = self._scored.loans.warnings if self._scored else ()
        self.warnings = list(dict.fromkeys([*fitted, *fit_warnings(model, list(self.sectors))]))
        self._root = None
        if asked.effects == "correlated":
            self._root = effects_root(model, self.sectors, self.notices)
        elif len(self.sectors) > 1:
            self.notices.append(
                "The segments' effects are independent, which understates the tail if they move "
                "together."
            )
        elif not model.variances:
            self.notices.append("The model has no effects, so no shock is common to its loans.")

    def _score(
        self, table: pl.DataFrame, labels: Rows | None, when: ScoreSpec
    ) -> tuple[tuple[str, ...], Ints]:
        model, columns = self._model, dict(self._asked.columns)
        if labels and (name := model.spec.segment):
            columns[name] = f"{name} (matched)"
            table = table.with_columns(labels.table[name].alias(columns[name]))
        options = when.model_copy(update={"columns": columns, "age_unit": self._asked.age_unit})
        loans = score_loans(model, table, options)
        self.notices += loans.notices
        if "pd" in table.columns and "pd" not in (*model.design.inputs, *columns.values()):
            self.notices.append("The model scores each row. The portfolio's PDs are not used.")
            if certain := int((table["pd"] == 1).sum()):
                self.notices.append(f"So {certain:,} rows with a PD of 1 are scored as performing.")
        self._scored = Scored.of(model.spec.engine_link, loans, self._ledger, self.notices)
        return loans.segments, loans.segment[self._scored.row]

    def _take_pds(self, table: pl.DataFrame, rows: Rows) -> tuple[tuple[str, ...], Ints]:
        model, asked, first = self._model, self._asked, self._ledger.first_row
        if "pd" not in table.columns:
            cause = "The portfolio has no PDs to start from."
            raise InputError(Problem(cause=cause, option="start_from", choices=("score",)))
        unread = [f"columns.{name}" for name in asked.columns if name != model.spec.segment]
        if unread := unread + ["age_unit"] * bool(asked.age_unit):
            raise InputError(f"{unread[0]}: rows that start from their own PDs are not scored.")
        self._pd = table["pd"].to_numpy()[first]
        known, segment = segments_of(model, rows, self.notices)
        cause = "differs from the segment of this borrower's first loan"
        differs = segment != segment[first][self._ledger.of_row]
        rows.refuse(differs, model.spec.segment or "sector", cause, "borrower_segment")
        self.notices.append(
            "Each row starts from its own PD, and the model lends its effects. Its covariates and "
            "duration effects are not used."
        )
        if model.spec.period_terms:
            self.notices.append(
                "The PDs move as much as the model's macro terms do from the period before the "
                "start. An economy that drifts takes them with it, even in the baseline."
            )
        return known, segment[first]

    @cached_property
    def _errors(self) -> ParameterErrors:
        loans = self._scored.loans if self._scored else None
        return ParameterErrors(self._model, (*loans.duration_names, *loans.names) if loans else ())

    def under(
        self, outlook: Outlook, baseline: Outlook, lgd: Lgds, *, prediction: bool, estimation: bool
    ) -> Binding:
        """`lgd` goes before that of the assumptions. Changes count from `baseline`'s past."""
        model, asked, link = self._model, self._asked, self._model.spec.engine_link
        errors, segment = self._errors if estimation else None, self._segment
        terms = partial(SharedTerms, model, prediction=prediction)
        shared = terms(outlook, estimation=estimation)
        build = partial(HazardWorld, model, self.sectors, len(outlook.ordinals), root=self._root)
        opening = np.zeros(len(model.spec.period_terms))
        if asked.random_lgd or not self._scored:
            opening = terms(baseline, estimation=False).opening()
        origin: Floats
        if self._scored:
            intercept, own, by_segment = self._scored.terms(link, segment, errors)
            world = build(shared, errors=errors, by_segment=by_segment)
            origin = np.asarray(opening @ model.estimates(model.spec.period_terms))
        else:
            estimated = terms(outlook, estimation=False)
            noise, own = build(estimated).linear, None
            origin = own_pd.drift(link, self._pd, segment, noise, self._per_year)
            intercept = own_pd.intercepts(link, self._pd, segment, noise, origin, self._per_year)
            origin = origin - estimated.forecast_convexity()[:, None]
            world = build(shared, errors=errors, opening=opening).moved(origin)
        entries, random = self._ledger, asked.random_lgd
        book = Book(
            Obligors(link, intercept, np.ones(len(segment)), segment, entries.count, own=own),
            self._positions(lgd),
            max(len(entries.bank_names), 1),
            constant_balance=asked.balance == "constant",
        )
        severity = Severity(random.sensitivity, random.volatility, origin) if random else None
        return Binding(book, world, entries, severity=severity)

    def _positions(self, lgd: Lgds) -> Positions:
        chosen: dict[str, float] = {}
        for each in (self._asked.lgd, lgd):
            if each is not None:
                chosen |= each if isinstance(each, Mapping) else dict.fromkeys(self._known, each)
        for name in chosen:
            if name not in self._known:
                hint = suggest(name, self._known)
                raise InputError(f'lgd: the model has no segment "{name}"; {hint}')
        return self._ledger.with_lgd(self._segment, [chosen.get(name) for name in self.sectors])
