"""Rolling out-of-sample evaluation of each kind of forecast, beside the naive ones."""

from collections.abc import Callable, Mapping

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import Caution, optional
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.vecm.evaluation.kinds import NAIVE, Kind, rate_of
from tailwatch.models.vecm.evaluation.official import official_paths
from tailwatch.models.vecm.evaluation.options import VecmEvaluationOptions
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.refits import naive_forecasts, refit
from tailwatch.models.vecm.evaluation.rolling import Rolling, rmse
from tailwatch.models.vecm.evaluation.signs import VecmSignTest, sign_tests
from tailwatch.models.vecm.evaluation.vintages import published_by
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series
from tailwatch.series.audit import runs
from tailwatch.series.periods import Ordinals, format_periods

_WORDS: dict[Kind, str] = {
    "ar1": "the AR(1)",
    "random-walk": "the random walk",
    "endogenous": "the model's own forecast",
    "official": "the model given the official forecast",
}


class VecmHorizonScore(Record):
    horizon: int
    forecasts: int
    """The origins with an outcome this far ahead. Every kind is scored on these."""
    rmse: dict[Kind, float]
    standard_deviation: float
    """Of those outcomes."""
    rises: int
    falls: int
    signs: dict[Kind, VecmSignTest]
    """The random walk has no direction."""


class VecmEvaluation(Record):
    spec: VecmSpec
    frequency: Frequency
    reading: Mode
    rate: str | None
    unit: str | None
    """Of the errors, forecasts and outcomes."""
    naive_wins: bool
    """Whether a naive forecast beats the endogenous one at any horizon."""
    horizons: list[VecmHorizonScore]
    origins: tuple[str, ...]
    vintages: list[str] | None
    """The date of the latest official forecast used at each origin."""
    forecasts: dict[Kind, list[list[float]]]
    """For each origin, a value for each horizon."""
    outcomes: dict[str, float | None]
    """By period, from the first origin on."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def evaluate(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: VecmEvaluationOptions,
    progress: Callable[[float], None] | None = None,
) -> VecmEvaluation:
    past = Past(spec, series)
    rolling, frequency = Rolling(past, options), past.frequency
    rate, wanted = rate_of(spec, options.rate, rolling.notices), rolling.origins([spec])
    official = official_paths(spec, options)
    published = published_by(official, past, wanted, rolling.horizon) if official else None
    tried = published.origins if published else wanted
    refits = refit(spec, past, tried, progress)
    origins, dates = refits.origins, None
    given: dict[Kind, Floats] = {"endogenous": rolling.given("endogenous", rate, origins)}
    if official and published:
        kept = np.isin(published.origins, origins)
        given["official"], dates = published.given[kept], np.array(published.dates)[kept].tolist()
        rolling.notices += official.notices
        if dropped := len(wanted) - len(published.origins):
            rolling.notices.append(
                f"At {dropped:,} of {len(wanted):,} origins there was no official forecast that "
                "reached further. They are left out for every kind, to compare like with like."
            )
    if rate:
        given["semi-endogenous"] = rolling.given("semi-endogenous", rate, origins)
    given["conditional"] = rolling.given("conditional", rate, origins)
    outcomes = rolling.outcomes(origins)
    rolling.notices += _filled_in(given, outcomes)
    forecasts = {kind: rolling.forecasts(refits, each) for kind, each in given.items()}
    for kind, each in naive_forecasts(past, origins, rolling.horizon).items():
        forecasts[kind] = rolling.scaled(each)
    errors = {kind: rmse(each, outcomes) for kind, each in forecasts.items()}
    verdicts = _naive_wins(errors, frequency)
    shown = np.arange(origins[0], min(origins[-1] + rolling.horizon, past.last) + 1)
    actual = optional(rolling.scaled(past.outcomes[shown - past.first, rolling.column]))
    return VecmEvaluation(
        spec=spec,
        frequency=frequency,
        reading=options.reading,
        rate=rate,
        unit=rolling.unit,
        naive_wins=any(each.subject == "endogenous" for each in verdicts),
        horizons=_scores(forecasts, errors, outcomes, origins),
        origins=format_periods(frequency, origins),
        vintages=dates,
        forecasts={kind: each.tolist() for kind, each in forecasts.items()},
        outcomes=dict(zip(format_periods(frequency, shown), actual, strict=True)),
        notices=tuple(rolling.notices),
        warnings=(
            *verdicts,
            *(published.warnings if published else ()),
            _hindsight(rate),
            *rolling.cautions(outcomes, np.setdiff1d(tried, origins)),
        ),
    )


def _scores(
    forecasts: Mapping[Kind, Floats],
    errors: Mapping[Kind, Floats],
    outcomes: Floats,
    origins: Ordinals,
) -> list[VecmHorizonScore]:
    scores, latest = [], forecasts["random-walk"][:, 0]
    directed = [kind for kind in forecasts if kind != "random-walk"]
    changes = np.array([forecasts[kind] for kind in directed]) - latest[:, None]
    for at, actual in enumerate(outcomes.T):
        change, known = actual - latest, actual[~np.isnan(actual)]
        signs = sign_tests(changes[..., at], change, origins, at + 1)
        score = VecmHorizonScore(
            horizon=at + 1,
            forecasts=len(known),
            rmse={kind: each[at] for kind, each in errors.items()},
            standard_deviation=known.std(),
            rises=int((change > 0).sum()),
            falls=int((change < 0).sum()),
            signs=dict(zip(directed, signs, strict=False)),
        )
        scores.append(score)
    return scores


def _naive_wins(errors: Mapping[Kind, Floats], frequency: Frequency) -> list[Caution]:
    found = []
    for kind in (each for each in errors if each in ("endogenous", "official")):
        wins = [
            f"{_WORDS[naive]} {_at_horizons(better, frequency)}"
            for naive in reversed(NAIVE)
            if (better := errors[naive] < errors[kind]).any()
        ]
        if wins:
            message = f"A naive forecast beats {_WORDS[kind]}: {', and '.join(wins)}."
            found.append(Caution(code="naive_wins", message=message, subject=kind))
    return found


def _at_horizons(chosen: np.typing.NDArray[np.bool_], frequency: Frequency) -> str:
    if chosen.all():
        return "at every horizon"
    spans = [
        " to ".join(map(str, sorted({start + 1, stop})))
        for start, stop in zip(*runs(chosen), strict=True)
    ]
    return f"at {', '.join(spans)} {frequency.noun}{'s' * (spans != ['1'])} ahead"


def _hindsight(rate: str | None) -> Caution:
    message = (
        "The conditional kind is not a true forecast: it is given the outcomes of all the macro "
        "variables, which nobody knew at the time."
    )
    if rate:
        message = (
            "The semi-endogenous and conditional kinds are not true forecasts: they are given the "
            f'outcomes of "{rate}" and of all the macro variables, which nobody knew at the time.'
        )
    return Caution(code="given_outcomes", message=message)


def _filled_in(given: Mapping[Kind, Floats], outcomes: Floats) -> list[str]:
    notices, scored = [], ~np.isnan(outcomes)
    paths: dict[Kind, str] = {"official": "official paths", "conditional": "macro outcomes"}
    for kind in (each for each in paths if each in given):
        lacking = np.isnan(given[kind][scored])
        if (lacking := lacking[:, ~lacking.all(axis=0)]).any():
            notices.append(
                f"The {paths[kind]} lack {lacking.sum():,} of the {lacking.size:,} values that the "
                "forecasts need. The model fills those in."
            )
    return notices
