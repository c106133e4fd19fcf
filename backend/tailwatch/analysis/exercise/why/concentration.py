"""How much of the exposure lies with a few names and sectors, and with the same ones."""

import numpy as np

from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.exercise.why.loans import Loans
from tailwatch.analysis.exercise.why.results import Concentration, LargeExposure
from tailwatch.engine.arrays import Floats, Ints, sum_by

LARGEST = 20


def concentrations(
    setting: Setting, loans: Loans
) -> tuple[Concentration, dict[str, Concentration]]:
    """The system's, and each bank's."""
    capital = {name: each.figures.cet1 for name, each in setting.balances.items()}
    of_all = sum(capital.values()) if len(capital) == len(loans.banks) else None
    positions = loans.positions
    order = np.argsort(positions.bank.astype(np.int16), kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(positions.bank))[:-1])
    banks = {
        name: _measure(loans, positions.obligor[own], positions.exposure[own], capital.get(name))
        for name, own in zip(loans.banks, parts, strict=True)
    }
    return _measure(loans, np.arange(len(loans.exposure)), loans.exposure, of_all), banks


def most_shared(loans: Loans) -> list[LargeExposure]:
    return _largest(loans, loans.shared, loans.exposure[loans.shared])


def _measure(loans: Loans, obligors: Ints, held: Floats, capital: float | None) -> Concentration:
    count, is_shared = loans.count[obligors], loans.is_shared[obligors]
    share, each = held / (held.sum() or 1.0), held / count
    by_sector = sum_by(loans.sector[obligors], share)

    def over(part: float) -> int | None:
        return None if capital is None else int(count[each > part * capital].sum())

    return Concentration(
        name_hhi=float((share * share / count).sum()),
        sector_hhi=float(np.square(by_sector).sum()),
        largest_sector=loans.sectors[int(by_sector.argmax())],
        largest_sector_share=float(by_sector.max()),
        share_in_totals=float(share[np.isinf(count)].sum()),
        largest=_largest(loans, obligors, each),
        over_tenth_of_capital=over(0.1),
        over_quarter_of_capital=over(0.25),
        shared_borrowers=int(is_shared.sum()),
        shared_exposure=float(held[is_shared].sum()),
    )


def _largest(loans: Loans, obligors: Ints, exposure: Floats) -> list[LargeExposure]:
    least = np.partition(exposure, -LARGEST)[-LARGEST] if len(exposure) > LARGEST else 0.0
    top = np.flatnonzero((exposure >= least) & (exposure > 0))
    top = top[np.argsort(-exposure[top], kind="stable")[:LARGEST]]
    names, positions, found = loans.names(obligors[top]), loans.positions, []
    for at, label, sector in zip(top, names["label"], names["sector"], strict=True):
        own = slice(*np.searchsorted(positions.obligor, [obligors[at], obligors[at] + 1]))
        lenders = positions.bank[own][np.argsort(-positions.exposure[own], kind="stable")]
        banks = [loans.banks[each] for each in lenders]
        found.append(LargeExposure(label=label, sector=sector, exposure=exposure[at], banks=banks))
    return found
