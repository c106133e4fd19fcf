"""The options that a tape is read with: those given, on top of the bank's saved mapping.

Evidence against a saved option stops the import until the option is given anew. Evidence against
a given one is said.
"""

from dataclasses import dataclass
from typing import get_args

from sqlalchemy.orm import Session

from tailwatch.analysis.portfolio_summary import PortfolioSummary
from tailwatch.errors import InputError, Problem
from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.intake.portfolio.extras import free_name
from tailwatch.intake.portfolio.options import RateUnit
from tailwatch.intake.table import Source
from tailwatch.jobs.contrary_evidence import against, contrary_evidence
from tailwatch.portfolio import OWN_COLUMNS
from tailwatch.store import mappings, portfolios
from tailwatch.store.portfolios import PortfolioLabels

SUSPECT_PD_RATIO = 5.0
"""Units lie at least ten times apart, and a book's mean PD rarely moves by half of that."""


@dataclass(frozen=True)
class TapeOptions:
    options: PortfolioOptions
    carried: frozenset[str] = frozenset()
    """The options, such as "units.pd", that came from the saved mapping."""
    notices: tuple[str, ...] = ()
    last_tape: PortfolioSummary | None = None

    def check_file(self, source: Source) -> list[str]:
        """Before the whole file is read. Returns notices."""
        found = contrary_evidence(source, self.options)
        return self._settle(source, [each for each in found if not self._set_aside_before(each)])

    def check_level(self, source: Source, summary: PortfolioSummary) -> list[str]:
        """PDs of 0.5 and of 0.005 are both valid in per cent; only the last tape tells."""
        new, old = summary.mean_pd, self.last_tape and self.last_tape.mean_pd
        if not new or not old or 1 / SUSPECT_PD_RATIO < new / old < SUSPECT_PD_RATIO:
            return []
        cause = (
            f"The mean PD reads as {100 * new:.3g}%, against {100 * old:.3g}% in the bank's last "
            "tape, so the unit may have changed."
        )
        return self._settle(source, [against("units.pd", cause, *get_args(RateUnit))])

    def _set_aside_before(self, problem: Problem) -> bool:
        """A column that the last tape had too, and that was not used then, is no news."""
        return bool(
            self.last_tape
            and str(problem.option).startswith("columns.")
            and free_name(problem.choices[0], OWN_COLUMNS) in self.last_tape.columns
        )

    def _settle(self, source: Source, problems: list[Problem]) -> list[str]:
        way_out = " Set the option {} for this file; it came from the bank's saved mapping."
        if refused := [each for each in problems if each.option in self.carried]:
            worded = [
                each.model_copy(update={"cause": each.cause + way_out.format(each.option)})
                for each in refused
            ]
            raise InputError(worded, file=source.name)
        return [each.cause for each in problems]


def tape_options(
    session: Session,
    workspace_id: str,
    labels: PortfolioLabels,
    given: PortfolioOptions | None,
    *,
    use_saved: bool,
) -> TapeOptions:
    own = mappings.flatten(given or PortfolioOptions())
    if labels.as_of and own.setdefault("as_of", str(labels.as_of)) != str(labels.as_of):
        raise InputError(f"as_of is {labels.as_of}, but the option as_of is {own['as_of']}")
    if not labels.bank:
        return TapeOptions(mappings.unflatten(own))
    saved = mappings.recall(session, workspace_id, labels.bank)
    rest = {option: value for option, value in saved.items() if option not in own}
    carried = rest if use_saved else {}
    lead = "Read with" if use_saved else "Not used from"
    notice = f"{lead} the mapping saved for {labels.bank}: {mappings.describe(rest)}."
    last = portfolios.last_of_bank(session, workspace_id, labels.bank, labels.name)
    return TapeOptions(
        mappings.unflatten(carried | own),
        frozenset(carried),
        (notice,) if rest else (),
        PortfolioSummary(**last.summary) if last else None,
    )
