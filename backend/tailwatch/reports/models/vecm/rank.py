"""The evidence on how many long-run relations there are, and on which variables wander."""

import numpy as np

from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.inference.rank import RankTest, critical_values, p_values, rank_found
from tailwatch.models.vecm.inference.unit_roots import LEAST_PERIODS, Verdict
from tailwatch.models.vecm.spec import Deterministic
from tailwatch.reports.sections import Cell, ColumnKind, Section, table

CASES: dict[Deterministic, str] = {
    "none": "no constant",
    "restricted-constant": "a constant in the relations only",
    "constant": "an unrestricted constant",
    "restricted-trend": "a constant, and a trend in the relations only",
    "trend": "an unrestricted constant and trend",
}
VERDICTS: dict[Verdict, str] = {
    "stationary": "Stationary",
    "trend-stationary": "Stationary around a trend",
    "unit-root": "Wanders: one unit root",
    "two-unit-roots": "Its changes wander too",
    "unclear": "The tests do not settle it",
}


def rank(model: VecmModel) -> list[Section]:
    return [
        _test(model, "trace", "Trace test", model.trace),
        _test(model, "maximum", "Maximum-eigenvalue test", model.max_eigenvalue),
        *_unit_roots(model),
    ]


def _test(model: VecmModel, test: RankTest, title: str, statistics: list[float]) -> Section:
    case, size = model.spec.deterministic, len(statistics)
    # Reinsel and Ahn's factor, with the lags that are really there.
    shrunk = np.array(statistics) * (1 - size * (len(model.spec.lags) + 1) / model.observations)
    p, corrected = (p_values(case, test, np.array(each)).tolist() for each in (statistics, shrunk))
    nulls = ["None", *(f"At most {number}" for number in range(1, size))]
    critical = critical_values(case, test, size).tolist()
    columns: dict[str, ColumnKind] = {"Relations": "text", "Statistic": "number"}
    columns |= {"5% limit": "amount", "p": "p", "p, small sample": "p"}
    return Section(
        title=title,
        note=f"It finds {rank_found(p)}: the first row whose p is 0.05 or more. Corrected for the "
        f"size of the sample, {rank_found(corrected)}. With {CASES[case]}.",
        wide=False,
        table=table(columns, zip(nulls, statistics, critical, p, corrected, strict=True)),
    )


def _unit_roots(model: VecmModel) -> list[Section]:
    verdicts: list[tuple[Cell, ...]] = []
    details = []
    for name in model.spec.names:
        if not (found := model.unit_roots.get(name)):
            words = f"Not tested: it needs {LEAST_PERIODS} periods in a row that vary"
            verdicts.append((name, words, None))
            continue
        span = f"{found.span.first} to {found.span.last}"
        verdicts.append((name, VERDICTS[found.verdict], span))
        for form, pair in (
            ("Level", found.level),
            ("Level, with a trend", found.level_with_trend),
            ("Change", found.difference),
        ):
            figures = (*pair.adf.model_dump().values(), *pair.kpss.model_dump().values())
            details.append((name, form, *figures))
    columns: dict[str, ColumnKind] = {"Variable": "text", "Taken as": "text"}
    for test in "ADF", "KPSS":
        columns |= {test: "number", f"{test}, lags": "count", f"{test}, p": "p"}
    sections = [
        Section(
            title="Which variables wander",
            note="The model is made for variables with one unit root. A stationary one is a "
            "relation by itself, and adds one to the rank.",
            table=table({"Variable": "text", "Verdict": "text", "Tested on": "text"}, verdicts),
        ),
        Section(
            title="Unit-root tests",
            note="A small p speaks against a unit root in the ADF test, and for one in KPSS.",
            table=table(columns, details),
        ),
    ]
    return sections if details else sections[:1]
