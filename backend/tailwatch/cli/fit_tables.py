"""Fits, searches and backtests as tables for people."""

from typing import Any

from tailwatch.cli import hazard_tables
from tailwatch.cli.output import print_table
from tailwatch.formatting import exact, with_error
from tailwatch.models.sector_macro import Backtest, SearchResult, SectorMacroModel
from tailwatch.models.timeseries.regression import term_name
from tailwatch.models.var import VarModel
from tailwatch.models.var.diagnostics import CRITERIA


def show(result: Any) -> None:
    if type(result) in hazard_tables.SHOWN:
        return hazard_tables.SHOWN[type(result)](result)
    if isinstance(result, SearchResult):
        return _search(result)
    if isinstance(result, Backtest):
        return _backtest(result)
    print(
        f"{result.kind}: {result.observations:,} observations, "
        f"log-likelihood {exact(result.log_likelihood)}"
    )
    print_table(
        ["Coefficient", "Estimate", "Standard error"],
        [(name, *with_error(each.estimate, each.se)) for name, each in result.coefficients.items()],
    )
    if isinstance(result, SectorMacroModel):
        _sectors(result)
        show(result.macro)
    elif isinstance(result, VarModel):
        _var(result)
    return None


def _var(model: VarModel) -> None:
    if table := model.lag_table:
        print_table(
            ["Lags (* chosen)", "LR", *(each.upper() for each in CRITERIA)],
            [
                (
                    str(row.lags),
                    *(
                        f"{value:.5g}" + ("*" if table.chosen[key] == row.lags else " ")
                        for key in ("lr", *CRITERIA)
                        for value in [row.lr.statistic if key == "lr" else getattr(row, key)]
                    ),
                )
                for row in table.rows
            ],
        )
    print_table(
        ["Hypothesis", "Statistic", "p"],
        [
            (test.null, f"{test.statistic:.2f}", f"{test.p_value:.3f}")
            for test in (model.normality, *model.serial_correlation.values())
        ],
    )
    print(f"Largest root: {model.roots[0]:.3f} (stable below 1)")


def _sectors(model: SectorMacroModel) -> None:
    print_table(
        ["Sector", "Basis", "Fitted on", "Periods", "R²", "Sigma", "Floor"],
        [
            (
                name,
                each.basis.describe(model.frequency),
                f"{each.periods[0]} to {each.periods[-1]}",
                str(each.observations),
                f"{each.r_squared:.3f}",
                f"{each.sigma:.3f}",
                exact(each.floor) if each.floor else "",
            )
            for name, each in model.sectors.items()
        ],
        text_columns=3,
    )


def _search(result: SearchResult) -> None:
    rows = []
    for name, found in result.sectors.items():
        for each in found.candidates:
            regressors = each.sector.regressors or ()
            terms = ", ".join(term_name(r.variable, lag) for r in regressors for lag in r.lags)
            rows.append((name, terms, str(each.sector.own_lags), _points(each.error)))
        rows.append((name, "(no change)", "", _points(found.no_change_error)))
    print(f"Mean absolute error out of sample, of the total over {result.spec.horizon} periods")
    print_table(["Sector", "Regressors", "Own lags", "Error, points"], rows, text_columns=2)


def _backtest(result: Backtest) -> None:
    print(f"{result.periods[0]} to {result.periods[-1]}, in per cent of a constant balance")
    print_table(
        ["Sector", "Predicted", "99% quantile", "±", "Actual", "No change"],
        [
            (
                name,
                _points(total.predicted),
                *with_error(100 * total.quantiles[-1].value, 100 * total.quantiles[-1].se),
                _points(total.actual),
                _points(total.no_change),
            )
            for name, total in ((name, each.total) for name, each in result.sectors.items())
        ],
    )
    print(
        f"Mean absolute error: {_points(result.mean_absolute_error)} points, against "
        f"{_points(result.no_change_error)} for no change"
    )


def _points(fraction: float) -> str:
    return f"{100 * fraction:.2f}"
