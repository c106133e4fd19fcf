"""The rule's forecasts beside the naive ones."""

from tailwatch.analysis.results import Figure
from tailwatch.models.policy_rate import PolicyRateEvaluation, PolicyRateModel
from tailwatch.models.policy_rate.scores import FORECASTERS, OUTCOMES, PolicyRateForecasts
from tailwatch.reports.models.policy_rate.chances import chances
from tailwatch.reports.sections import KeyFigure, Report, Section, table


def hits(label: str, found: PolicyRateForecasts) -> KeyFigure:
    scores = found.scores
    return KeyFigure(
        label=label,
        value=f"{scores['rule'].hit_rate:.1%}",
        note=f"No change {scores['no-change'].hit_rate:.1%}, "
        f"same as last {scores['same-as-last'].hit_rate:.1%}",
    )


def brier(label: str, found: PolicyRateForecasts) -> KeyFigure:
    own = found.scores["rule"].brier
    best = min((s for name, s in found.scores.items() if name != "rule"), key=lambda s: s.brier)
    if best.brier <= own:
        verdict = "which wins"
    elif best.brier - own < 2 * best.brier_difference_se:
        verdict = "so the rule's lead could be chance"
    else:
        verdict = "so the rule is clearly better"
    return KeyFigure(
        label=label, value=f"{own:.3f}", note=f"Best naive {best.brier:.3f}, {verdict}"
    )


def score_sections(where: str, found: PolicyRateForecasts) -> list[Section]:
    own = found.scores["rule"]
    rows = (
        (
            FORECASTERS[name],
            each.hits,
            100 * each.hit_rate,
            each.moves_called,
            each.brier,
            None
            if name == "rule"
            else Figure(value=each.brier - own.brier, se=each.brier_difference_se),
            each.log_score,
        )
        for name in FORECASTERS
        for each in [found.scores[name]]
    )
    tables = {name: found.scores[name].hit_table for name in ("rule", "no-change", "same-as-last")}
    return [
        Section(
            title=f"Scores {where}",
            note=f"{len(found.periods):,} decisions from {found.periods[0]} to {found.periods[-1]}"
            f", with {found.moves:,} moves. Lower Brier and log scores are better. The usual "
            "shares are the two naive rules as probabilities; a rule that is sure and wrong has "
            "no log score.",
            table=table(
                {
                    "Forecast": "text",
                    "Hits": "count",
                    "Hits, %": "amount",
                    "Moves called": "count",
                    "Brier score": "amount",
                    "Brier less the rule's": "difference",
                    "Log score": "amount",
                },
                rows,
            ),
        ),
        Section(
            title=f"Hit table {where}",
            note="The rule's forecast is its likeliest outcome.",
            table=table(
                [
                    ("Forecast by", "text"),
                    ("What happened", "text"),
                    *((f"Said {each}", "count") for each in OUTCOMES),
                ],
                (
                    (label, outcome.capitalize(), *row)
                    for name, label in FORECASTERS.items()
                    if name in tables
                    for outcome, row in zip(OUTCOMES, tables[name], strict=True)
                ),
            ),
        ),
    ]


def evaluation_report(_: PolicyRateModel | None, result: PolicyRateEvaluation) -> Report:
    found, window = result.forecasts, result.options.window
    before = f"the {window} decisions" if window else "all the decisions"
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=[
            KeyFigure(
                label="Refits",
                value=f"{len(found.periods):,}",
                note=f"{found.periods[0]} to {found.periods[-1]}",
            ),
            hits("Hits", found),
            brier("Brier score", found),
        ],
        sections=[
            *score_sections("out of sample", found),
            chances(
                "Probabilities out of sample",
                f"Each from a fit on {before} before it.",
                result.frequency,
                found,
            ),
        ],
    )
