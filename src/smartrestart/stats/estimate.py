"""Estimates with intervals at any level, and how they combine."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smartrestart.stats.capped_runs import Floats

Interval = tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: Callable[[float], Interval]  # given the chance that each end may be wrong
    seconds: float = 0  # the CPU time of the trials behind it

    def mapped(self, rising: Callable[[float], float]) -> "Estimate":
        def interval(alpha: float) -> Interval:
            low, high = self.interval(alpha)
            return rising(low), rising(high)

        return Estimate(rising(self.value), interval, self.seconds)

    def over(self, constant: float) -> "Estimate":
        return self.mapped(lambda x: x / constant)


def exactly(value: float) -> Estimate:
    return Estimate(value, lambda _: (value, value))


def divide(top: ArrayLike, bottom: ArrayLike, undefined: float) -> Floats:
    with np.errstate(all="ignore"):
        ratio = np.divide(top, bottom)
    return np.where(np.isnan(ratio), undefined, ratio)


def ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """For any two positive estimates, dependent or not; the price is a wider interval."""

    def interval(alpha: float) -> Interval:
        (a, b), (c, d) = top.interval(alpha / 2), bottom.interval(alpha / 2)
        return float(divide(a, d, 0)), float(divide(b, c, np.inf))

    value = float(divide(top.value, bottom.value, np.nan))
    return Estimate(value, interval, top.seconds + bottom.seconds)


def smallest(estimates: Iterable[Estimate]) -> Estimate:
    """Its lower end errs only if the truly smallest one's does, so it needs no correction."""
    items = list(estimates)

    def interval(alpha: float) -> Interval:
        return (
            min(item.interval(alpha)[0] for item in items),
            min(item.interval(alpha / len(items))[1] for item in items),
        )

    return Estimate(min(x.value for x in items), interval, sum(x.seconds for x in items))


def largest(estimates: Iterable[Estimate]) -> Estimate:
    def inverse(estimate: Estimate) -> Estimate:
        def interval(alpha: float) -> Interval:
            low, high = estimate.interval(alpha)
            return -high, -low

        return Estimate(-estimate.value, interval, estimate.seconds)

    return inverse(smallest(map(inverse, estimates)))
