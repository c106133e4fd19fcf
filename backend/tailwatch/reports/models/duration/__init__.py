"""A duration model's page, and that of its expected profit."""

from tailwatch.reports.models.duration import comparison, estimates, overview, profit
from tailwatch.reports.models.pages import Pages

PAGES = Pages(
    lambda model: (
        overview.key_figures(model),
        {
            "Estimates": lambda: [comparison.exits(model), *estimates.sections(model)],
            "Compare laws": lambda: comparison.sections(model),
        },
    ),
    ["Estimates"],
    {"profit": lambda _, result: profit.report(result)},
)
