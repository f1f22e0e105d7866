"""Statistics on cases checkable by hand, and data on which each kind of rule must fail."""

import math

import numpy as np
import pandas as pd
import pytest

from smartrestart.analysis import bounds, statistics
from smartrestart.analysis.claims import CLAIMS
from smartrestart.analysis.claims.rules import (
    CONTRADICTED,
    HOLDS,
    INCONCLUSIVE,
    MOST_CLAIMS,
    bounded,
    same_count,
    same_median,
    same_number,
)
from smartrestart.analysis.statistics import exactly, exponent, mean, median, median_ratio, share


def runs(values, cap=math.inf):
    values = np.array(values, float)
    capped = np.minimum(values, cap)
    columns = {"runtime": capped, "evaluations": capped, "censored": values > cap}
    return pd.DataFrame(columns | {"success": values <= cap})


def around(centre, count=50, cap=math.inf):
    return runs(centre * np.linspace(0.8, 1.2, count), cap)


def test_hand_checked_statistics():
    assert median(runs(range(1, 11))).interval(0.05) == (2, 9)
    assert median(runs(range(1, 11), cap=7)).interval(0.05) == (2, math.inf)
    assert share([True] * 10).interval(0.05)[0] == pytest.approx(0.05**0.1)  # below 3/4
    summary = statistics.summary(runs([10, 20, 500, 900], cap=100))
    assert (summary["median"], summary["median_is_lower_bound"]) == (60, True)
    assert summary["expected_running_time"] == 115
    assert statistics.quantile([1, 2, math.inf, math.inf], 0.75) == math.inf


def test_intervals_cover_as_promised():
    rng, missed = np.random.default_rng(0), np.zeros(2)
    for _ in range(300):
        top, bottom = (runs(rng.lognormal(0, sigma, 15)) for sigma in (2, 0.1))
        low, high = median_ratio(top, bottom).interval(0.05)
        least, most = statistics.predicted_median(top, 10).interval(0.05)
        missed += [not low <= 1 <= high, not least <= np.median(rng.lognormal(0, 2, 10)) <= most]
    assert all(0 < count <= 30 for count in missed)


SIZES = np.geomspace(100, 10_000, 9)
WOBBLE = np.resize([1, 1.2], 9)


@pytest.mark.parametrize(
    ("estimate", "verdict"),
    [
        (median(around(0.5)), HOLDS),
        (median(around(1)), INCONCLUSIVE),
        (median(around(2)), CONTRADICTED),
        (median(around(2, count=4)), INCONCLUSIVE),
        (median(around(2, cap=0.5)), INCONCLUSIVE),  # a cap must not fake a fast run
        (mean(around(0.5)), HOLDS),
        (mean(around(2)), CONTRADICTED),
        (mean(around(2, cap=0.5)), INCONCLUSIVE),
        (median_ratio(around(1), around(9, cap=5)), HOLDS),
        (median_ratio(around(9, cap=5), around(1)), CONTRADICTED),
        (median_ratio(around(9, cap=5), around(7, cap=5)), INCONCLUSIVE),
        (exponent(SIZES, SIZES**0.5 * WOBBLE), HOLDS),
        (exponent(SIZES, SIZES**1.5 * WOBBLE), CONTRADICTED),
        (share([True] * 40 + [False] * 10).over(0.5), CONTRADICTED),
        (statistics.spread(runs(np.geomspace(1, 1000, 200))).over(1.5), CONTRADICTED),
    ],
)
def test_limits(estimate, verdict):
    assert bounded("x", {"": estimate}, high=1).verdict == verdict


def test_all_cases_or_most():
    def verdict(values, **options):
        return bounded("x", {str(v): exactly(v) for v in values}, low=1, **options).verdict

    assert verdict([0, 2, 3]) == CONTRADICTED
    assert verdict([0, 2, 3], typically=True) == HOLDS
    assert verdict([0, 0.5, 3], typically=True) == CONTRADICTED


def test_the_papers_own_numbers():
    assert [same_median(m, 10, around(100, 400)).verdict for m in (105, 116, 130)] == [
        HOLDS,
        INCONCLUSIVE,
        CONTRADICTED,
    ]
    assert same_median(100, 20, around(100, 3)).verdict == INCONCLUSIVE
    flags = pd.Series([True] * 20 + [False] * 80)
    assert [same_count(k, 20, flags).verdict for k in (5, 11, 18)] == [
        HOLDS,
        INCONCLUSIVE,
        CONTRADICTED,
    ]
    assert [same_number(2.2e17, x, 2).verdict for x in (2.19e17, 2.3e17)] == [HOLDS, CONTRADICTED]


def test_theorem_1_is_tight_and_the_introductions_version_is_false():
    at = (2, 1025, 1, 1, 2)
    assert bounds.synthetic_runtime(*at) == 3_497_300
    assert round(bounds.smart_bound(*at)) == 3_502_083
    assert round(bounds.smart_bound(*at, introduction=True)) == 1_404_933
    assert bounds.smart_bound(2, 10, 0.75, 1, 2) == math.inf


@pytest.mark.parametrize(("failures", "established"), [(0, True), (15, False)])
def test_assumption_is_judged_on_trials_that_did_not_choose_it(failures, established):
    cells = []
    for size in (4, 8, 16, 32, 64):
        times = [10**6 if size == 4 or trial >= 50 - failures else 10 * size for trial in range(50)]
        cells.append(runs(times, cap=10**5).assign(population_size=size, trial=range(50)))
    fit = bounds.fit_assumption(pd.concat(cells, ignore_index=True))
    assert (fit.size, fit.time) == (8, 12.5)
    assert (fit.safe_p > 0.75) == established


def test_the_correction_covers_all_claims():
    assert 45 <= len({claim.id for claim in CLAIMS}) == len(CLAIMS) <= MOST_CLAIMS
