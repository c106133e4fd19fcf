"""A book's alike rows as a few groups with the same expected loss."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.links import Link
from tailwatch.engine.own_terms import OwnTerms
from tailwatch.models.binding import Binding

INDEX_STEP = {Link.LOGIT: 0.5, Link.CLOGLOG: 0.5, Link.PROBIT: 0.2}
FINE_INDEX_STEP, SLOPE_STEP, LGD_STEP = 0.02, 0.005, 0.1


@dataclass(frozen=True, eq=False)
class Groups:
    intercept: Floats
    slope: Floats
    segment: Ints
    loss: Floats
    lgd: Floats
    own: OwnTerms | None
    """Its last error is no parameter's: it stands for how a group's members differ in theirs."""
    certain: float
    """What has defaulted already."""


def grouped(binding: Binding, bank: int | None) -> Groups:
    """Each bin of intercepts becomes two points that keep its first three moments."""
    obligors, positions = binding.book.obligors, binding.book.positions
    held = positions.loss > 0 if bank is None else (positions.loss > 0) & (positions.bank == bank)
    index = obligors.intercept[positions.obligor]
    certain = float(positions.loss[held & (index == np.inf)].sum())
    held &= np.isfinite(index)
    who, loss, index = positions.obligor[held], positions.loss[held], index[held]
    slope, lgd = obligors.slope[who], loss / positions.exposure[held]
    if not len(who):
        return Groups(index, slope, who, loss, lgd, None, certain)
    keys = {
        "segment": obligors.segment[who],
        "index": np.floor(
            index / (FINE_INDEX_STEP if np.ptp(slope) else INDEX_STEP[obligors.link])
        ),
        "slope": np.floor(slope / SLOPE_STEP),
    }
    if obligors.own:
        keys["profile"] = obligors.own.profile[who]
    if binding.severity:
        keys["lgd"] = np.floor(lgd / LGD_STEP)
    leader = pl.DataFrame(keys).with_row_index("row").select(pl.col("row").min().over(list(keys)))
    leaders = leader.to_series().to_numpy()
    leads = leaders == np.arange(len(who))
    bin_of = (np.cumsum(leads) - 1)[leaders]
    total = sum_by(bin_of, loss)

    def mean(values: Floats) -> Floats:
        return sum_by(bin_of, loss * values) / total

    centre = mean(index)
    apart = index - centre[bin_of]
    spread = np.sqrt(mean(apart * apart))
    split = spread > 1e-4
    skew = np.where(split, mean(apart * apart * apart) / np.maximum(spread, 1e-4) ** 3 / 2, 0.0)
    reach = np.sqrt(1 + skew**2)
    upper = np.where(split, (1 - skew / reach) / 2, 0.0)
    points = [centre + split * spread * (skew - reach), (centre + spread * (skew + reach))[split]]
    source = np.concatenate([np.arange(len(total)), np.flatnonzero(split)])
    own = None
    if terms := obligors.own:
        columns = [terms.loadings[who, at] for at in range(terms.errors)]
        means = [mean(each) for each in columns]
        if columns:
            left = sum(mean(each**2) - m**2 for each, m in zip(columns, means, strict=True))
            means.append(np.sqrt(np.maximum(left, 0.0)))
        loadings = np.array(means).reshape(len(means), len(total)).T
        own = OwnTerms(terms.profile[who[leads]], terms.offset, loadings, terms.profile_loadings)
    return Groups(
        intercept=np.concatenate(points),
        slope=mean(slope)[source],
        segment=obligors.segment[who[leads]][source],
        loss=np.concatenate([total * (1 - upper), (total * upper)[split]]),
        lgd=mean(lgd)[source],
        own=own.take(source) if own else None,
        certain=certain,
    )
