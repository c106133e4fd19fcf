"""Concentration: what it adds to VaR, where the exposure lies, and which borrowers are shared."""

from collections.abc import Sequence

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.exercise.why.query import chosen
from tailwatch.analysis.exercise.why.results import AddOns, Concentration, LargeExposure
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.formatting import exact, with_error
from tailwatch.reports.exercise.standings import Row, level_of, table_of, unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import KeyFigure, Report, Section, scaled, table

MOST_SHOWN, MOST_LENDERS = 15, 3
NO_SECTOR_ADD_ON = {
    "one": "One factor moves all sectors in this model, so there is no sector add-on.",
    "fitted": "The sector add-on needs a factor model with several factors. A fitted model has no "
    "one-factor form to measure it against.",
}


def concentration_report(view: ExerciseView, scenario: str | None, bank: str | None) -> Report:
    result, drivers = view.result, view.result.drivers
    number, loss = chosen(result, scenario, bank)
    own = drivers.concentration if bank is None else drivers.bank_concentration[bank]
    measured = drivers.add_ons[number]
    add_ons = measured.system if bank is None else measured.banks[bank]
    several = bank is None and len(drivers.bank_concentration) > 1
    sections = [
        *_steps(result, loss, add_ons, own),
        *(_by_bank(result, number) if several else []),
        *_largest(result, own, bank),
        *(_shared(result) if several else []),
    ]
    return Report(
        key_figures=_key_figures(result, loss, add_ons, own),
        sections=sections,
        notices=_notices(result, own),
    )


def _key_figures(
    result: ExerciseResult, loss: LossFigures, add_ons: AddOns, own: Concentration
) -> list[KeyFigure]:
    def add_on(label: str, figure: Figure) -> KeyFigure:
        value, se = with_error(figure.value, figure.se)
        share = exact(figure.value * loss.scale(percent=True), 3)
        note = f"± {se} in VaR {level_of(result)}; {share}% of exposure"
        return KeyFigure(label=label, value=value.replace("-", "−"), note=note.replace("-", "−"))

    def index(noun: str, hhi: float) -> KeyFigure:
        note = f"As if {exact(1 / hhi, 2)} equal {noun}s" if 0 < hhi < 0.97 else ""
        return KeyFigure(label=f"{noun.capitalize()} HHI", value=exact(hhi, 3), note=note)

    figures = []
    if own.largest:
        figures += [add_on("Name add-on", add_ons.name_var), index("name", own.name_hhi)]
    else:
        figures.append(KeyFigure(label="Name add-on", value="Unknown", note="No names are given"))
    if add_ons.sector_var:
        figures.append(add_on("Sector add-on", add_ons.sector_var))
    return [*figures, index("sector", own.sector_hhi)]


def _steps(
    result: ExerciseResult, loss: LossFigures, add_ons: AddOns, own: Concentration
) -> list[Section]:
    steps: list[tuple[str, Figure]] = []
    if add_ons.one_factor_var is not None and add_ons.sector_var:
        steps += [
            ("With tiny loans and one factor", Figure(value=add_ons.one_factor_var, se=0.0)),
            ("+ Sector add-on: the sectors' own factors", add_ons.sector_var),
        ]
    if own.largest:
        steps += [
            ("= " * bool(steps) + "With tiny loans", add_ons.granular_var),
            ("+ Name add-on: the loans' true sizes", add_ons.name_var),
        ]
    if not steps:
        return []
    steps.append(("= As simulated", Figure(value=loss.highest.var, se=loss.highest.var_se)))
    note = f"{unit_of(result)}, ± one standard error."
    if add_ons.sector_var:
        note += " A sector add-on below 0 is the gain from sectors that do not move as one."
    figures = table(
        {"The book": "text", f"VaR {level_of(result)}": "estimate", "% of exposure": "estimate"},
        ((name, each, scaled(each, loss.scale(percent=True))) for name, each in steps),
    )
    return [Section(title="What concentration adds to VaR", note=note, table=figures)]


def _by_bank(result: ExerciseResult, number: int) -> list[Section]:
    drivers, rows = result.drivers, list[tuple[tuple[float, float], Row]]()
    for bank, own in drivers.bank_concentration.items():
        add_ons, balance = drivers.add_ons[number].banks[bank], result.balances.get(bank)
        scale = result.scenarios[number].banks[bank].loss.scale(percent=True)
        row: Row = {("Bank", "text"): bank, ("Sector HHI", "amount"): own.sector_hhi}
        if not drivers.concentration.largest:  # With names, the table is wide enough.
            row["Largest sector", "text"] = own.largest_sector
            row["Its share, %", "amount"] = 100 * own.largest_sector_share
        if add_ons.sector_var:
            row["Sector add-on, %", "estimate"] = scaled(add_ons.sector_var, scale)
        if own.largest:
            row["Name HHI", "number"] = own.name_hhi
            row["Name add-on, %", "estimate"] = scaled(add_ons.name_var, scale)
        if own.largest and balance:
            largest = 100 * own.largest[0].exposure / balance.figures.cet1
            row["Largest, % of CET1", "amount"] = largest
            row["Over 10%", "count"] = own.over_tenth_of_capital
            row["Over 25%", "count"] = own.over_quarter_of_capital
        rows.append(((add_ons.name_var.value * scale, own.sector_hhi), row))
    figures = table_of([row for _, row in sorted(rows, key=lambda each: each[0], reverse=True)])
    headers = " ".join(each.header for each in figures.columns)
    note = "An HHI is the sum of the squared shares of exposure: 1 if it all lies in one place."
    if "add-on" in headers:
        note += f" Add-ons are to the bank's VaR {level_of(result)}, in per cent of its exposure."
    if "Over" in headers:
        note += " The last columns count the borrowers above that share of CET1."
    return [Section(title="Concentration by bank", note=note, table=figures)]


def _largest(result: ExerciseResult, own: Concentration, bank: str | None) -> list[Section]:
    """The system's are each one bank's exposure against that bank's capital, if any is known."""
    by_bank = result.drivers.bank_concentration
    banks = [bank] if bank else [each for each in by_bank if each in result.balances]
    rows, note = list[tuple[float, Row]](), f"{unit_of(result)}. A pool is shown by one member."
    for name in banks:
        balance = result.balances.get(name)
        for each in by_bank[name].largest:
            share = 100 * each.exposure / balance.figures.cet1 if balance else None
            others = [lender for lender in each.banks if lender != name]
            row: Row = {
                ("Bank", "text"): name if bank is None and len(by_bank) > 1 else None,
                **_exposure_cells(each),
                ("% of CET1", "amount"): share,
                ("Also borrows from", "text"): _listed(others),
            }
            rows.append((each.exposure if share is None else share, row))
    if not banks:
        rows = [(each.exposure, _with_lenders(each)) for each in own.largest]
    if not rows:
        return []
    shown = [row for _, row in sorted(rows, key=lambda each: -each[0])[:MOST_SHOWN]]
    title = "Largest exposures" + " against capital" * any(e in result.balances for e in banks)
    if bank is None and 0 < len(banks) < len(by_bank):
        note += " Banks whose capital is not known are left out."
    return [Section(title=title, note=note, table=table_of(shown))]


def _shared(result: ExerciseResult) -> list[Section]:
    whole, largest = result.drivers.concentration, result.drivers.most_shared[:MOST_SHOWN]
    if not largest:
        return []
    share = whole.shared_exposure * result.scenarios[0].system.scale(percent=True)
    note = (
        f"{unit_of(result)}. Each fails at all its banks at once. Such borrowers number "
        f"{whole.shared_borrowers:,}, and hold {exact(share, 3)}% of the system's exposure."
    )
    figures = table_of([_with_lenders(each) for each in largest])
    return [Section(title="Largest borrowers of several banks", note=note, table=figures)]


def _exposure_cells(each: LargeExposure) -> Row:
    return {
        ("Borrower", "text"): each.label,
        ("Sector", "text"): each.sector,
        ("Exposure", "amount"): each.exposure,
    }


def _with_lenders(each: LargeExposure) -> Row:
    return _exposure_cells(each) | {("Lenders", "text"): _listed(each.banks)}


def _listed(banks: Sequence[str]) -> str | None:
    more = len(banks) - MOST_LENDERS
    return ", ".join(banks[:MOST_LENDERS]) + f" and {more} more" * (more > 0) or None


def _notices(result: ExerciseResult, own: Concentration) -> list[str]:
    notices = []
    if own.share_in_totals:
        part = f"{exact(100 * own.share_in_totals, 3)}% of" if own.largest else "All"
        notices.append(
            f"{part} this exposure is in sector totals. Its borrowers are not known, so any large "
            "ones are missing from these figures and from VaR."
        )
    return [*notices, *filter(None, [NO_SECTOR_ADD_ON.get(result.drivers.factors)])]
