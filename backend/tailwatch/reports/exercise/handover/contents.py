"""The chapters that the report and the workbook share."""

from dataclasses import dataclass, replace
from functools import cache

from tailwatch.analysis.exercise.ranking import standings, worst
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.charts.capital import RATIOS
from tailwatch.formatting import level_label
from tailwatch.reports.exercise import why
from tailwatch.reports.exercise.overview import overview_report
from tailwatch.reports.exercise.standings import span_of, unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.paths import path_sections
from tailwatch.reports.sections import KeyFigure, Report, Section, table

GENERATED = "Generated data. These figures describe no real bank."
IN_APPENDIX = "Every bank under every scenario"
ASSUMED = "Balance-sheet assumptions"


@dataclass(frozen=True)
class Chapter:
    title: str
    lead: str
    sections: list[Section]


@dataclass(frozen=True)
class Contents:
    key_figures: list[KeyFigure]
    chapters: list[Chapter]
    appendix: list[Section]
    warnings: list[str]
    notices: list[str]
    provenance: dict[str, str]


def once(view: ExerciseView) -> ExerciseView:
    """Many sections read the same few tables."""
    return replace(view, table=cache(view.table))


def focus(result: ExerciseResult) -> str:
    """The scenario that is explained: the one that costs the system most in the tail."""
    return max(result.scenarios, key=lambda each: each.system.highest.var).scenario


def contents(view: ExerciseView) -> Contents:
    result, overview, scenario = view.result, overview_report(view), focus(view.result)
    ranked, several = standings(result), len(result.scenarios) > 1
    under = f"Under {scenario}, the scenario with the highest VaR for the system." * several
    explained: list[tuple[str, str, Report]] = [
        ("What drives the loss", under, why.contributions_report(view, scenario, None)),
        ("Concentration", under, why.concentration_report(view, scenario, None)),
        ("Basel's formula", "", why.basel_report(view, None)),
    ]
    if len(ranked) > 1:
        first = worst(next(iter(ranked.values())))
        lead = f"The bank most at risk{f', under {first.scenario}' * several}."
        own = why.contributions_report(view, first.scenario, first.bank)
        explained.insert(1, (f"What drives the loss at {first.bank}", lead, own))
    main = [each for each in overview.sections if each.title not in (IN_APPENDIX, ASSUMED)]
    chapters = [
        Chapter("Who is at risk", "", main),
        Chapter("Scenarios", "Every probability holds given its scenario.", _scenarios(view)),
        *(Chapter(title, lead, report.sections) for title, lead, report in explained),
    ]
    reports = [overview, *(report for _, _, report in explained)]
    return Contents(
        key_figures=overview.key_figures,
        chapters=[each for each in chapters if each.sections],
        appendix=[*(e for e in overview.sections if e.title == IN_APPENDIX), *_capital(result)],
        warnings=list(dict.fromkeys(said for each in reports for said in each.warnings)),
        notices=list(dict.fromkeys(said for each in reports for said in each.notices)),
        provenance=_provenance(view),
    )


def _scenarios(view: ExerciseView) -> list[Section]:
    pairs = zip(view.result.scenarios, view.colours, strict=False)
    coloured = [(each.paths, colour) for each, colour in pairs if each.paths]
    if not coloured:
        return []
    fixed = [
        (paths.name, ", ".join(name for name, own in paths.variables.items() if any(own.fixed)))
        for paths, _ in coloured
    ]
    summary = table(
        {"Scenario": "text", "Variables that it fixes": "text"},
        ((name, words or "None: the model's own forecast") for name, words in fixed),
        [colour for _, colour in coloured],
    )
    return [Section(title="What is fixed", table=summary), *path_sections(coloured, columns=2)]


def _capital(result: ExerciseResult) -> list[Section]:
    if not result.balances:
        return []
    columns = {"Date": "as_of", "CET1": "cet1", "Risk-weighted assets": "rwa"}
    columns |= {"Total assets": "total_assets", "Income a year": "pre_provision_income"}
    given = [each.figures.model_dump(mode="json") for each in result.balances.values()]
    columns = {k: key for k, key in columns.items() if any(e[key] is not None for e in given)}
    losses = result.scenarios[0].banks
    figures = table(
        [
            ("Bank", "text"),
            *((k, "text" if key == "as_of" else "amount") for k, key in columns.items()),
            ("Exposure", "amount"),
        ],
        (
            (bank, *(own[key] for key in columns.values()), losses[bank].loss.exposure)
            for bank, own in zip(result.balances, given, strict=True)
        ),
    )
    return [Section(title="The banks at the start", note=f"{unit_of(result)}.", table=figures)]


def _provenance(view: ExerciseView) -> dict[str, str]:
    result = view.result
    hurdles = {RATIOS[each.basis]: each.hurdle for each in result.balances.values()}
    facts = {
        "Program": f"Tailwatch {result.program_version}",
        "Model as run": f"{result.model.kind}, SHA-256 {result.model.sha256}",
        "Horizon": span_of(result).capitalize()[0] + span_of(result)[1:],
        "Hurdles": "; ".join(f"{name} {level_label(at)}" for name, at in hurdles.items()),
        "Draws": f"{result.draws:,} for each scenario",
        "Seed": str(result.seed),
        "Settings": result.spec.model_dump_json(exclude_none=True).replace(',"', ', "'),
        "Compared with": view.previous[0] if view.previous else "",
    }
    inputs = {f"{k} " if k in facts else k: fact for k, fact in view.inputs.items()}
    return {label: fact for label, fact in (inputs | facts).items() if fact}
