"""Firms' PDs to series, and the count of firms behind them."""

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import counted
from tailwatch.models.merton.spec import MertonSpec, Statistic
from tailwatch.series import Frequency, Series

MOST_GROUPS = 50
METHOD = "Merton model, not Moody's EDF"
STATISTIC_WORDS: dict[Statistic, str] = {
    "median": "Median",
    "mean": "Mean",
    "debt-weighted": "Debt-weighted mean",
}


def members(rows: pl.DataFrame, spec: MertonSpec, notices: list[str]) -> pl.DataFrame:
    """Each firm's last solved row in each period."""
    solved = rows.filter(pl.col("problem").is_null()).sort("order", "row")
    kept = solved.unique(["firm", "ordinal"], keep="last", maintain_order=True)
    if earlier := solved.height - kept.height:
        notices.append(
            "A firm counts once in a period, by its last solved row, so the series do not use "
            f"{counted(earlier, 'earlier row')}."
        )
    if spec.balanced:
        firms = kept["firm"].n_unique()
        kept = kept.filter(pl.len().over("firm") == kept["ordinal"].n_unique())
        if kept.is_empty():
            cause = "No firm has a PD in every period, so the series cannot be held to such firms."
            raise InputError(Problem(cause=cause, option="balanced"))
        notices.append(
            f"The series hold the {kept['firm'].n_unique():,} of {firms:,} firms that have a PD in "
            "every period. That leaves out those that failed, which tends to lower the PD."
        )
    if spec.columns.group and (lacking := kept["group"].null_count()):
        notices.append(f"Rows without a group count only among all firms: {lacking:,}.")
    return kept


def by_group(kept: pl.DataFrame) -> dict[str | None, pl.DataFrame]:
    """All firms come first, as None."""
    grouped = kept.drop_nulls("group")
    if (count := grouped["group"].n_unique()) > MOST_GROUPS:
        cause = f"There are {count:,} groups; choose a column with at most {MOST_GROUPS}."
        raise InputError(Problem(cause=cause, option="columns.group"))
    parts = {str(key[0]): part for key, part in grouped.partition_by("group", as_dict=True).items()}
    return {None: kept, **{name: parts[name] for name in sorted(parts)}}


def aggregate(
    kept: pl.DataFrame, group: str | None, spec: MertonSpec, frequency: Frequency
) -> dict[Statistic, Series]:
    """Without a series that would have no value."""
    pd, debt = pl.col("pd_percent").clip(spec.floor_percent), pl.col("debt")
    weighted = ((pd * debt).sum() / debt.sum()).alias("debt-weighted")
    table = kept.group_by("ordinal").agg(weighted, median=pd.median(), mean=pd.mean())
    table = table.sort("ordinal")
    # These say what the series is. If one changes, the library doubts that it is the same series.
    labels = {
        "Method": METHOD,
        "Barrier": spec.barrier_words,
        "Horizon": spec.horizon_words.capitalize(),
        "Firms": "Those in every period" if spec.balanced else "All in each period",
        "Floor": f"{spec.floor_percent:g}%" if spec.floor_percent else "None",
        **({"Group": group} if group else {}),
    }
    made = {
        statistic: Series(
            ", ".join(filter(None, [spec.name, statistic, group])),
            frequency,
            table["ordinal"].to_numpy(),
            table[statistic].to_numpy(),
            title=f"{STATISTIC_WORDS[statistic]} Merton PD over {spec.horizon_words}, "
            f"{group or 'all firms'} (not Moody's EDF)",
            unit="per cent per year" if spec.horizon == 1 else f"per cent in {spec.horizon_words}",
            source=METHOD,
            labels=labels,
        )
        for statistic in spec.statistics
    }
    return {statistic: series for statistic, series in made.items() if series.observations}


def coverage(kept: pl.DataFrame) -> pl.DataFrame:
    """For each period that has firms, the fields of `MertonPeriod`."""
    stayed = pl.col("step").diff().over("firm") == 1  # The rows are in time order.
    counts = (
        kept.with_columns(step=pl.col("ordinal").rank("dense"))
        .with_columns(stayed=stayed)
        .group_by("ordinal", "period")
        .agg(
            pl.col("stayed").sum(),
            firms=pl.len(),
            middle=pl.col("distance_to_default").median(),
        )
        .sort("ordinal")
    )
    firms, middle = pl.col("firms"), pl.col("middle")
    return counts.select(
        "period",
        firms,
        entered=pl.when(firms.shift().is_null()).then(0).otherwise(firms - pl.col("stayed")),
        left=(firms.shift() - pl.col("stayed")).fill_null(0),
        median_distance=pl.when(middle.is_finite()).then(middle),
    )
