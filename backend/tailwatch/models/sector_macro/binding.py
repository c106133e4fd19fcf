"""Applies a sector-macro model to a portfolio."""

from collections.abc import Mapping

import numpy as np

from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.links import Link
from tailwatch.engine.severity import Severity
from tailwatch.errors import InputError, Problem
from tailwatch.models.assumptions import Assumptions, StartFrom
from tailwatch.models.binding import Binding, codes, ledger, match_sectors
from tailwatch.models.sector_macro import own_pd
from tailwatch.models.sector_macro.dynamics import SectorLaw
from tailwatch.models.sector_macro.model import SectorMacroModel
from tailwatch.models.sector_macro.uncertain import UncertainSectors
from tailwatch.models.timeseries.variables import quoted
from tailwatch.portfolio import Portfolio
from tailwatch.spec import suggest


class SectorBook:
    """A portfolio matched to a model's sectors, ready to be put under any scenario."""

    def __init__(self, model: SectorMacroModel, portfolio: Portfolio, asked: Assumptions) -> None:
        self._model, self._asked, self._ledger = model, asked, ledger(portfolio)
        if asked.granular:
            self._ledger = self._ledger.granular()
        self.sectors = model.spec.sector_names
        labels, label = codes(portfolio, "sector")
        rows = self._ledger.first_row
        self._segment = match_sectors(labels, self.sectors, asked.sectors)[label[rows]]
        self._used = [self.sectors[each] for each in np.unique(self._segment)]
        self.start_from = _start_from(portfolio, asked)
        from_pd = self.start_from == "own-pd"
        self._pd = portfolio.table["pd"].to_numpy()[rows] if from_pd else None
        self.without_lgd = [] if from_pd else self._measuring("loss")
        """The sectors whose rates are losses, which hold the LGD already."""
        self._check()
        self.notices = self._notices(portfolio)

    @property
    def takes_lgd(self) -> bool:
        return len(self.without_lgd) < len(self._used)

    def under(
        self, law: SectorLaw, lgd: Mapping[str, float], uncertain: UncertainSectors | None = None
    ) -> Binding:
        """`lgd` goes before that of the assumptions and of the portfolio.

        With `uncertain`, the parameters are drawn. Own PDs stay centred at their estimates.
        """
        asked, entries, size = self._asked, self._ledger, len(self._segment)
        if self._pd is None:
            world, intercept, origin = law.world, np.zeros(size), law.opening
        else:
            world = own_pd.centred_change(law)
            per_year = self._model.frequency.per_year
            intercept = own_pd.intercepts(self._pd, self._segment, world, per_year)
            origin = -(world.spread**2) / 2
        book = Book(
            Obligors(Link.LOGIT, intercept, np.ones(size), self._segment, entries.count),
            self._positions(lgd),
            max(len(entries.bank_names), 1),
            constant_balance=asked.balance == "constant",
        )
        random = asked.random_lgd
        severity = Severity(random.sensitivity, random.volatility, origin) if random else None
        drawn = uncertain.moved(world.centre - law.world.centre) if uncertain else world
        return Binding(book, drawn, entries, severity=severity)

    def _positions(self, lgd: Mapping[str, float]) -> Positions:
        common = self._asked.lgd
        chosen = common if isinstance(common, dict) else dict.fromkeys(self.sectors, common)
        by_sector = {**chosen, **lgd, **dict.fromkeys(self.without_lgd, 1.0)}
        return self._ledger.with_lgd(self._segment, [by_sector.get(name) for name in self.sectors])

    def _measuring(self, measure: str) -> list[str]:
        return [name for name in self._used if self._model.sectors[name].basis.measure == measure]

    def _check(self) -> None:
        asked = self._asked
        for name in asked.lgd if isinstance(asked.lgd, dict) else ():
            if name not in self.sectors:
                hint = suggest(name, self.sectors)
                raise InputError(f'lgd: the model has no sector "{name}"; {hint}')
        if self._pd is None and (stocks := self._measuring("arrears")):
            raise InputError(
                f"The rates of {quoted(stocks)} are a stock of arrears, not a flow of defaults or "
                "losses. They can move a portfolio's own PDs, but cannot stand in for them."
            )
        self._ledger.check_balance(asked.balance)
        if not self.takes_lgd and (asked.lgd is not None or asked.random_lgd):
            raise InputError("The model's rates are losses, which hold the LGD already. Set none.")

    def _notices(self, portfolio: Portfolio) -> list[str]:
        notices = []
        if self._pd is not None:
            notices.append(
                "Each row starts from its own PD, and its log odds move as much as its sector's "
                "do from their last value. A sector that drifts back to its average takes its "
                "PDs with it, even in the baseline."
            )
        elif "pd" in portfolio.table.columns:
            notices.append("Each row has its sector's rate. The portfolio's PDs are not used.")
        if self.without_lgd:
            notices.append(
                f"The rates of {quoted(self.without_lgd)} are losses, so no LGD is applied to them."
            )
            lossy = np.isin(self._segment, [self.sectors.index(each) for each in self.without_lgd])
            if np.isfinite(self._ledger.count[lossy]).any():
                notices.append(
                    "There a borrower loses everything, with the loss rate as its probability. "
                    "The mean is right, but large names weigh too much in the tail."
                )
        return notices


def _start_from(portfolio: Portfolio, asked: Assumptions) -> StartFrom:
    if "pd" in portfolio.table.columns:
        return asked.start_from or "own-pd"
    if asked.start_from == "own-pd":
        cause = "The portfolio has no PDs to start from."
        raise InputError(Problem(cause=cause, option="start_from", choices=("sector-rate",)))
    return "sector-rate"
