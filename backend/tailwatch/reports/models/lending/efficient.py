"""The actual book against the efficient one: their losses, the swaps, and how far to trust it."""

import math
from collections.abc import Iterator

from tailwatch.analysis.results import Distribution, ExceedanceCurve, Figure, Histogram
from tailwatch.charts.loss import Overlaid, View, density_overlay, exceedance_overlay
from tailwatch.formatting import level_label
from tailwatch.models.hazard.industry_results import Simulated
from tailwatch.models.lending.results import EfficientBook, Estimated, HeldOutJudgement, LendingGain
from tailwatch.reports.models.lending import common
from tailwatch.reports.models.lending.common import ACTUAL, RULE, figure, percent, rho_text
from tailwatch.reports.sections import Cell, ColumnKind, KeyFigure, Report, Section, table

_Found = Estimated | Simulated
_GROUPS = ("Granted by both", "Dropped", "Added", "Rejected by both")


def report(model: object, result: EfficientBook) -> Report:
    sections = [*_distributions(result), _losses(result), _gains(result)]
    sections += [_seen(result, result.held_out)] if result.held_out else []
    return common.page(result, list(_key_figures(result)), [*sections, *_swaps(result)])


def _key_figures(result: EfficientBook) -> Iterator[KeyFigure]:
    yield common.book_figure("Actual book", result.actual)
    yield common.book_figure("Efficient book", result.efficient)
    basis = f"Rests on ρ = {rho_text(result.rho)}"
    for each in result.other_rhos:
        basis += f"; with ρ = 0, {common.change(each.gain)}" * (each.rho == 0)
    yield common.gain_figure("Expected loss, in sample", result.gain, basis)
    if result.held_out:
        note = "On applicants whom the rule had not seen"
        if any(each.code.startswith("held_out_") for each in result.warnings):
            note = "Not to be relied on: see the warning below"
        yield common.gain_figure("Expected loss, held out", result.held_out.gain, note)
    yield common.imputed_figure(result, result.options)


def _distributions(result: EfficientBook) -> Iterator[Section]:
    views, title = [], f"Loss, {common.unit(result.options)}"
    for name, colour, own in (
        ("Actual book", ACTUAL, result.curves["actual"]),
        ("Efficient book", RULE, result.curves["efficient"]),
    ):
        distribution = Distribution(
            histogram=Histogram(edges=own.edges, probabilities=own.probabilities),
            exceedance=ExceedanceCurve(values=own.losses, probabilities=own.exceedance),
        )
        unmarked = View(distribution, 1.0, title, "", ("", 0.0), {}, ("", 0.0))
        views.append(Overlaid(name, colour, unmarked))
    order = "lowest PDs" if result.horizon is None else "longest predicted survival"
    yield Section(
        title="Loss distributions",
        note=f"The efficient book takes those with the {order}, up to the actual "
        f"{result.options.equal}.",
        wide=False,
        chart=density_overlay(views),
    )
    note = "The chance of losing at least each amount."
    yield Section(title="Tails", note=note, wide=False, chart=exceedance_overlay(views))


def _losses(result: EfficientBook) -> Section:
    actual, efficient = result.actual, result.efficient

    def row(name: str, first: _Found, second: _Found, gain: _Found) -> list[Cell]:
        return [name, figure(first), figure(second), Figure(value=-gain.value, se=gain.se or 0)]

    rows = [row("Expected loss", actual.expected_loss, efficient.expected_loss, result.gain.gain)]
    if result.options.estimation_risk and result.converged:
        means = actual.mean_loss, efficient.mean_loss, efficient.mean_loss - actual.mean_loss
        rows.append(["Mean with estimation risk", *(Figure(value=x, se=0) for x in means)])
    for own, other, gain in zip(actual.tails, efficient.tails, result.tail_gains, strict=True):
        rows.append(row(f"VaR {level_label(own.level)}", own.var, other.var, gain.var))
        rows.append(row(f"ES {level_label(own.level)}", own.es, other.es, gain.es))
    columns: dict[str, ColumnKind] = {"Loss": "text", "Actual book": "estimate"}
    columns |= {"Efficient book": "estimate", "Difference": "difference"}
    return Section(title="Losses compared", note=common.ERRORS, table=table(columns, rows))


def _gains(result: EfficientBook) -> Section:
    def row(name: str, found: LendingGain) -> list[Cell]:
        return [name, found.actual, found.efficient, figure(found.gain), figure(found.share, 100)]

    rows = [row(f"In sample, ρ = {rho_text(result.rho)}", result.gain)]
    note = (
        "The outcomes of the rejected are never seen, so every row takes the model's word for "
        "them, and that rests on ρ."
    )
    if unseen := result.held_out:
        rhos = " and ".join(map(rho_text, unseen.rhos))
        rows.append(row(f"Held out, ρ = {rhos}", unseen.gain))
        note += " Held out, the fit to one half chooses among the other, whose own fit judges."
    if result.other_rhos:
        rows += [row(f"If ρ were {rho_text(each.rho)}", each.gain) for each in result.other_rhos]
        note += " The last rows judge the same books with ρ at 0 and the ends of its 95% interval."
    columns: dict[str, ColumnKind] = {"Expected loss": "text", "Actual book": "amount"}
    columns |= {"Efficient book": "amount", "Gain": "estimate", "Gain, %": "estimate"}
    return Section(title="How sure the gain is", note=note, table=table(columns, rows))


def _seen(result: EfficientBook, unseen: HeldOutJudgement) -> Section:
    rows: list[list[Cell]] = []
    rates = []
    for name, own in ("The rule keeps", unseen.kept), ("The rule drops", unseen.dropped):
        rate = None
        if own.default_rate is not None:
            rate = Figure(value=100 * own.default_rate, se=100 * (own.default_rate_se or 0))
            rates.append(rate)
        rows.append([name, own.loans, own.volume, own.defaults, rate, percent(own.predicted_rate)])
    if len(rates) == 2:
        kept, dropped = rates
        apart = Figure(value=dropped.value - kept.value, se=math.hypot(kept.se, dropped.se))
        rows.append(["Dropped less kept", None, None, None, apart, None])
    columns: dict[str, ColumnKind] = {"Granted loans that": "text", "Loans": "count"}
    columns |= {"Volume": "amount", "Defaults": "count"}
    columns |= {"Default rate, %": "estimate", "Predicted, %": "amount"}
    within = ""
    if result.horizon:
        within = f" Rates are Kaplan and Meier's, up to a time of {result.horizon:,.6g}."
    return Section(
        title="What happened to held-out loans",
        note="Real outcomes, of loans that the rule was not fitted to. They can show that it drops "
        "bad loans, but not that those whom it adds are better." + within,
        table=table(columns, rows),
    )


def _swaps(result: EfficientBook) -> Iterator[Section]:
    swaps, timed = result.swaps, result.horizon is not None
    groups = swaps.kept, swaps.dropped, swaps.added, swaps.left_out
    columns: dict[str, ColumnKind] = {"Group": "text", "Applicants": "count", "Volume": "amount"}
    columns |= {"Mean PD, %": "amount", "Given the decision, %": "amount"}
    columns |= {"Median predicted time": "count"} if timed else {}
    yield Section(
        title="Who would be swapped",
        note="The lender granted those who are dropped, and rejected those who are added. The "
        "second PD also uses what its decision reveals.",
        table=table(
            columns | {"Defaults seen": "count"},
            (
                [
                    *(name, own.applicants, own.volume),
                    *map(percent, (own.mean_pd, own.mean_pd_given_decision)),
                    *[own.median_time] * timed,
                    own.defaults,
                ]
                for name, own in zip(_GROUPS, groups, strict=True)
            ),
        ),
    )
    yield Section(
        title="What they are like",
        note="The mean of each term; for a category, its share.",
        table=table(
            [("Term", "text"), *((name, "number") for name in _GROUPS)],
            ([term, *(own.covariates[term] for own in groups)] for term in swaps.kept.covariates),
        ),
    )
