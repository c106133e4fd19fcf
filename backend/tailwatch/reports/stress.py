"""The comparison of a stress test's scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from tailwatch.analysis.results import Figure
from tailwatch.analysis.stress.results import StressFigures, StressResult
from tailwatch.charts import loss, theme
from tailwatch.charts.bars import grouped_bars
from tailwatch.charts.panels import heat_map, small_multiples
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along
from tailwatch.formatting import level_label
from tailwatch.record import Record
from tailwatch.reports.paths import path_sections
from tailwatch.reports.sections import Cell, ColumnKind, Report, ReportTable, Section, scaled, table
from tailwatch.reports.uncertainty import uncertainty_sections

BALANCES = {"surviving": "on surviving exposure", "constant": "on a constant balance"}
STARTS = {"own-pd": "Their own PDs", "sector-rate": "Their sectors' rates", "score": "Their scores"}


@dataclass(frozen=True)
class Shown:
    name: str
    colour: str
    figures: StressFigures


def stress_report(
    result: StressResult,
    colours: Sequence[str] = theme.SERIES,
    *,
    bank: str | None = None,
    percent: bool = False,
    amount_label: str = "",
) -> Report:
    """Of the whole portfolio, or of one bank."""
    shown = [
        Shown(each.scenario, colour, each.of_bank(bank))
        for each, colour in zip(result.scenarios, colours, strict=False)
    ]
    page = _Page(result, shown, percent, amount_label)
    pairs = zip(result.scenarios, shown, strict=True)
    coloured = [(each.paths, own.colour) for each, own in pairs if each.paths]
    study = result.uncertainty if bank is None else None
    span = page.periods[0] if len(page.periods) == 1 else f"{page.periods[0]} to {page.periods[-1]}"
    span = f"{page.noun} {span}" if page.periods[0] == "1" else span
    highest, *lower = sorted(result.spec.levels, reverse=True)
    sections = [
        page.losses(f"Losses {'in' if len(page.periods) == 1 else 'from'} {span}", highest),
        *page.distributions(),
        *(uncertainty_sections(study, page.unit, percent, amount_label) if study else []),
        *([page.by_period()] if len(page.periods) > 1 else []),
        page.by_sector(),
        *page.explanation(),
        *(path_sections(coloured) if coloured else []),
        *page.sweep(),
        *(page.banks() if bank is None else []),
        *(page.losses(f"Losses at {level_label(level)}", level) for level in lower),
    ]
    return Report(
        warnings=[*result.warnings, *_own(result, "warnings")],
        notices=[*result.notices, *_own(result, "notices")],
        sections=sections,
    )


def stress_facts(result: StressResult) -> dict[str, str]:
    """What it takes to repeat the run, beside the portfolio and the scenarios."""
    spec, random = result.spec, result.spec.random_lgd
    lgd = spec.lgd if isinstance(spec.lgd, dict) else {"All": spec.lgd}
    is_hazard, study = result.model.kind == "hazard", spec.uncertainty
    facts = {
        "Model SHA-256": result.model.sha256,
        "Rows start from": spec.start_from and STARTS[spec.start_from],
        "Columns": "; ".join(f"{name} is {own}" for name, own in spec.columns.items()),
        "Ages counted in": spec.age_unit,
        "Length of a period": spec.frequency,
        "Effects": spec.effects.capitalize() if is_hazard else None,
        "Granular": "Every row as a sector total" if spec.granular else None,
        "Lags of the economy's VAR": str(spec.economy_lags)
        if is_hazard and result.scenarios[0].paths
        else None,
        "Estimation risk": "Included" if spec.estimation_risk else None,
        "Prediction risk": None if spec.prediction_risk else "Left out",
        "Uncertainty study": study
        and f"{study.outer:,} parameter vectors, {study.inner:,} draws under each",
        "Losses": BALANCES[spec.balance].capitalize(),
        "Sectors matched": "; ".join(
            f"{own} follows {other}" for own, other in spec.sectors.items()
        ),
        "LGD set": "; ".join(
            f"{name} {level_label(v)}" for name, v in lgd.items() if v is not None
        ),
        "Random LGD": random
        and f"Sensitivity {random.sensitivity:g}, volatility {random.volatility:g}",
        "Draws": f"{result.draws:,} for each scenario, in {result.timing.simulate:.2f} s",
        "Seed": str(result.seed),
        "Program": f"Tailwatch {result.program_version}",
    }
    return {label: fact for label, fact in facts.items() if fact}


def _scaled(figure: Figure | None, factor: float) -> Figure | None:
    return scaled(figure, factor) if figure else None


def _own(result: StressResult, kind: str) -> list[str]:
    return [f"{each.scenario}: {said}" for each in result.scenarios for said in getattr(each, kind)]


class _Page:
    def __init__(
        self, result: StressResult, shown: list[Shown], percent: bool, amount_label: str
    ) -> None:
        self.result, self.shown, self.first = result, shown, shown[0].figures
        self.percent, self.amount_label = percent, amount_label
        self.factor = self.first.scale(percent=percent)
        self.unit = "Per cent of exposure" if percent else amount_label or "Amounts as in the file"
        self.level = level_label(self.first.highest.level)
        self.periods = [each.period for each in self.first.periods]
        paths = result.scenarios[0].paths
        frequency = paths.frequency if paths else result.frequency
        self.noun = frequency.noun if frequency else "period"

    def losses(self, title: str, level: float) -> Section:
        columns: list[tuple[str, ColumnKind]] = [("Scenario", "text")]
        label = level_label(level)
        for name in ("EL", "VaR", "ES"):
            header = name if name == "EL" else f"{name} {label}"
            columns += [(header, "estimate"), (f"Change in {name}", "difference")]
        columns.append(("Capital", "estimate"))
        at = self.result.spec.levels.index(level)
        rows: list[list[Cell]] = [[each.name, *self._cells(each, at)] for each in self.shown]
        note = f"{self.unit}, {BALANCES[self.result.spec.balance]}, ± one standard error."
        note += " Capital is the unexpected loss: VaR less EL."
        if len(self.shown) > 1:
            note += f" Changes are from {self.shown[0].name}, on the same random numbers."
        else:
            columns, rows = [columns[0], *columns[1::2]], [[row[0], *row[1::2]] for row in rows]
        colours = [each.colour for each in self.shown]
        return Section(title=title, note=note, table=table(columns, rows, colours))

    def _cells(self, shown: Shown, at: int) -> list[Cell]:
        own, tail, change = shown.figures, shown.figures.levels[at], shown.figures.difference
        figures = [
            Figure(value=own.expected_loss, se=own.expected_loss_se),
            change.expected_loss if change else None,
            Figure(value=tail.var, se=tail.var_se),
            change.levels[at].var if change else None,
            Figure(value=tail.es, se=tail.es_se),
            change.levels[at].es if change else None,
            Figure(value=tail.unexpected_loss, se=tail.unexpected_loss_se),
        ]
        return [_scaled(figure, self.factor) for figure in figures]

    def distributions(self) -> list[Section]:
        views = [
            loss.Overlaid(
                each.name,
                each.colour,
                loss.loss_view(each.figures, percent=self.percent, amount_label=self.amount_label),
            )
            for each in self.shown
        ]
        if len(views) == 1:
            return [
                Section(title="Loss distribution", wide=False, chart=loss.histogram(views[0].view)),
                Section(title="The tail", wide=False, chart=loss.exceedance(views[0].view)),
            ]
        return [
            Section(title="Loss distributions", wide=False, chart=loss.density_overlay(views)),
            Section(title="The tails", wide=False, chart=loss.exceedance_overlay(views)),
        ]

    def by_period(self) -> Section:
        headers = {
            "expected_loss": f"Expected loss in the {self.noun}",
            "cumulative_expected_loss": "Expected loss so far",
            "cumulative_var": f"VaR {self.level} of the loss so far",
        }
        rows = [[(row.period, row) for row in each.figures.periods] for each in self.shown]
        chart, figures = self._curves(Along.names(self.periods), "Period", rows, headers)
        return Section(
            title=f"Loss by {self.noun}",
            note=f"{self.unit}. VaR is left out where too few draws reach it.",
            chart=chart,
            table=figures,
        )

    def by_sector(self) -> Section:
        sectors, names = self.first.sectors, [each.name for each in self.shown]
        rates = {
            name: [
                scaled(each.figures.sectors[name].expected_loss, 100 / sector.exposure)
                for each in self.shown
            ]
            for name, sector in sectors.items()
        }
        values = [[cell.value for cell in row] for row in rates.values()]
        return Section(
            title="Expected loss by sector",
            note="Per cent of each sector's exposure.",
            wide=not 1 < len(names) <= 3,
            chart=heat_map(list(rates), names, values) if len(names) > 1 else None,
            table=table(
                [
                    ("Sector", "text"),
                    ("Exposure", "amount"),
                    *((name, "estimate") for name in names),
                ],
                ((name, sectors[name].exposure, *row) for name, row in rates.items()),
            ),
        )

    def explanation(self) -> list[Section]:
        bars, causes = [], []
        rest = "Random LGD and remainder" if self.result.spec.random_lgd else "Remainder"
        for each in self.shown:
            if each.figures.difference:
                parts = each.figures.difference.explanation
                values = [*parts.variables.values(), parts.lgd, parts.uncertainty, parts.remainder]
                causes = [*parts.variables, "LGD", "Less uncertainty", rest]
                bars.append((each.name, [self.factor * value for value in values], each.colour))
        if not bars:
            return []
        used = [any(values[at] for _, values, _ in bars) for at in range(len(causes))]
        causes = list(compress(causes, used))
        bars = [(name, list(compress(values, used)), colour) for name, values, colour in bars]
        shocks = "A shock that moves other variables shows under those too."
        if self.result.model.kind == "vecm":
            shocks = "Each variable has all that follows from the shocks to its own equation."
        note = (
            f"Parts of the change in expected loss from {self.shown[0].name}. {shocks} Fixing a "
            "path takes away its uncertainty."
        )
        return [
            Section(
                title="What explains the change",
                note=note,
                wide=len(self.shown) > 3,
                chart=grouped_bars(causes, bars, self.unit),
                table=table(
                    [("Cause", "text"), *((name, "amount") for name, _, _ in bars)],
                    zip(causes, *(values for _, values, _ in bars), strict=True),
                ),
            )
        ]

    def sweep(self) -> list[Section]:
        if not self.first.lgd_sweep:
            return []
        headers = {
            "expected_loss": "Expected loss",
            "var": f"VaR {self.level}",
            "es": f"ES {self.level}",
        }
        rows = [[(level_label(at.lgd), at) for at in each.figures.lgd_sweep] for each in self.shown]
        along = Along.numbers([100 * point.lgd for point in self.first.lgd_sweep])
        chart, figures = self._curves(along, "LGD", rows, headers)
        note = f"{self.unit}, against the LGD in per cent that every row is given."
        return [Section(title="Sensitivity to LGD", note=note, chart=chart, table=figures)]

    def banks(self) -> list[Section]:
        scenarios = self.result.scenarios
        if len(scenarios[0].banks) < 2:
            return []
        columns: list[tuple[str, ColumnKind]] = [("Bank", "text"), ("Exposure", "amount")]
        columns += [(each.scenario, "estimate") for each in scenarios]
        expected: list[list[Cell]] = []
        tails: list[list[Cell]] = []
        for name, first in sorted(scenarios[0].banks.items(), key=lambda pair: -pair[1].exposure):
            own, factor = (
                [each.banks[name] for each in scenarios],
                first.scale(percent=self.percent),
            )
            means = (Figure(value=each.expected_loss, se=each.expected_loss_se) for each in own)
            at_level = (Figure(value=each.highest.var, se=each.highest.var_se) for each in own)
            expected.append([name, first.exposure, *(scaled(each, factor) for each in means)])
            tails.append([name, first.exposure, *(scaled(each, factor) for each in at_level)])
        return [
            Section(
                title=f"Each bank's {measure}", note=f"{self.unit}.", table=table(columns, rows)
            )
            for measure, rows in (("expected loss", expected), (f"VaR {self.level}", tails))
        ]

    def _curves(
        self,
        along: Along,
        key: str,
        rows: Sequence[Sequence[tuple[str, Record]]],
        headers: dict[str, str],
    ) -> tuple[Chart, ReportTable]:
        """`rows` has labelled records for each scenario, and `headers` names their figures."""
        lines: dict[str, list[Part]] = {header: [] for header in headers.values()}
        cells: list[list[Cell]] = []
        for each, own in zip(self.shown, rows, strict=True):
            figures = [
                [_scaled(getattr(row, field), self.factor) for field in headers] for _, row in own
            ]
            cells += [
                [each.name, label, *row] for (label, _), row in zip(own, figures, strict=True)
            ]
            for panel, column in zip(lines.values(), zip(*figures, strict=True), strict=True):
                panel.append(
                    along.dotted_line(
                        each.name, [at.value if at else None for at in column], each.colour
                    )
                )
        columns: dict[str, ColumnKind] = {"Scenario": "text", key: "text"}
        chart = small_multiples(list(lines.items()), from_zero=True)
        return chart, table(columns | dict.fromkeys(lines, "estimate"), cells)
