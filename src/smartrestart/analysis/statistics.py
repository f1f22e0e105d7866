"""Estimates with intervals. A capped trial is known only to take at least its cap."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

Interval = tuple[float, float]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: Callable[[float], Interval]  # given the chance that each end may be wrong

    def mapped(self, rising: Callable[[float], float]) -> "Estimate":
        def interval(alpha: float) -> Interval:
            low, high = self.interval(alpha)
            return rising(low), rising(high)

        return Estimate(rising(self.value), interval)

    def over(self, constant: float) -> "Estimate":
        return self.mapped(lambda x: x / constant)


def exactly(value: float) -> Estimate:
    return Estimate(value, lambda _: (value, value))


def quantile(values: ArrayLike, level: float) -> float:
    """NumPy's default rule, made safe for infinite values."""
    ordered = np.sort(np.asarray(values, float))
    position = level * (len(ordered) - 1)
    low, high = ordered[math.floor(position)], ordered[math.ceil(position)]
    return float(low if low == high else low + (high - low) * (position % 1))


def _least_and_most(trials: pd.DataFrame) -> tuple[Floats, Floats]:
    """Entry k of each bounds the gap between the k-th and the next smallest runtime."""
    least = np.sort(trials.runtime.to_numpy(float))
    most = np.sort(np.where(trials.censored, np.inf, trials.runtime))
    return np.append(0, least), np.append(most, np.inf)


def is_lower_bound(trials: pd.DataFrame, level: float = 0.5) -> bool:
    most = np.where(trials.censored, np.inf, trials.runtime)
    return quantile(most, level) > quantile(trials.runtime, level)


def _weighted_limits(least: Floats, most: Floats, weights: Floats, alpha: float) -> Interval:
    rising, falling = np.argsort(least), np.argsort(-most)
    low = least[rising][np.searchsorted(np.cumsum(weights[rising]), alpha)]
    high = most[falling][np.searchsorted(np.cumsum(weights[falling]), alpha)]
    return float(low), float(high)


def _gap_weights(count: int, level: float) -> Floats:
    """The chance that the true quantile lies in each gap, whatever the distribution."""
    return stats.binom.pmf(np.arange(count + 1), count, level)


def median(trials: pd.DataFrame) -> Estimate:
    (least, most), weights = _least_and_most(trials), _gap_weights(len(trials), 0.5)
    value = quantile(trials.runtime, 0.5)
    return Estimate(value, lambda alpha: _weighted_limits(least, most, weights, alpha))


def divide(top: ArrayLike, bottom: ArrayLike, undefined: float) -> Floats:
    with np.errstate(all="ignore"):
        ratio = np.divide(top, bottom)
    return np.where(np.isnan(ratio), undefined, ratio)


def median_ratio(top: pd.DataFrame, bottom: pd.DataFrame) -> Estimate:
    """For independent samples: every pair of gaps, with the product of their chances."""
    (top_least, top_most), (least, most) = _least_and_most(top), _least_and_most(bottom)
    lows = divide(top_least[:, None], most, 0).ravel()
    highs = divide(top_most[:, None], least, np.inf).ravel()
    weights = np.outer(_gap_weights(len(top), 0.5), _gap_weights(len(bottom), 0.5)).ravel()
    value = float(divide(median(top).value, median(bottom).value, np.nan))
    return Estimate(value, lambda alpha: _weighted_limits(lows, highs, weights, alpha))


def ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """For any two positive estimates, dependent or not; the price is a wider interval."""

    def interval(alpha: float) -> Interval:
        (a, b), (c, d) = top.interval(alpha / 2), bottom.interval(alpha / 2)
        return float(divide(a, d, 0)), float(divide(b, c, np.inf))

    return Estimate(float(divide(top.value, bottom.value, np.nan)), interval)


def spread(trials: pd.DataFrame) -> Estimate:
    """The upper quartile over the lower one."""
    least, most = _least_and_most(trials)

    def quartile(level: float) -> Estimate:
        weights = _gap_weights(len(trials), level)
        value = quantile(trials.runtime, level)
        return Estimate(value, lambda alpha: _weighted_limits(least, most, weights, alpha))

    return ratio(quartile(0.75), quartile(0.25))


def predicted_median(trials: pd.DataFrame, count: int) -> Estimate:
    """Where the median of `count` further trials will fall, whatever the distribution."""
    (least, most), gaps = _least_and_most(trials), np.arange(len(trials) + 1)
    lower, upper = (count + 1) // 2, count // 2 + 1  # the two middle ranks
    below, above = (
        stats.betabinom.pmf(gaps, len(trials), r, count + 1 - r) for r in (lower, upper)
    )

    def interval(alpha: float) -> Interval:
        return (
            _weighted_limits(least, most, below, alpha)[0],
            _weighted_limits(least, most, above, alpha)[1],
        )

    return Estimate(quantile(trials.runtime, 0.5), interval)


def mean(trials: pd.DataFrame) -> Estimate:
    """With Student's interval, which a long tail makes somewhat too narrow."""
    values, count = trials.evaluations.to_numpy(float), len(trials)
    centre = float(values.mean())

    def interval(alpha: float) -> Interval:
        if count < 2:
            return 0, math.inf
        half = stats.t.isf(alpha, count - 1) * values.std(ddof=1) / math.sqrt(count)
        open_ended = trials.censored.any() or np.isinf(trials.runtime).any()
        return max(0, centre - half), math.inf if open_ended else centre + half

    return Estimate(centre, interval)


def share(flags: ArrayLike) -> Estimate:
    """With the Clopper-Pearson interval."""
    hits, count = int(np.sum(np.asarray(flags))), np.size(flags)

    def interval(alpha: float) -> Interval:
        low = stats.beta.ppf(alpha, hits, count - hits + 1) if hits else 0
        return float(low), float(
            stats.beta.isf(alpha, hits + 1, count - hits) if hits < count else 1
        )

    return Estimate(hits / count, interval)


def smallest(estimates: Iterable[Estimate]) -> Estimate:
    """Its lower end errs only if the truly smallest one's does, so it needs no correction."""
    items = list(estimates)

    def interval(alpha: float) -> Interval:
        return (
            min(item.interval(alpha)[0] for item in items),
            min(item.interval(alpha / len(items))[1] for item in items),
        )

    return Estimate(min(item.value for item in items), interval)


def best_size(static: pd.DataFrame) -> Estimate:
    """The population size with the least median; the interval spans those that could be it."""
    medians = {float(size): median(rows) for size, rows in static.groupby("population_size")}

    def interval(alpha: float) -> Interval:
        limits = {size: estimate.interval(alpha) for size, estimate in medians.items()}
        to_beat = min(high for _, high in limits.values())
        candidates = [size for size, (low, _) in limits.items() if low <= to_beat]
        return min(candidates), max(candidates)

    return Estimate(min(medians, key=lambda size: medians[size].value), interval)


def exponent(x: ArrayLike, y: ArrayLike) -> Estimate:
    """The slope on log-log axes. Its interval comes from the points' scatter about the line."""
    fit, freedom = stats.linregress(np.log(x), np.log(y)), np.size(x) - 2

    def interval(alpha: float) -> Interval:
        half = stats.t.isf(alpha, freedom) * fit.stderr if freedom > 0 else math.inf
        return fit.slope - half, fit.slope + half

    return Estimate(float(fit.slope), interval)


def summary(trials: pd.DataFrame) -> dict[str, float]:
    """The paper's quartiles, which count a capped trial as its cap, and the unbiased view."""
    successes = int(trials.success.sum())
    return {
        "trials": len(trials),
        "successes": successes,
        "q1": quantile(trials.runtime, 0.25),
        "median": quantile(trials.runtime, 0.5),
        "q3": quantile(trials.runtime, 0.75),
        "median_is_lower_bound": is_lower_bound(trials),
        "expected_running_time": trials.evaluations.sum() / successes if successes else math.inf,
    }


def summaries(trials: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = trials.groupby(keys, dropna=False, sort=False)
    return pd.DataFrame([dict(zip(keys, key, strict=True)) | summary(rows) for key, rows in groups])
