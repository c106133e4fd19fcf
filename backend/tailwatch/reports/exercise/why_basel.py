"""Basel's IRB capital beside the simulated unexpected loss."""

from tailwatch.analysis.exercise.results import ExerciseResult, ExerciseScenario
from tailwatch.analysis.exercise.why.basel import LEVEL
from tailwatch.analysis.exercise.why.query import chosen
from tailwatch.analysis.exercise.why.results import BaselBook, BaselCapital, BaselFigures
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.formatting import exact, level_label, with_error
from tailwatch.reports.exercise.standings import Row, span_of, table_of, unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import KeyFigure, Report, Section, scaled

CLASS_NAMES = {
    "corporate": "Corporate or bank",
    "sovereign": "Sovereign",
    "mortgage": "Residential mortgage",
    "qualifying_revolving": "Qualifying revolving retail",
    "other_retail": "Other retail",
}
NO_PDS = "Basel's formula needs each loan's one-year PD, and these portfolios have none."


def basel_report(view: ExerciseView, bank: str | None) -> Report:
    result, basel = view.result, view.result.drivers.basel
    chosen(result, None, bank)
    if basel is None:
        return Report(notices=[NO_PDS], sections=[])
    book = basel.system if bank is None else basel.banks[bank]
    level = _level(result)
    sections = [_beside(result, book.whole, bank, level), _by_class(result, book)]
    if bank is None and len(basel.banks) > 1:
        sections.insert(1, _by_bank(result, basel, level))
    return Report(
        key_figures=_key_figures(result, book.whole, bank, level),
        warnings=_unlike(result, level),
        notices=basel.notices,
        sections=sections,
    )


def _loss(scenario: ExerciseScenario, bank: str | None) -> LossFigures:
    return scenario.system if bank is None else scenario.banks[bank].loss


def _level(result: ExerciseResult) -> float:
    """Basel's own if the draws support it throughout, or else the highest that was asked for."""
    losses = (_loss(each, bank) for each in result.scenarios for bank in (None, *each.banks))
    has = all(any(each.level == LEVEL for each in loss.percentiles) for loss in losses)
    return LEVEL if has else max(result.spec.levels)


def _unexpected(loss: LossFigures, level: float) -> Figure:
    found = next(each for each in (*loss.levels, *loss.percentiles) if each.level == level)
    return Figure(value=found.unexpected_loss, se=found.unexpected_loss_se)


def _unlike(result: ExerciseResult, level: float) -> list[str]:
    unlike = []
    if len(result.periods) != result.frequency.per_year:
        unlike.append(f"runs {span_of(result)}")
    if level != LEVEL:
        unlike.append(f"is at {level_label(level)}")
    said = f"Basel's formula is for one year at 99.9%, but the simulation {' and '.join(unlike)}."
    return [f"{said} The two are not like for like."] * bool(unlike)


def _key_figures(
    result: ExerciseResult, whole: BaselFigures, bank: str | None, level: float
) -> list[KeyFigure]:
    first = result.scenarios[0]
    unexpected = _unexpected(_loss(first, bank), level)
    value, se = with_error(unexpected.value, unexpected.se)
    under = f", under {first.scenario}" * (result.drivers.factors == "fitted")
    return [
        KeyFigure(label="IRB capital", value=exact(whole.capital, 4), note=unit_of(result)),
        KeyFigure(
            label="IRB capital, defaults only",
            value=exact(whole.one_year_capital, 4),
            note="Without the maturity adjustment",
        ),
        KeyFigure(
            label="Simulated unexpected loss",
            value=value,
            note=f"± {se}; VaR {level_label(level)} less EL{under}",
        ),
        KeyFigure(label="Mean risk weight", value=f"{_risk_weight(whole):.1f}%", note="By IRB"),
    ]


def _beside(result: ExerciseResult, whole: BaselFigures, bank: str | None, level: float) -> Section:
    def row(name: str, expected: Figure, unexpected: Figure) -> Row:
        share = 100 / whole.exposure if whole.exposure else 0.0
        return {
            ("Measure", "text"): name,
            ("EL", "estimate"): expected,
            ("Unexpected loss", "estimate"): unexpected,
            ("% of exposure", "estimate"): scaled(unexpected, share),
        }

    expected, is_fitted = Figure(value=whole.expected_loss, se=0.0), result.drivers.factors
    rows = [
        row("IRB capital", expected, Figure(value=whole.capital, se=0.0)),
        row("IRB capital, defaults only", expected, Figure(value=whole.one_year_capital, se=0.0)),
    ]
    for each in result.scenarios:
        loss = _loss(each, bank)
        name = "Simulated" + f", under {each.scenario}" * (is_fitted == "fitted")
        mean = Figure(value=loss.expected_loss, se=loss.expected_loss_se)
        rows.append(row(name, mean, _unexpected(loss, level)))
    note = (
        f"{unit_of(result)}, ± one standard error. The formula assumes tiny loans, one factor and "
        "its own correlations. The simulation counts only defaults, so compare it with the second "
        "row."
    )
    if is_fitted == "fitted":
        note += " A scenario moves part of the risk into EL: what is left is the risk given it."
    return Section(title="The formula beside the simulation", note=note, table=table_of(rows))


def _by_bank(result: ExerciseResult, basel: BaselCapital, level: float) -> Section:
    first, rows = result.scenarios[0], list[Row]()
    for bank, book in sorted(basel.banks.items(), key=lambda each: -each[1].whole.capital):
        simulated, whole = _unexpected(first.banks[bank].loss, level), book.whole
        balance = result.balances.get(bank)
        ratio = scaled(simulated, 1 / whole.one_year_capital) if whole.one_year_capital else None
        rows.append(
            {
                ("Bank", "text"): bank,
                ("CET1", "amount"): balance.figures.cet1 if balance else None,
                ("Risk weight, %", "amount"): _risk_weight(whole),
                ("IRB capital", "amount"): whole.capital,
                ("Defaults only", "amount"): whole.one_year_capital,
                ("Simulated", "estimate"): simulated,
                ("Simulated ÷ defaults only", "estimate"): ratio,
            }
        )
    under = f", under {first.scenario}" * (result.drivers.factors == "fitted")
    note = (
        f"{unit_of(result)}. Simulated is the bank's own VaR {level_label(level)} less its "
        f"EL{under}."
    )
    return Section(title="IRB capital by bank", note=note, table=table_of(rows))


def _by_class(result: ExerciseResult, book: BaselBook) -> Section:
    rows: list[Row] = [
        {
            ("Class", "text"): CLASS_NAMES[name],
            ("Exposure", "amount"): each.exposure,
            ("EL", "amount"): each.expected_loss,
            ("IRB capital", "amount"): each.capital,
            ("Risk-weighted assets", "amount"): 12.5 * each.capital,
            ("Risk weight, %", "amount"): _risk_weight(each),
        }
        for name, each in book.classes.items()
    ]
    note = f"{unit_of(result)}. From the portfolios' own PDs and LGDs, whatever the scenario."
    return Section(title="IRB capital by class", note=note, table=table_of(rows))


def _risk_weight(figures: BaselFigures) -> float:
    return 1250 * figures.capital / figures.exposure if figures.exposure else 0.0
