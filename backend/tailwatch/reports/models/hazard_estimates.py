"""A hazard model's coefficients, variances and correlations."""

from collections.abc import Mapping

from tailwatch.formatting import exact, level_label
from tailwatch.models.hazard import HazardModel
from tailwatch.models.hazard.model import variance_name
from tailwatch.models.hazard.probabilities import default_correlation
from tailwatch.models.hazard.profile import LEVEL
from tailwatch.models.hazard.results import Diagnostics, Estimate, Interval
from tailwatch.models.hazard.spec import PERSISTENCE
from tailwatch.reports.models import hazard_common as shared
from tailwatch.reports.sections import Cell, ColumnKind, ReportTable, Section, table

REFERENCE_PD = 0.01
"""A default correlation depends on the PD, and a typed-in model has no loans to give one."""


def sections(model: HazardModel) -> list[Section]:
    found = model.diagnostics
    parts = [_coefficients(model)]
    if found and found.marginal_effects:
        parts.append(_marginal_effects(found))
    if model.variances:
        parts += [_variances(model), _correlations(model)]
    if found and found.effects_test:
        tests = {"Independent effects against none": found.effects_test}
        parts.append(shared.ratio_tests("Are there effects?", tests))
    if model.forecast:
        parts.append(
            Section(
                title="The forecast's equation",
                note="Of ln((1 - z)/z), where z is the rate. Its error has a standard deviation "
                f"of {exact(model.forecast.sigma, 3)}.",
                wide=False,
                table=_estimates(model.forecast.coefficients),
            )
        )
    return parts


def _estimates(found: Mapping[str, Estimate]) -> ReportTable:
    columns: dict[str, ColumnKind] = {"Term": "text", "Estimate": "number"}
    if any(each.se is not None for each in found.values()):
        columns |= {"Standard error": "number", "p": "p"}
    rows = ((name, e.estimate, e.se, e.p_value)[: len(columns)] for name, e in found.items())
    return table(columns, rows)


def _coefficients(model: HazardModel) -> Section:
    note = f"On the {model.spec.link} scale: a positive one raises the PD."
    if PERSISTENCE in model.coefficients:
        note += " Persistence is the share of an effect that carries over to the next period."
    if model.log_likelihood is not None:
        note += f" Log-likelihood {model.log_likelihood:,.2f}."
    if not model.converged:
        note = f"The fit did not converge: these are only where it stopped. {note}"
    own = {name: each for name, each in model.coefficients.items() if name not in model.variances}
    return Section(title="Coefficients", note=note, wide=False, table=_estimates(own))


def _marginal_effects(found: Diagnostics) -> Section:
    return Section(
        title="Marginal effects",
        note="The mean change in one period's PD, in percentage points. For a number it is the "
        "slope, so it holds for small changes. Other terms stand still, even those made from the "
        "same column. Terms in interactions have none.",
        wide=False,
        table=table(
            {"Term": "text", "Change": "text", "Effect on PD, points": "number"},
            (
                (name, "Per unit" if e.against is None else f"Against {e.against}", 100 * e.effect)
                for name, e in found.marginal_effects.items()
            ),
        ),
    )


def _ends(found: Interval | None, factor: float = 1.0) -> list[Cell]:
    ends = (found.lower, found.upper) if found else (None, None)
    return [None if end is None else factor * end for end in ends]


def _variances(model: HazardModel) -> Section:
    owners = {variance_name(name): name for name in model.segments}
    bounded = any(each.interval for each in model.variances.values())
    columns: list[tuple[str, ColumnKind]] = [("Segment", "text"), ("Variance", "number")]
    note = "Of the shock that a segment's loans share in a period, on the coefficients' scale."
    if bounded:
        columns += [("Standard error", "number"), ("From", "number"), ("To", "number")]
        note += (
            f" From and To bound a {level_label(LEVEL)} profile-likelihood interval, which is a "
            "better guide than the standard error. An empty end could not be found."
        )
    if not all(each.is_estimated for each in model.variances.values()):
        note += " A segment with no defaults has no estimate, and runs take it as zero."
    rows = (
        (
            owners.get(name, "All"),
            each.variance if each.is_estimated else None,
            model.coefficients[name].se,
            *_ends(each.interval),
        )[: len(columns)]
        for name, each in model.variances.items()
    )
    return Section(title="Variances of the effects", note=note, table=table(columns, rows))


def _correlations(model: HazardModel) -> Section:
    found, rows = model.diagnostics, []
    bounded = any(each.asset_correlation_interval for each in model.variances.values())
    for name in model.segments or ("All",):
        own = model.variances[variance_name(name if model.has_variance_by_segment else None)]
        if found:
            rates, joint = found.segments[name].rates, found.segments[name].default_correlation
            pairs = zip(rates.at_risk, rates.expected, strict=True)
            pd = sum(count * (rate or 0.0) for count, rate in pairs) / sum(rates.at_risk)
        else:
            pd = REFERENCE_PD
            joint = default_correlation(model.spec.engine_link, own.variance**0.5, pd)
        row: list[Cell] = [
            name if model.spec.segment else "All",
            100 * own.asset_correlation if own.is_estimated else None,
            *_ends(own.asset_correlation_interval, 100) * bounded,
            100 * joint if own.is_estimated else None,
            100 * pd,
        ]
        rows.append(row)
    headers = [
        "Asset correlation, %",
        *["From, %", "To, %"] * bounded,
        "Default correlation, %",
        "At a PD of, %",
    ]
    return Section(
        title="Implied correlations",
        note="Between two loans of one segment in one period. The asset correlation is the "
        "effect's share of the risk that the terms leave unexplained; only a probit model's is "
        "on the scale of Basel's. The default correlation depends on the PD, here "
        + ("the segment's mean." if found else "one chosen for illustration."),
        table=table([("Segment", "text"), *((name, "number") for name in headers)], rows),
    )
