"""The long-run relations as the sample grows."""

from scipy import special

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.models.timeseries.results import SIGNIFICANCE
from tailwatch.models.vecm.inference.stability import VecmStability
from tailwatch.reports.sections import ColumnKind, Section, table

BAND = 1.96


def stability_sections(found: VecmStability) -> list[Section]:
    along = Along.periods(found.frequency, [each.last for each in found.fits])
    return [*([_beta(found, along)] if found.fits[0].beta else []), _tests(found, along)]


def _beta(found: VecmStability, along: Along) -> Section:
    fits, colour, panels = found.fits, theme.colour(0), []
    several = any(key.startswith("relation2:") for key in fits[-1].beta)
    rows = []
    for key, final in fits[-1].beta.items():
        relation, _, term = key.partition(":")
        name = f"{term}, in relation {relation.removeprefix('relation')}" if several else term
        low, high = ([each.beta[key] + z * each.se[key] for each in fits] for z in (-BAND, BAND))
        traces = [
            along.band(low, high, colour),
            along.line("Fitted up to then", [each.beta[key] for each in fits], colour),
            along.line("Whole sample", [final] * len(fits), theme.MUTED, "dot"),
        ]
        panels.append((f"β of {name}", traces))
        rows += [(name, each.last, each.beta[key], each.se[key]) for each in fits]
    columns: dict[str, ColumnKind] = {"Variable": "text", "Fitted up to": "text"}
    columns |= {"Estimate": "number", "Standard error": "number"}
    return Section(
        title="The long run as the sample grows",
        note=f"{_verdict(found)} The bands are 95% intervals.",
        chart=small_multiples(panels),
        table=table(columns, rows),
    )


def _verdict(found: VecmStability) -> str:
    shorter = found.fits[:-1]
    against = [e.last for e in shorter if (t := e.same_relations) and t.p_value < SIGNIFICANCE]
    if not shorter:
        return "The sample is too short to be cut."
    if not against:
        return f"None of {len(shorter)} shorter samples rejects the whole sample's β at 5%."
    return (
        f"The whole sample's β is rejected at 5% in {len(against)} of {len(shorter)} shorter "
        f"samples, the last of which ends in {against[-1]}."
    )


def _tests(found: VecmStability, along: Along) -> Section:
    ratios = {
        f"Against {f'at most {rank}' if rank else 'none'}": [
            each.trace[rank] / critical for each in found.fits
        ]
        for rank, critical in enumerate(found.trace_critical)
    }
    limit = along.line("5% limit", [1] * len(found.fits), theme.INK, "dash")
    lines = [along.line(n, each, theme.colour(at)) for at, (n, each) in enumerate(ratios.items())]
    panels: list[tuple[str, list[Part]]] = [
        ("Trace tests of the number of relations", [*lines, limit])
    ]
    if tests := [each.same_relations for each in found.fits if each.same_relations]:
        name, critical = (
            "Against the same β",
            special.chdtri(tests[0].degrees_of_freedom, SIGNIFICANCE),
        )
        ratios[name] = [each.statistic / critical for each in tests]
        panels.append(
            ("Test of the whole sample's β", [along.line(name, ratios[name], theme.INK), limit])
        )
    ranks = [each.rank_found for each in found.fits]
    return Section(
        title="The tests as the sample grows",
        note=f"The trace test finds the whole sample's rank, {ranks[-1]}, in "
        f"{ranks.count(ranks[-1])} of {len(ranks)} samples. Each statistic is shown over its 5% "
        "limit, so above 1 rejects. Of so many tests, some will reject by chance.",
        chart=small_multiples(panels, from_zero=True),
        table=table(
            [("Fitted up to", "text"), *((name, "amount") for name in ratios)],
            zip(along.labels, *ratios.values(), strict=True),
        ),
    )
