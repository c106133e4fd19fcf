"""The answer: whether the lender rewards what lowers risk."""

from tailwatch.charts import theme
from tailwatch.charts.bars import grouped_bars
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.results import Verdict
from tailwatch.models.timeseries.results import SIGNIFICANCE
from tailwatch.reports.models.hazard_common import NOT_CONVERGED, p_text
from tailwatch.reports.models.selection import wording
from tailwatch.reports.sections import Cell, KeyFigure, Section, table

VERDICTS: dict[Verdict, str] = {
    "rewarded-but-risky": "Rewarded, though it raises risk",
    "penalised-but-safe": "Penalised, though it lowers risk",
    "ignored-but-matters": "Ignored, though it matters for risk",
    "used-without-effect": "Used, with no clear effect on risk",
    "consistent": "Used in line with its risk",
    "no-evidence": "No clear effect on either",
    "selection-only": "Not judged: only in the granting equation",
    "outcome-only": "Not judged: only in the outcome equation",
    "not-comparable": "Not judged: tied to other terms, or in two forms",
}
_AT_ODDS = ("rewarded-but-risky", "penalised-but-safe", "ignored-but-matters")
_UNJUDGED = ("selection-only", "outcome-only", "not-comparable")
_MOST_CHARTED = 20


def key_figures(model: SelectionModel) -> list[KeyFigure]:
    found = model.diagnostics
    counts = [
        KeyFigure(
            label="Granted",
            value=f"{found.granted / model.observations:.1%}",
            note=f"{found.granted:,} of {model.observations:,} applications",
        ),
        KeyFigure(
            label="Defaulted",
            value=f"{found.defaults / found.granted:.1%}",
            note=f"{found.defaults:,} of the granted loans",
        ),
    ]
    if not model.converged:
        return [NOT_CONVERGED, *counts]
    judged = [each for each in found.findings if each.verdict not in _UNJUDGED]
    at_odds = KeyFigure(
        label="Terms at odds with risk",
        value=f"{sum(e.verdict in _AT_ODDS for e in judged)} of {len(judged)}" if judged else "–",
        note="Used the wrong way, or ignored" if judged else "No term is in both equations",
    )
    return [at_odds, _rho(model), *counts]


def _rho(model: SelectionModel) -> KeyFigure:
    p_value = model.diagnostics.rho_test.p_value
    if model.spec.rho is not None or p_value is None:
        note = "Assumed, not estimated"
    elif p_value >= SIGNIFICANCE:
        note = f"No clear selection bias; {p_text(p_value)}"
    else:
        who = "riskier" if model.risk_rho > 0 else "safer"
        note = f"Unexplained choices favour the {who}; {p_text(p_value)}"
    other = "default" if model.kind == "selection-probit" else "survival"
    value = f"{model.rho:+.3f}".replace("-", "−")
    return KeyFigure(label=f"ρ, of granting and {other}", value=value, note=note)


def sections(model: SelectionModel) -> list[Section]:
    found, effects = model.diagnostics.findings, model.diagnostics.marginal_effects
    rows: list[tuple[Cell, ...]] = []
    bars = []
    for each in found:
        granting, risk = effects.granting.get(each.term), effects.pd.get(each.term)
        either = (granting or risk) if each.verdict != "not-comparable" else None
        sizes = [e and either and wording.points(e, either.spread) for e in (granting, risk)]
        change = either and wording.step(either)
        rows.append(
            (each.term, VERDICTS[each.verdict], change, *sizes, each.granting_z, each.risk_z)
        )
        if sizes[0] is not None and sizes[1] is not None:
            bars.append((each.term, sizes[0], sizes[1]))
    parts = [
        Section(
            title="What the lender rewards, and what raises risk",
            note="The effects are in percentage points, on the chance of being granted and on "
            f"{wording.pd_name(model)}; a number rises by one standard deviation. An effect is "
            "clear if its z is beyond ±1.96, which one term in twenty is by chance. To judge a "
            "term, put it in both equations. A lender may have other aims than low risk.",
            table=table(
                {"Term": "text", "Finding": "text", "Change": "text"}
                | {"On granting": "amount", "On PD": "amount"}
                | {"Granting, z": "amount", "Risk, z": "amount"},
                rows,
            ),
        )
    ]
    if bars:
        names, on_granting, on_pd = zip(*bars[:_MOST_CHARTED], strict=True)
        series = [("On granting", on_granting, theme.colour(0)), ("On PD", on_pd, theme.TAIL)]
        parts.append(
            Section(
                title="Effects side by side",
                note="For a lender that avoids risk, each term's two bars point opposite ways."
                + f" These are the table's first {_MOST_CHARTED}." * (len(bars) > _MOST_CHARTED),
                chart=grouped_bars(names, series, "Percentage points"),
            )
        )
    return parts
