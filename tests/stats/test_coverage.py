"""Whether intervals cover as often as they promise."""

import math

import numpy as np
import pytest
from scipy import stats

from smartrestart.stats import best_size, quantiles
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.means import mean
from smartrestart.stats.quantiles import median, median_ratio

runs = Runtimes.of


def test_intervals_of_medians_cover():
    rng, missed = np.random.default_rng(0), np.zeros(3)
    for _ in range(400):
        top, bottom = (runs(rng.lognormal(0, sigma, 15)) for sigma in (2, 0.1))
        low, high = median_ratio(top, bottom).interval(0.05)
        least, most = quantiles.predicted_median(top, 10).interval(0.05)
        mixed = runs(rng.lognormal(0, 2, 80), np.where(np.arange(80) < 12, 100, 0.8))
        first, last = median(mixed).interval(0.05)
        inside = low <= 1 <= high, least <= np.median(rng.lognormal(0, 2, 10)) <= most
        missed += np.logical_not([*inside, first <= 1 <= last])
    assert all(0 < count <= 40 for count in missed)


@pytest.mark.parametrize("count", [20, 80])
@pytest.mark.parametrize(
    "chances",  # that each stage succeeds; every stage costs four times the one before
    [(0.97, 1), (0.9, 0.9, 1), (0.3, 0.5, 0.7, 0.9, 1), (0.05, 0.1, 0.3, 0.6, 0.9, 0.97, 1)],
)
def test_limits_of_the_mean_cover_on_restart_runtimes(chances, count):
    rng, rounds = np.random.default_rng(0), 300
    weights = np.cumprod([1, *(1 - np.array(chances[:-1]))]) * chances
    ends = 4.0 ** np.arange(len(chances))
    missed = np.zeros(3)
    for _ in range(rounds):
        values = rng.choice(ends, count, p=weights) * rng.uniform(0.95, 1.05, count)
        low, high = mean(runs(values)).interval(0.05)
        students = values.mean() + stats.t.isf(0.05, count - 1) * stats.sem(values)
        missed += [low > weights @ ends, high < weights @ ends, students < weights @ ends]
    assert missed[:2].max() <= 0.05 * rounds < missed[2]


def test_the_best_size_is_not_measured_on_the_trials_that_chose_it():
    rng, picked = np.random.default_rng(0), []
    for _ in range(200):
        curve = {size: runs(rng.lognormal(0, 1, 12)) for size in range(10)}
        picked.append(math.log(best_size.best_runs(curve).quantile(0.5)))
    assert abs(np.mean(picked)) < 0.08  # the least of ten such medians lies near -0.5
