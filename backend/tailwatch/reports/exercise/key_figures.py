"""The few figures that head an exercise's pages."""

from tailwatch.analysis.exercise.ranking import Standing, worst
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.charts.capital import RATIOS
from tailwatch.formatting import exact, level_label
from tailwatch.reports.exercise.standings import (
    chance_in_words,
    level_of,
    span_of,
)
from tailwatch.reports.sections import KeyFigure

BELOW_ALREADY = "Below the hurdle from the start"


def system_figures(result: ExerciseResult, ranked: dict[str, list[Standing]]) -> list[KeyFigure]:
    level, heaviest = level_of(result), max(result.scenarios, key=lambda e: e.system.highest.var)
    var = KeyFigure(
        label=f"The system's VaR {level}",
        value=_rough(heaviest.system.highest.var),
        note=", ".join(filter(None, [result.amount_label, _under(result, heaviest.scenario)])),
    )
    first = worst(next(iter(ranked.values())))
    if not (capital := first.outcome.capital):
        return [var]
    shortfalls = {
        each.scenario: [
            own.capital.tail_shortfall.value for own in each.banks.values() if own.capital
        ]
        for each in result.scenarios
    }
    scenario = max(
        result.scenarios, key=lambda e: (sum(shortfalls[e.scenario]), e is heaviest)
    ).scenario
    short = [each for each in shortfalls[scenario] if each > 0]
    return [
        KeyFigure(
            label="Most at risk",
            value=first.bank,
            note=BELOW_ALREADY
            if _is_below(first)
            else f"Chance of a breach {chance_in_words(capital.breach).lower()}, "
            + _under(result, first.scenario),
        ),
        KeyFigure(
            label=f"Banks below the hurdle at {level}",
            value=f"{len(short)} of {len(result.balances)}",
            note=_under(result, scenario),
        ),
        KeyFigure(
            label="Their shortfalls, added up",
            value=_rough(sum(short)),
            note=", ".join(filter(None, [result.amount_label, "each in its own tail"])),
        ),
        var,
    ]


def bank_figures(result: ExerciseResult, own: list[Standing]) -> list[KeyFigure]:
    found = worst(own)
    under, capital, balance = _under(result, found.scenario), found.outcome.capital, found.balance
    exposure = _rough(found.outcome.loss.exposure)
    figures = [KeyFigure(label="Exposure", value=exposure, note=result.amount_label)]
    if capital is None or balance is None:
        return figures
    given = balance.figures
    dated = f" at {given.as_of}" if given.as_of else ""
    return [
        *figures,
        KeyFigure(
            label=f"{RATIOS[balance.basis]} at the start",
            value=f"{100 * balance.opening_ratio:.1f}%",
            note=f"Capital {exact(given.cet1)}{dated}; hurdle {level_label(balance.hurdle)}",
        ),
        KeyFigure(
            label=f"Its low point at {level_of(result)}",
            value=f"{100 * capital.lowest_tail_ratio.value:.1f}%".replace("-", "\N{MINUS SIGN}"),
            note=under,
        ),
        KeyFigure(label="Chance of a breach", value="Certain", note=BELOW_ALREADY)
        if _is_below(found)
        else KeyFigure(
            label="Chance of a breach", value=chance_in_words(capital.breach), note=under
        ),
    ]


def _is_below(each: Standing) -> bool:
    return each.balance is not None and each.balance.headroom < 0


def _under(result: ExerciseResult, scenario: str) -> str:
    return f"under {scenario}" if len(result.scenarios) > 1 else span_of(result)


def _rough(amount: float) -> str:
    return exact(float(f"{amount:.3g}"))
