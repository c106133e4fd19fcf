"""A made-up quarterly panel of business loans, whose true model is known.

The coefficients and variances are those of Tables 2 (model 1) and 3 in Carling, Rönnegård and
Roszbach (2004). The firms and the economy are invented, to resemble the averages in its Table 1.
"""

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard import HazardSpec
from tailwatch.models.history_data import HistoryData
from tailwatch.series import Frequency, Series, format_period, parse_period

PAPER_ROWS, QUARTERS, FIRST_QUARTER = 950_693, 25, "1994Q2"
INDUSTRIES = {
    "Public sector": (0.133, 0.289),
    "Wholesale": (0.127, 0.228),
    "Retail": (0.194, 0.292),
    "Transport": (0.235, 0.217),
    "Manufacturing": (0.078, 0.111),
    "Construction": (0.149, 0.213),
    "Property and finance": (0.084, 0.411),
}
"""Each one's share of the loans, and the variance of its effects."""
_CREDIT = {"long": (0.23, 0.0), "mixed": (0.35, -0.295), "short": (0.42, 0.514)}
_ACCOUNTS = {
    "absent in part": (0.01, 0.0),
    "complete": (0.93, -2.624),
    "earlier": (0.02, 0.596),
    "later": (0.02, -4.756),
    "never": (0.02, -2.662),
}
_AGES = {"1 to 2": 0.232, "2 to 3": 0.327, "3 to 4": 0.464, "4 to 5": 0.478, "from 5": 0.172}
_BANDS = "bands(loan_age, 1, 2, 3, 4, 5)"
_SLOPES = {
    "bank_a": -0.041,
    "fill(log(sales), 0)": -0.033,
    "missing(sales)": 0.764,
    "clip(earnings / assets, -2, 2)": -0.208,
    "clip(inventory_share, 0, 0.5)": 0.546,
    "clip(debt / assets, 0, 2)": 0.896,
    "remark": 0.960,
    "tax_remark": 0.824,
}
TRUTH = {
    "Intercept": -4.291,
    **_SLOPES,
    **{f"credit[T.{name}]": beta for name, (_, beta) in _CREDIT.items() if beta},
    **{f"accounts[T.{name}]": beta for name, (_, beta) in _ACCOUNTS.items() if beta},
    **{f"{_BANDS}[T.{name}]": beta for name, beta in _AGES.items()},
    "output_gap.l1": -0.170,
    "yield_curve.l1": -0.216,
    **{f"variance[{name}]": variance for name, (_, variance) in INDUSTRIES.items()},
}
SPEC = HazardSpec.model_validate(
    {
        "formula": "default ~ " + " + ".join([*_SLOPES, "credit", "accounts", _BANDS]),
        "period": "quarter",
        "segment": "industry",
        "loan": "loan",
        "age": "age",
        "age_unit": "periods",
        "macro": ["output_gap", "yield_curve"],
    }
)
_REPAID_EACH_QUARTER = 0.03


def loan_history(rows: int = PAPER_ROWS, seed: int = 2004) -> HistoryData:
    """`SPEC` fits it. Below some 300,000 rows a rare category may have no default."""
    rng = np.random.default_rng(seed)
    ordinals = parse_period(Frequency.QUARTERLY, FIRST_QUARTER) + np.arange(-1, QUARTERS)
    time = np.arange(QUARTERS + 1)
    gap = -7.5 + 6.5 * time / QUARTERS + 0.8 * np.sin(time / 2)
    curve = 1.25 + np.cos(time / 2.7)
    macro = TRUTH["output_gap.l1"] * gap + TRUTH["yield_curve.l1"] * curve
    sigma = np.sqrt([variance for _, variance in INDUSTRIES.values()])
    sizes = np.diff(np.arange(QUARTERS + 1) * rows // QUARTERS)

    book = _new_loans(rng, sizes[0], 0).with_columns(age=rng.integers(0, 24, sizes[0]))
    issued, quarters = book.height, []
    for t, size in enumerate(sizes):
        book = pl.concat([book, _new_loans(rng, max(size - book.height, 0), issued)]).head(size)
        issued += int(size)
        duration = np.array([0, *_AGES.values()])[np.minimum(book["age"].to_numpy() // 4, 5)]
        effect = (sigma * rng.standard_normal(len(sigma)))[book["segment"].to_numpy()]
        index = book["index"].to_numpy() + duration + macro[t] + effect
        default = rng.standard_exponential(size) < np.exp(index)
        quarter = pl.lit(format_period(Frequency.QUARTERLY, ordinals[t + 1]))
        quarters.append(
            book.drop("index", "segment").with_columns(quarter=quarter, default=default)
        )
        stays = ~default & (rng.random(size) > _REPAID_EACH_QUARTER)
        book = book.filter(stays).with_columns(pl.col("age") + 1)
    series = {
        name: Series(name, Frequency.QUARTERLY, ordinals, values, unit="per cent")
        for name, values in (("output_gap", gap), ("yield_curve", curve))
    }
    return HistoryData(pl.concat(quarters, rechunk=True), series)


def _new_loans(rng: np.random.Generator, size: int, first_id: int) -> pl.DataFrame:
    def draw(levels: dict[str, tuple[float, float]]) -> tuple[pl.Series, np.ndarray, Floats]:
        shares, values = np.array(list(levels.values())).T
        codes = rng.choice(len(shares), size, p=shares)
        return pl.Series(list(levels)).gather(codes), codes, values[codes]

    industry, segment, _ = draw(INDUSTRIES)
    (credit, _, by_credit), (accounts, _, by_accounts) = draw(_CREDIT), draw(_ACCOUNTS)
    bank_a, no_sales, remark, tax_remark = rng.random((4, size)) < [[0.61], [0.02], [0.02], [0.01]]
    log_sales, assets = rng.normal(15, 1.8, size), np.exp(rng.normal(15, 1.5, size))
    earnings, inventory = 0.06 + 0.25 * rng.standard_t(3, size), rng.exponential(0.1, size)
    debt = rng.gamma(5.5, 0.133, size)
    terms = [bank_a, log_sales * ~no_sales, no_sales, earnings.clip(-2, 2)]
    terms += [inventory.clip(0, 0.5), debt.clip(0, 2), remark, tax_remark]
    index = TRUTH["Intercept"] + by_credit + by_accounts + list(_SLOPES.values()) @ np.array(terms)
    return pl.DataFrame(
        {
            "loan": first_id + np.arange(size),
            "industry": industry,
            "age": np.zeros(size, np.int64),
            "bank_a": bank_a,
            "credit": credit,
            "accounts": accounts,
            "sales": pl.Series(np.where(no_sales, np.nan, np.exp(log_sales)), nan_to_null=True),
            "assets": assets,
            "earnings": earnings * assets,
            "debt": debt * assets,
            "inventory_share": inventory,
            "remark": remark,
            "tax_remark": tax_remark,
            "segment": segment,
            "index": index,
        }
    )
