"""How well PDs rank and match outcomes."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.results import Accuracy, CalibrationGroup

GROUPS = 10


def accuracy(pd: Floats, defaults: Floats, trials: Floats) -> Accuracy:
    order = np.argsort(pd)
    ranked = pd[order]
    # Rows with equal covariates can differ by rounding, and must still tie.
    starts = np.flatnonzero(np.diff(ranked, prepend=-1) > 1e-12 * ranked)
    failed, at_risk, expected = (
        np.add.reduceat(each[order], starts) for each in (defaults, trials, pd * trials)
    )
    survived = at_risk - failed
    pairs = failed.sum() * survived.sum()
    group = (GROUPS * (np.cumsum(at_risk) - at_risk / 2) / at_risk.sum()).astype(np.int64)
    totals = zip(*(np.bincount(group, each) for each in (at_risk, failed, expected)), strict=True)
    return Accuracy(
        at_risk=round(at_risk.sum()),
        defaults=round(failed.sum()),
        expected_defaults=expected.sum(),
        auc=failed @ (np.cumsum(survived) - survived / 2) / pairs if pairs else None,
        calibration=[
            CalibrationGroup(at_risk=round(n), defaults=round(d), expected=e / n, actual=d / n)
            for n, d, e in totals
            if n
        ],
    )
