"""The sets of lags, ranked by their error out of sample."""

from tailwatch.charts import theme
from tailwatch.charts.traces import Along
from tailwatch.models.vecm.evaluation.kinds import READINGS
from tailwatch.models.vecm.evaluation.lag_search import VecmErrors, VecmLagSearch
from tailwatch.reports.models.vecm.forecast_kinds import (
    LABELS,
    ahead,
    by_horizon,
    error_line,
    key_horizons,
    measured,
)
from tailwatch.reports.sections import KeyFigure, Report, Section, table


def lags_report(_: object, result: VecmLagSearch) -> Report:
    best = result.candidates[0]
    own = next(each for each in result.candidates if each.lags == result.spec.lags)
    kind, naive = min(result.naive.items(), key=lambda pair: pair[1].error)
    place = f"Number {result.candidates.index(own) + 1} of {len(result.candidates)}"
    along = Along.numbers(range(1, len(best.rmse) + 1))
    lines = [along.line(f"Best: {_listed(best.lags)}", best.rmse, theme.colour(0))]
    if own is not best:
        lines.append(along.line(f"As fitted: {_listed(own.lags)}", own.rmse, theme.colour(5)))
    lines += [error_line(name, each.rmse) for name, each in result.naive.items()]
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=[
            KeyFigure(label="Best lags", value=_listed(best.lags), note=f"Error {best.error:#.3g}"),
            KeyFigure(
                label="As fitted", value=_listed(own.lags), note=f"Error {own.error:#.3g}. {place}"
            ),
            KeyFigure(
                label="Best naive rule", value=LABELS[kind], note=f"Error {naive.error:#.3g}"
            ),
        ],
        sections=[
            _ranking(result),
            Section(title="Errors by horizon", chart=by_horizon(lines, result.frequency)),
        ],
    )


def _listed(lags: tuple[int, ...]) -> str:
    return ", ".join(map(str, lags)) or "None"


def _ranking(result: VecmLagSearch) -> Section:
    horizon = len(result.candidates[0].rmse)
    key = key_horizons(result.frequency, horizon)
    ranked: list[tuple[str, VecmErrors]] = [
        (_listed(each.lags) + " (as fitted)" * (each.lags == result.spec.lags), each)
        for each in result.candidates
    ]
    ranked += [(LABELS[kind], each) for kind, each in result.naive.items()]
    reading = "" if result.judged_by == "endogenous" else READINGS[result.reading]
    return Section(
        title="Lags by their error out of sample",
        note=f"The RMSE of the {result.judged_by} forecast of "
        f"{measured(result.spec.measure_name, result.unit)}, on the same {len(result.origins):,} "
        f"origins from {result.origins[0]} to {result.origins[-1]}. The error is its mean over all "
        f"horizons up to {ahead(result.frequency, horizon)}. {reading}".strip(),
        table=table(
            [
                ("Lagged differences", "text"),
                ("Error", "amount"),
                *((ahead(result.frequency, each), "amount") for each in key),
            ],
            (
                (name, each.error, *(each.rmse[at - 1] for at in key))
                for name, each in sorted(ranked, key=lambda pair: pair[1].error)
            ),
        ),
    )
