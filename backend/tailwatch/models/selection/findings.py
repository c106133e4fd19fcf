"""Sets what the lender rewards against what raises risk, term by term."""

from collections.abc import Mapping
from typing import get_args

from scipy import special

from tailwatch.models.formulas import Design
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.selection.marginal_effects import separable
from tailwatch.models.selection.results import SelectionFinding, Verdict
from tailwatch.models.selection.spec import SELECTION
from tailwatch.models.timeseries.results import SIGNIFICANCE

CRITICAL = float(-special.ndtri(SIGNIFICANCE / 2))


def findings(
    selection: Design, outcome: Design, coefficients: Mapping[str, Estimate], risk_sign: int
) -> list[SelectionFinding]:
    """The worst first. `risk_sign` is that of an outcome coefficient which raises risk."""

    def z(name: str, sign: int) -> float | None:
        each = coefficients[name]
        return sign * each.estimate / each.se if each.se else None

    found = []
    for term in dict.fromkeys((*selection.names, *outcome.names)):
        owners = [each for each in (selection, outcome) if term in each.names]
        parts = owners[0].columns[owners[0].names.index(term)]
        if not parts:
            continue
        granting = z(SELECTION + term, 1) if term in selection.names else None
        risk = z(term, risk_sign) if term in outcome.names else None
        factor = owners[0].factors[parts[0].factor]
        readers = [e for e in (selection, outcome) if set(factor.node.columns) & set(e.inputs)]
        is_plain = (
            len(readers) == len(owners)
            and (parts[0].level is None or parts[0].against_reference)
            and all(parts[0].factor in separable(each) for each in owners)
            # A level must be measured against the same reference in both.
            and len({(e.factors[parts[0].factor].levels or ("",))[0] for e in owners}) == 1
        )
        verdict = _verdict(granting, risk) if is_plain else "not-comparable"
        found.append(SelectionFinding(term=term, verdict=verdict, granting_z=granting, risk_z=risk))
    order = get_args(Verdict)
    return sorted(found, key=lambda each: (order.index(each.verdict), -abs(each.risk_z or 0)))


def _verdict(granting: float | None, risk: float | None) -> Verdict:
    if granting is None or risk is None:
        return "outcome-only" if granting is None else "selection-only"
    if abs(risk) < CRITICAL:
        return "no-evidence" if abs(granting) < CRITICAL else "used-without-effect"
    if abs(granting) < CRITICAL:
        return "ignored-but-matters"
    if granting * risk < 0:
        return "consistent"
    return "rewarded-but-risky" if risk > 0 else "penalised-but-safe"
