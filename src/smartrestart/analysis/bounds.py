"""The bounds of Theorems 1 to 3, and Assumption (L) estimated from static runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product, takewhile
from typing import Any

import numpy as np
import pandas as pd

from smartrestart.analysis import statistics
from smartrestart.analysis.data import MissingData, distinct
from smartrestart.analysis.statistics import Estimate
from smartrestart.restarts.smart import smart_restart_stages
from smartrestart.restarts.stage import growing_sizes

FITTING_SHARE = 0.3  # of the trials chooses mu~ and T; the others alone estimate p
HEADROOM = 1.25  # of T over the slowest fitting trial
SETTING = ["problem", "n", "k", "noise_variance", "algorithm", "margins"]


def smart_bound(
    size: float, time: float, p: float, b: float, update: float, *, introduction: bool = False
) -> float:
    """Theorems 1 and 3 for mu~ = `size` and T = `time`; infinite where they say nothing."""
    failure = 1 - p
    if failure * update**2 >= 1:
        return math.inf
    wasted = update**2 / (update**2 - 1) + failure * update**2 / (1 - failure * update**2)
    final = size * time if introduction else max(size * time, time**2 / b)
    return wasted * max(b * size**2, time**2 / b) + p * update / (1 - failure * update) * final


def parallel_bound(size: float, time: float, p: float) -> float:
    """Section 2.1.3."""
    return 6 * size * time * (math.log2(size * time) + 3) if p >= 3 / 4 else math.inf


def synthetic_runtime(size: float, time: float, p: float, b: float, update: float) -> float:
    """Exact expected runtime of our own stages on the slowest algorithm that (L) allows.

    From population size `size` on it succeeds with probability p, after exactly mu T evaluations.
    """
    expected, still_running = 0.0, 1.0
    for stage in islice(smart_restart_stages(b, update), 300):
        needed, budget = stage.population_size * time, stage.budget or 0
        chance = p if stage.population_size >= size and budget >= needed else 0
        expected += still_running * (chance * needed + (1 - chance) * budget)
        still_running *= 1 - chance
    return expected


def synthetic_grid() -> pd.DataFrame:
    times = sorted({*np.round(np.geomspace(16, 2048, 57)), *(2.0**i + 1 for i in range(4, 11))})
    grid = product((2, 100), times, (1, 0.95, 0.9), (0.25, 1, 16), (2, 3))
    return pd.DataFrame(
        [
            (*at, synthetic_runtime(*at), smart_bound(*at), smart_bound(*at, introduction=True))
            for at in grid
        ],
        columns=["size", "time", "p", "b", "update", "runtime", "theorem", "introduction"],
    )


@dataclass(frozen=True)
class Assumption:
    size: float  # mu~
    time: float  # T
    largest: float  # mu+, where the data end
    p: Estimate
    cut_short: bool  # some trials were capped before μT, and count as failures

    @property
    def safe_p(self) -> float:
        return self.p.interval(0.05)[0]

    def covered_stages(self, b: float, update: float) -> int:
        """|L| of Theorem 3: stages that have both the size and the budget, up to mu+."""
        sizes = takewhile(lambda size: size <= self.largest, growing_sizes(update))
        return sum(size >= max(self.size, self.time / b) for size in sizes)


def fit_assumption(static: pd.DataFrame) -> Assumption:
    """The (mu~, T) of least product that the fitting trials meet, on three sizes or more."""
    fitting = static.trial < math.ceil(FITTING_SHARE * (static.trial.max() + 1))
    sizes = sorted(static.population_size.unique())
    if len(sizes) < 3 or fitting.all():
        raise MissingData("too few static runs to estimate Assumption (L)")
    pace = static.evaluations / static.population_size
    candidates = []
    for size in sizes[:-2]:
        rows = fitting & (static.population_size >= size)
        time = HEADROOM * pace[rows].max()
        candidates.append(((~static.success[rows]).sum(), size * time, size, time))
    *_, size, time = min(candidates)
    in_time = (static.success & (pace <= time))[~fitting & (static.population_size >= size)]
    shares = [statistics.share(flags) for _, flags in in_time.groupby(static.population_size)]
    cut_short = (static.censored & (pace < time))[static.population_size >= size].any()
    return Assumption(size, time, sizes[-1], statistics.smallest(shares), bool(cut_short))


def assumptions(trials: pd.DataFrame) -> Iterator[tuple[dict[str, Any], Assumption, pd.DataFrame]]:
    """For each setting of the experiment `assumption`: its fit, and all its other trials."""
    keys = trials[SETTING].fillna({"k": 0})
    for key, rows in trials.groupby([keys[column] for column in SETTING], sort=False):
        static = rows[(rows.experiment == "assumption") & (rows.strategy == "static")]
        if len(static):
            yield dict(zip(SETTING, key, strict=True)), fit_assumption(static), rows


def against_bounds(trials: pd.DataFrame, experiments: list[str]) -> pd.DataFrame:
    """A row for each restart cell: its mean over the bound, from independent trials."""
    table = []
    for setting, fit, rows in assumptions(
        trials[trials.experiment.isin([*experiments, "assumption"])]
    ):
        restarts = distinct(rows[rows.strategy.isin(["smart", "parallel"])]).sort_index()
        keys = ["strategy", "method", "budget_factor", "update_factor"]
        for key, runs in restarts.groupby(keys, dropna=False, sort=False):
            strategy, _, b, update = key
            smart = strategy == "smart"
            known = (fit.size, fit.time, fit.safe_p)
            bound = smart_bound(*known, b, update) if smart else parallel_bound(*known)
            estimate = statistics.mean(runs).over(bound if math.isfinite(bound) else math.nan)
            table.append(
                setting
                | dict(zip(keys, key, strict=True))
                | {"mu_tilde": fit.size, "T": fit.time, "p_at_least": fit.safe_p, "bound": bound}
                | {"covered_stages": fit.covered_stages(b, update) if smart else math.nan}
                | {"trials": len(runs), "mean": runs.evaluations.mean(), "ratio": estimate.value}
                | dict(zip(("low", "high"), estimate.interval(0.05), strict=True))
                | {"capped": int(runs.censored.sum()), "largest": fit.largest, "runs": runs}
            )
    if not table:
        raise MissingData("no restart trials match the experiment 'assumption'")
    return pd.DataFrame(table)
