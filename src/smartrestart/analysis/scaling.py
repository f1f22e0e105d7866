"""Theorems 4 to 9: runtimes over the order of growth that each one claims."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy import log

from smartrestart.analysis import statistics
from smartrestart.analysis.data import MissingData, select
from smartrestart.analysis.statistics import Estimate

_ORDERS: dict[str, Callable[[Any], Any]] = {  # of a table with n, noise_variance, population_size
    "μ √n": lambda t: t.population_size * np.sqrt(t.n),
    "μ n": lambda t: t.population_size * t.n,
    "n ln n": lambda t: t.n * log(t.n),
    "n ln² n": lambda t: t.n * log(t.n) ** 2,
    "n² ln n": lambda t: t.n**2 * log(t.n),
    "n² ln² n": lambda t: (t.n * log(t.n)) ** 2,
    "h σ⁴ n ln² n": lambda t: log(log(t.n)) * t.noise_variance**2 * t.n * log(t.n) ** 2,
    "h σ⁴ n ln³ n": lambda t: log(log(t.n)) * t.noise_variance**2 * t.n * log(t.n) ** 3,
}


class Series(NamedTuple):
    theorem: int
    variant: str
    method: str
    order: str
    statistic: str = "mean"  # the median where the theorem holds with probability 1 - o(1)

    @property
    def axis(self) -> str:
        return "noise_variance" if self.variant == "noisy_by_variance" else "n"


def _series() -> list[Series]:
    series = []
    for variant in ("cga_onemax", "cga_jump", "umda_onemax"):
        series += [
            Series(4, variant, "static", "μ √n", "median" if variant == "cga_jump" else "mean"),
            Series(5, variant, "b = 1/ln n", "n ln n"),
            Series(5, variant, "b = 1", "n ln² n"),
        ]
    for variant in ("umda_leadingones", "umda_dlb"):
        series += [
            Series(6, variant, "static", "μ n", "median" if variant == "umda_dlb" else "mean"),
            Series(7, variant, "b = 1/ln n", "n² ln n"),
            Series(7, variant, "b = 1", "n² ln² n"),
        ]
    for variant in ("noisy_by_n", "noisy_by_variance"):
        series += [
            Series(8, variant, "static", "h σ⁴ n ln² n", "median"),
            Series(9, variant, "b = 1/ln ln n", "h σ⁴ n ln² n"),
            Series(9, variant, "b = 1", "h σ⁴ n ln³ n"),
        ]
    return series


SERIES = _series()
TITLES = {
    "cga_onemax": "cGA on OneMax",
    "cga_jump": "cGA on Jump",
    "umda_onemax": "UMDA on OneMax",
    "umda_leadingones": "UMDA on LeadingOnes",
    "umda_dlb": "UMDA on DLB",
    "noisy_by_n": "cGA on noisy OneMax, by n",
    "noisy_by_variance": "cGA on noisy OneMax, by σ²",
}


def points(trials: pd.DataFrame, series: Series) -> pd.DataFrame:
    rows = select(trials, experiment="scaling", variant=series.variant, method=series.method)
    table = []
    for x, runs in rows.groupby(series.axis):
        by_mean, order = series.statistic == "mean", _ORDERS[series.order](runs).iloc[0]
        estimate = (statistics.mean if by_mean else statistics.median)(runs)
        capped = runs.censored.any() if by_mean else statistics.is_lower_bound(runs)
        low, high = estimate.over(order).interval(0.05)
        table.append((x, estimate.value, estimate.value / order, low, high, bool(capped)))
    return pd.DataFrame(table, columns=["x", "runtime", "normalised", "low", "high", "capped"])


def fitted_exponent(table: pd.DataFrame, column: str) -> Estimate:
    if table.capped.any() or len(table) < 4 or not np.isfinite(table[column]).all():
        raise MissingData("a fit needs four points or more, none of them capped")
    return statistics.exponent(table.x, table[column])
