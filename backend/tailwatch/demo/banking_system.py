"""A made-up corporate loan market, calibrated to Carling, Rönnegård and Roszbach (2004)."""

import math

import numpy as np
import polars as pl

from tailwatch.intake.portfolio import RatingScale

NAME = "Demo banking system"
INDUSTRIES = {
    # The paper's share of borrowers, its Table 3 variance, and our guess at the relative loan size.
    "Public and subsidised": (0.133, 0.289, 0.8),
    "Wholesale": (0.127, 0.228, 0.9),
    "Retail": (0.194, 0.292, 0.4),
    "Transport and communication": (0.235, 0.217, 0.7),
    "Manufacturing": (0.078, 0.111, 2.5),
    "Construction and forestry": (0.149, 0.213, 0.7),
    "Real estate and finance": (0.084, 0.411, 4.0),
}
ASSET_CORRELATIONS = {
    name: round(variance / (variance + math.pi**2 / 6), 3)
    for name, (_, variance, _) in INDUSTRIES.items()
}
QUARTERLY_DEFAULT_RATE = 0.00641
"""The mean of the 25 quarters in the paper's Table 4."""
MEAN_PD = 1 - (1 - QUARTERLY_DEFAULT_RATE) ** 4
BANKS = {
    # Market share, a tilt in credit quality, and the industry that the bank favours.
    "Demo Bank Nord": (0.34, -0.15, "Manufacturing"),
    "Demo Bank Syd": (0.27, 0.0, "Retail"),
    "Demo Bank Väst": (0.21, 0.05, "Transport and communication"),
    "Demo Fastighetsbank": (0.10, 0.1, "Real estate and finance"),
    "Demo Sparbank": (0.08, 0.4, "Construction and forestry"),
}
RATING_SCALE = RatingScale(
    grades={
        f"R{grade}": pd
        for grade, pd in enumerate(
            [0.0005, 0.0012, 0.003, 0.007, 0.015, 0.035, 0.08, 0.18], start=1
        )
    }
)
REGIONS = ("Stockholm", "West", "South", "Central", "North")
BORROWERS = 30_000
SECOND_BANK_SHARE = 0.15


def generate_loans(seed: int = 2004) -> pl.DataFrame:
    """In SEK million. Some borrowers have a loan at a second bank."""
    rng = np.random.default_rng(seed)
    shares, _, relative_size = np.array(list(INDUSTRIES.values())).T
    industry = rng.choice(len(shares), BORROWERS, p=shares)
    names, bank_names = np.array(list(INDUSTRIES)), np.array(list(BANKS))
    market, tilt, favoured = (np.array(column) for column in zip(*BANKS.values(), strict=True))
    appeal = market * np.where(favoured == names[industry][:, None], 3.0, 1.0)
    choices = np.argsort(-(np.log(appeal) + rng.gumbel(size=appeal.shape)), axis=1)

    size = rng.normal(size=BORROWERS)
    grade = _grades(1.1 * rng.normal(size=BORROWERS) - 0.25 * size + tilt[choices[:, 0]])
    twice = np.flatnonzero(rng.random(BORROWERS) < SECOND_BANK_SHARE)
    borrower = np.concatenate([np.arange(BORROWERS), twice])
    amount = relative_size[industry[borrower]] * np.exp(1.8 + 1.4 * size[borrower])
    secured = names[industry[borrower]] == "Real estate and finance"
    return pl.DataFrame(
        {
            "id": [f"L{number:05}" for number in range(1, len(borrower) + 1)],
            "borrower": [f"Demo firm {number + 1}" for number in borrower],
            "bank": bank_names[np.concatenate([choices[:, 0], choices[twice, 1]])],
            "sector": names[industry[borrower]],
            "rating": np.array(list(RATING_SCALE.grades))[grade[borrower]],
            "exposure": np.round(amount * rng.uniform(0.5, 1.0, len(borrower)), 3),
            "pd": np.array(list(RATING_SCALE.grades.values()))[grade[borrower]],
            "lgd": np.where(secured, 0.3, 0.45),
            "maturity": rng.integers(1, 8, len(borrower)).astype(float),
            "region": rng.choice(REGIONS, BORROWERS, p=[0.3, 0.22, 0.2, 0.18, 0.1])[borrower],
        }
    )


def _grades(risk: np.ndarray) -> np.ndarray:
    """The nearest grade to each log PD, with the level set so that the mean PD is the paper's."""
    pds = np.array(list(RATING_SCALE.grades.values()))
    bounds = np.log(pds[:-1] * pds[1:]) / 2
    graded = [np.searchsorted(bounds, risk + level) for level in np.arange(-5, -3.5, 0.01)]
    return np.asarray(min(graded, key=lambda grades: abs(pds[grades].mean() - MEAN_PD)))
