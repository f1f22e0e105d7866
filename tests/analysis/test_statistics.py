"""Statistics on cases checkable by hand, and whether intervals cover as often as they promise."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from smartrestart._errors import MissingData
from smartrestart.analysis import quartile_tables
from smartrestart.stats import best_size, quantiles
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.fits import share
from smartrestart.stats.means import mean
from smartrestart.stats.quantiles import median, median_ratio

runs = Runtimes.of


def test_hand_checked_statistics():
    assert median(runs(range(1, 11))).interval(0.05) == (2, 9)
    assert median(runs(range(1, 11), 7)).interval(0.05) == (2, math.inf)
    assert share([True] * 10).interval(0.05)[0] == pytest.approx(0.05**0.1)  # below 3/4
    assert [runs(range(1, 21)).quantile(q) for q in (0.25, 0.5, 0.75)] == [5.5, 10.5, 15.5]
    assert [runs(range(1, 11)).quantile(q) for q in (0.25, 0.5, 0.75)] == [3, 5.5, 8]
    assert runs([1, math.inf, math.inf]).quantile(0.5) == math.inf
    half_capped = runs([10, 20, 500, 900], 100)
    assert (half_capped.quantile(0.5), half_capped.is_lower_bound()) == (60, True)

    times, capped = [10, 20, 100, 100], pd.Series([False, False, True, True])
    rows = pd.DataFrame(
        {"runtime": times, "evaluations": times, "censored": capped, "success": ~capped}
    )
    summary = quartile_tables.summary(rows)
    assert (summary["median"], summary["median_is_lower_bound"]) == (60, True)
    assert summary["expected_running_time"] == 115
    assert quartile_tables.quantile([1, 2, math.inf, math.inf], 0.75) == math.inf


def test_trials_with_different_caps_give_kaplan_and_meiers_curve():
    own = runs(np.random.default_rng(0).lognormal(0, 2, 60), np.resize([0.7, 3, 50], 60))
    theirs = stats.ecdf(stats.CensoredData.right_censored(own.values, own.capped)).cdf
    np.testing.assert_allclose(own.steps.solved, theirs.evaluate(own.steps.times))


def test_a_shared_trial_counts_once_with_its_highest_cap():
    merged = Runtimes.merged([runs([5, 50, 70], 10), runs([5, 50], 100)])
    assert merged.values.tolist() == [5, 50, 10] and merged.capped.tolist() == [False, False, True]


def test_a_distortion_respects_the_caps():
    own = runs([1, 6, 20], 10)
    assert own.stretched(2).values.tolist() == [2, 10, 10] and own.stretched(2).capped.sum() == 2
    assert own.stretched(0.5).values.tolist() == [0.5, 3, 5] and own.stretched(0.5).capped[2]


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


def test_the_saddlepoint_matches_random_weights():
    rng = np.random.default_rng(0)
    values = rng.lognormal(0, 1.5, 20)
    weights = rng.dirichlet(np.ones(21), 200_000)
    for alpha in (0.05, 0.001):
        low = np.quantile(weights @ np.append(values, 0), alpha)
        high = np.quantile(weights @ np.append(values, 4 * values.max()), 1 - alpha)
        assert mean(runs(values)).interval(alpha) == pytest.approx((low, high), rel=0.03)


def test_a_cap_does_not_pass_for_the_median_at_the_best_size():
    curve = {2: runs([1, 99, 99, 99], 10), 4: runs([5, 5, 5, 5], 10)}  # the first trial chooses
    assert quantiles.known_median(curve[4]) == 5
    with pytest.raises(MissingData, match="caps hide"):
        quantiles.known_median(best_size.best_runs(curve))


def test_the_best_size_is_not_measured_on_the_trials_that_chose_it():
    rng, picked = np.random.default_rng(0), []
    for _ in range(200):
        curve = {size: runs(rng.lognormal(0, 1, 12)) for size in range(10)}
        picked.append(math.log(best_size.best_runs(curve).quantile(0.5)))
    assert abs(np.mean(picked)) < 0.08  # the least of ten such medians lies near -0.5
