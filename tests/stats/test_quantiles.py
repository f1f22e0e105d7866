import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from smartrestart._errors import MissingData
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.quantiles import (
    known_median,
    median,
    median_ratio,
    predicted_median,
    quantile,
    spread,
)

runs = Runtimes.of


@pytest.mark.parametrize("level", [0.25, 0.5, 0.75])
@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
def test_a_quantile_has_scipys_interval(level, alpha):
    values = np.arange(1.0, 41) ** 2
    theirs = stats.quantile_test(values, p=level).confidence_interval(1 - 2 * alpha)
    assert quantile(runs(values), level).interval(alpha) == tuple(theirs)


def test_too_few_or_capped_trials_leave_an_end_open():
    assert median(runs(range(1, 11))).interval(0.05) == (2, 9)
    assert median(runs(range(1, 11), 7)).interval(0.05) == (2, math.inf)
    assert median(runs([5, 6])).interval(0.05) == (0, math.inf)
    with pytest.raises(MissingData):
        median(runs([]))
    assert known_median(runs([1, 2, 99], 10)) == 2
    with pytest.raises(MissingData, match="caps hide"):
        known_median(runs([1, 99, 99], 10))


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
def test_a_ratio_of_medians_by_enumeration(alpha):
    """Each trial lies below its true median by a coin flip, which places that between two."""
    top, bottom = [2, 3, 5, 7, 11, 13, 17], [1, 4, 6, 9, 10, 19]
    tops, bottoms = (np.array([0, *x, np.inf]) for x in (top, bottom))
    below = [(sum(flips[:7]), sum(flips[7:])) for flips in product((0, 1), repeat=13)]
    i, j = np.array(below).T
    with np.errstate(all="ignore"):
        lows, highs = np.sort(tops[i] / bottoms[j + 1]), np.sort(tops[i + 1] / bottoms[j])
    estimate, cut = median_ratio(runs(top), runs(bottom)), int(alpha * 2**13)
    assert (estimate.value, *estimate.interval(alpha)) == (7 / 7.5, lows[cut], highs[-1 - cut])


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize("alpha", [0.03, 0.11, 0.31])
def test_a_predicted_median_by_enumeration(count, alpha):
    """All ways to slot the further trials in among twelve are equally likely."""
    slots = np.array(list(combinations(range(12 + count), count))) - np.arange(count)
    middle = np.sort(slots[:, [(count - 1) // 2, count // 2]], axis=0)
    ours, cut = np.array([0, *range(10, 22), np.inf]), int(alpha * len(slots))
    expected = ours[middle[cut, 0]], ours[middle[-1 - cut, 1] + 1]
    estimate = predicted_median(runs(range(10, 22)), count)
    assert (estimate.value, estimate.interval(alpha)) == (15.5, expected)
    assert predicted_median(runs(range(10, 22), 13), count).interval(alpha)[1] == math.inf


def test_spread_and_the_cost_of_estimates():
    own = replace(runs(range(1, 41)), seconds=np.ones(40))
    first, third = (quantile(own, level).interval(0.025) for level in (0.25, 0.75))
    assert spread(own).value == 30.5 / 10.5
    assert spread(own).interval(0.05) == (third[0] / first[1], third[1] / first[0])
    assert [x.seconds for x in (median(own), spread(own), median_ratio(own, own))] == [40, 40, 80]
