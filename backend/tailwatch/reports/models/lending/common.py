"""What the pages on lending policy share."""

from tailwatch.analysis.results import Figure
from tailwatch.charts import theme
from tailwatch.formatting import exact, level_label, with_error
from tailwatch.models.hazard.industry_results import Simulated
from tailwatch.models.lending.results import Estimated, LendingBook, LendingGain, LendingResult
from tailwatch.models.lending.spec import LendingTerms
from tailwatch.reports.sections import KeyFigure, Report, Section

ACTUAL, RULE = theme.colour(1), theme.colour(0)
ERRORS = (
    "Expected losses are at the estimates, ± the fit's standard error. Tail figures are ± the "
    "simulation's."
)


def figure(found: Estimated | Simulated, scale: float = 1.0) -> Figure:
    return Figure(value=scale * found.value, se=scale * (found.se or 0.0))


def percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


def percent_text(fraction: float) -> str:
    return f"{exact(100 * fraction, 3)}%"


def rho_text(rho: float) -> str:
    return f"{rho:.3g}".replace("-", "−")


def rounded(found: Estimated) -> str:
    return with_error(found.value, found.se)[0] if found.se else exact(found.value, 4)


def unit(terms: LendingTerms) -> str:
    if terms.size:
        return f"in the unit of {terms.size}"
    return f"at {exact(terms.equal_size)} a loan" if terms.equal_size else "in loans"


def book_figure(label: str, book: LendingBook) -> KeyFigure:
    top = book.tails[-1]
    return KeyFigure(
        label=f"{label}: expected loss",
        value=rounded(book.expected_loss),
        note=f"{percent_text(book.loss_rate.value)} of {exact(book.lending, 4)} lent. "
        f"VaR {level_label(top.level)}: {exact(top.var.value, 3)}",
    )


def change(gain: LendingGain) -> str:
    share = gain.share.value
    if abs(share) < 0.005:
        return "no gain"
    return f"{abs(share):.0%} {'less' if share >= 0 else 'more'}"


def gain_figure(label: str, gain: LendingGain, note: str) -> KeyFigure:
    error = "" if gain.share.se is None else f"± {100 * gain.share.se:.1f} points. "
    return KeyFigure(label=label, value=change(gain).capitalize(), note=error + note)


def imputed_figure(result: LendingResult, terms: LendingTerms) -> KeyFigure:
    size = result.sizes.imputed_size
    if not terms.size:
        note = f"Every loan counts as {exact(terms.equal_size or 1)}"
        return KeyFigure(label="Loan sizes", value="All equal", note=note)
    note = "All are from the file"
    if size is not None:
        note = f"Rejected applicants get the granted loans' {terms.imputation}, {exact(size, 4)}"
    return KeyFigure(label="Sizes imputed", value=f"{result.sizes.imputed:,}", note=note)


def page(result: LendingResult, key_figures: list[KeyFigure], sections: list[Section]) -> Report:
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=key_figures,
        sections=sections,
    )
