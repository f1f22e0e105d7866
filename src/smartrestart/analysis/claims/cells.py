"""Picking the cGA trials that a claim is about."""

from collections.abc import Iterator

import pandas as pd

from smartrestart.analysis.data import pooled, select, variance_label


def by_noise(trials: pd.DataFrame, problem: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """From the least noise to the most."""
    for variance, rows in pooled(trials, problem).groupby("noise_variance"):
        yield f"σ² = {variance_label(variance, rows.n.iloc[0])}", rows


def by_size(rows: pd.DataFrame) -> dict[float, pd.DataFrame]:
    """The static runs, from the smallest population to the largest."""
    return dict(iter(select(rows, strategy="static").groupby("population_size")))


def static_at(rows: pd.DataFrame, size: float) -> pd.DataFrame:
    return select(rows, strategy="static", population_size=size)
