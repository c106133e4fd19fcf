"""The coefficients beside the naive fit's, ρ, and the marginal effects."""

from collections.abc import Mapping

from tailwatch.charts import theme
from tailwatch.charts.traces import Along
from tailwatch.formatting import level_label
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.findings import CRITICAL
from tailwatch.models.selection.results import SelectionEffect
from tailwatch.models.selection.spec import RHO, SELECTION, SIGMA
from tailwatch.reports.models.hazard_common import per_cent
from tailwatch.reports.models.selection import wording
from tailwatch.reports.sections import Cell, ColumnKind, Section, table

_ESTIMATE: dict[str, ColumnKind] = {"Estimate": "number", "Standard error": "number", "p": "p"}
_NAIVE: dict[str, ColumnKind] = {"Naive estimate": "number", "Naive error": "number"}
_DEEPEST = 20.0
"""How far below its peak the chart follows the likelihood."""


def sections(model: SelectionModel) -> list[Section]:
    own, naive = model.coefficients, model.naive.coefficients
    stopped = "" if model.converged else "The fit did not converge: this is only where it stopped. "
    if model.kind == "selection-probit":
        title, names = "Default", model.outcome_design.names
        note = "On the probit scale: a positive one raises the PD."
    else:
        title, names = "Survival time", (*model.outcome_design.names, SIGMA)
        note = "Of the time's logarithm: 0.1 lengthens the time to default by about 10%."
    return [
        Section(
            title=title,
            note=f"{stopped}{note} Naive is a {wording.naive_name(model)} on the granted loans "
            "alone, which is biased unless ρ is 0.",
            table=table(
                {"Term": "text", **_ESTIMATE, **_NAIVE, "Naive p": "p"},
                ((n, *dict(own[n]).values(), *dict(naive[n]).values()) for n in names),
            ),
        ),
        _rho(model),
        Section(
            title="Granting",
            note=f"{stopped}On the probit scale: a positive one helps an application.",
            wide=False,
            table=table(
                {"Term": "text", **_ESTIMATE},
                ((n, *dict(own[SELECTION + n]).values()) for n in model.selection_design.names),
            ),
        ),
        _profile(model),
    ]


def _rho(model: SelectionModel) -> Section:
    found, rho = model.diagnostics, model.coefficients[RHO]
    ends = [found.rho_interval.lower, found.rho_interval.upper]
    ends = [bound if end is None else end for end, bound in zip(ends, (-1.0, 1.0), strict=True)]
    test = found.rho_test
    figures = [*ends, test.statistic, test.p_value] if model.converged else [None] * 4
    return Section(
        title="Is there selection bias?",
        note=f"{wording.rho_meaning(model)} From and To bound a "
        f"{level_label(found.rho_interval.level)} profile-likelihood interval, a better guide than "
        "the standard error. A small p in the likelihood-ratio test speaks against ρ = 0. The "
        f"log-likelihood is {model.log_likelihood:,.2f}, and with ρ = 0 it is "
        f"{model.naive.log_likelihood:,.2f}.",
        table=table(
            {"Term": "text", "Estimate": "number", "Standard error": "number"}
            | {"From": "number", "To": "number", "Test of ρ = 0": "number", "p": "p"},
            [(RHO if model.spec.rho is None else "rho, held", rho.estimate, rho.se, *figures)],
        ),
    )


def _profile(model: SelectionModel) -> Section:
    profile = model.diagnostics.profile
    top = max(each.log_likelihood for each in profile)
    falls = [each.log_likelihood - top for each in profile]
    line = Along.numbers([each.rho for each in profile]).dotted_line("Fit", falls, theme.colour(0))
    limit = Along.numbers([-1, 1]).line("Limit", [-(CRITICAL**2) / 2] * 2, theme.PAST, "dot")
    shown = [max(min(*falls, -3) - 0.5, -_DEEPEST), 1]
    return Section(
        title="The fit for each ρ",
        note="The best log-likelihood with ρ held, below the highest. The data allows the values "
        "above the dotted line.",
        wide=False,
        chart=theme.chart(
            [limit | {"hoverinfo": "skip"}, line],
            theme.axis("ρ", range=[-1.03, 1.03]),
            theme.axis("Log-likelihood, below the highest", range=shown),
        ),
        table=table(
            {"ρ": "number", "Log-likelihood": "amount", "Below the highest": "amount"},
            ((e.rho, e.log_likelihood, -fall) for e, fall in zip(profile, falls, strict=True)),
        ),
    )


def marginal_effects(model: SelectionModel) -> list[Section]:
    found = model.diagnostics.marginal_effects
    columns: dict[str, ColumnKind] = {"Term": "text", "Change": "text", "Effect, points": "number"}
    columns |= {"Standard error": "number"}
    return [
        Section(
            title="Marginal effects on the PD",
            note=f"The mean change in {wording.pd_name(model)}, in percentage points, over people "
            "like the granted ones but not knowing the decision. For a number it is the slope, so "
            "it holds for small changes. Terms that share a column or are in interactions have "
            f"none. Naive is the {wording.naive_name(model)} on the granted loans alone.",
            table=table(
                {**columns, "Naive effect": "number", "Naive error": "number"},
                (
                    (*row, *naive[2:])
                    for row, naive in zip(_rows(found.pd), _rows(found.naive_pd), strict=True)
                ),
            ),
        ),
        Section(
            title="Marginal effects on granting",
            note="The mean change in the chance of being granted, in percentage points, over all "
            "applicants.",
            table=table(columns, _rows(found.granting)),
        ),
    ]


def _rows(effects: Mapping[str, SelectionEffect]) -> list[tuple[Cell, ...]]:
    return [
        (name, "Per unit" if e.spread else wording.step(e), 100 * e.estimate, per_cent(e.se))
        for name, e in effects.items()
    ]
