"""How probable a quartile of few runs is."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from smartrestart._errors import MissingData
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.placing import Placing, combined_score, place, score_variance, two_sided

CAP = 1000


def test_scores_by_hand():
    assert combined_score([1, 2, 3], [1, 1, 2]) == 3
    assert two_sided(-1.959964) == two_sided(1.959964) == approx(0.05)
    assert Placing(0.975, 0.975, 0).score == approx(1.959964)
    assert Placing(0.5, 1, 0).score == approx(math.sqrt(2 / math.pi))
    assert Placing(0.1, 0.3, 0).score == approx(stats.truncnorm.mean(*stats.norm.ppf([0.1, 0.3])))


@pytest.mark.parametrize("value", [3.5, 14.5])
def test_a_quartile_that_is_one_run_is_beta_binomial(value):
    """The third of ten is at most `value` if three or more are."""

    def chance(doubt):
        return stats.betabinom.sf(2, 10, int(value) + doubt, 21 - int(value) - doubt)

    expected = chance(0.5), chance(0.5), min(1, 2 * chance(1), 2 * (1 - chance(0)))
    assert place(value, 0.25, 10, Runtimes.of(range(1, 21)), math.inf) == approx(expected, 1e-5)


@pytest.mark.parametrize("cap", [math.inf, 25])
def test_a_median_between_two_runs_by_simulation(cap):
    rng = np.random.default_rng(0)
    ours = stats.lognorm.ppf((np.arange(4000) + 0.5) / 4000, 1, scale=20)
    medians = np.median(np.minimum(rng.choice(ours, (100_000, 4)), cap), axis=1)
    for value in (10, 20, 24):
        found = place(value, 0.5, 4, Runtimes.of(ours, cap), cap).below
        assert found == approx(np.mean(medians < value), abs=0.005)


def test_a_median_at_the_cap_is_a_tie_and_lowers_the_variance():
    ours = Runtimes.of([1] * 30 + [99] * 20, 10)
    tied = stats.betabinom.cdf(1, 3, 30.5, 20.5)
    assert place(10, 0.5, 3, ours, 10)[:2] == approx((1 - tied, 1))
    edge = stats.norm.isf(tied)
    lower, upper = stats.truncnorm(-np.inf, edge), stats.truncnorm(edge, np.inf)
    expected = (1 - tied) * lower.moment(2) + tied * upper.mean() ** 2
    assert score_variance(0.5, 3, ours, 10) == approx(expected)
    assert score_variance(0.5, 3, ours, 20) == score_variance(0.5, 3, ours, math.inf) == 1


def test_a_value_beyond_all_our_trials_by_hand():
    """Of two further runs, both end by then, or one does and it is open whether their mean does."""
    none, one, both = stats.betabinom.pmf([0, 1, 2], 2, 3.5, 0.5)
    assert place(9, 0.5, 2, Runtimes.of([1, 2, 3]), math.inf).below == approx(both + one / 2)
    assert place(0.5, 0.5, 2, Runtimes.of([1, 2, 3]), math.inf).below == approx(none + one / 2)


def smooth(rng, count):
    return rng.lognormal(3, 1, count)


def two_humps(rng, count):
    return np.where(rng.random(count) < 0.5, 10, 400) * rng.uniform(1, 1.1, count)


def often_stuck(rng, count):
    return np.where(rng.random(count) < 0.55, np.inf, smooth(rng, count))


def few_values(rng, count):
    return rng.choice([18.0, 19, 20], count)


@pytest.mark.parametrize(("count", "level"), [(10, 0.5), (10, 0.25), (20, 0.75)])
@pytest.mark.parametrize("draw", [smooth, two_humps, often_stuck, few_values])
def test_chances_are_calibrated(draw, count, level):
    """Ours have mixed caps, as the archive's do."""
    rng, rounds, caps = np.random.default_rng(0), 300, np.where(np.arange(60) < 20, CAP, 100)
    placings = []
    for _ in range(rounds):
        value = np.quantile(np.minimum(draw(rng, count), CAP), level, method="hazen")
        placings.append(place(value, level, count, Runtimes.of(draw(rng, 60), caps), CAP))
    assert np.mean([p.chance < 0.05 for p in placings]) <= 0.07
    assert abs(np.mean([p.score for p in placings])) < 0.17
    ranks = [rng.uniform(p.below, p.at_most) for p in placings]
    assert stats.kstest(ranks, "uniform").statistic < 0.13  # 0.07 is the error of 300 rounds


def test_scores_vary_less_where_medians_are_often_capped():
    rng = np.random.default_rng(0)
    ours = Runtimes.of(often_stuck(rng, 3000), CAP)
    medians = np.median(np.minimum(often_stuck(rng, (600, 10)), CAP), axis=1)
    scores = [place(value, 0.5, 10, ours, CAP).score for value in medians]
    assert np.var(scores) == pytest.approx(score_variance(0.5, 10, ours, CAP), rel=0.12)
    assert score_variance(0.5, 10, ours, CAP) < 0.85


def test_a_wrong_value_is_improbable_and_a_hidden_one_is_not_judged():
    ours = Runtimes.of(np.linspace(90, 110, 200))
    assert place(120, 0.5, 10, ours, math.inf).chance < 1e-6
    with pytest.raises(MissingData):
        place(120, 0.5, 10, Runtimes.of([200] * 20, 100), CAP)


def test_a_value_read_off_a_figure_ties_with_runs_that_close_to_it():
    ours = Runtimes.of([1, 2, 100.009, 100.009, 100.011, 300])
    found = place(100, 0.5, 1, ours, math.inf)
    assert found == approx((2.5 / 7, 4.5 / 7, 1))
    assert place(100, 0.5, 1, Runtimes.of([100, 100, *range(200, 217)]), math.inf).chance == approx(
        2 * 3 / 20
    )
    assert place(100, 0.5, 1, Runtimes.of([100, 100, *range(17)]), math.inf).chance == approx(
        2 * 3 / 20
    )
    assert Placing(0, 0, 0).score == approx(-Placing(1, 1, 0).score, 1e-4)


def test_trials_under_a_lower_cap_count_for_as_long_as_they_ran():
    """By Kaplan and Meier 1/4 + 3/4 · 1/2 end by 20, and two trials were allowed that far."""
    ours = Runtimes.of([1, 99, 15, 99], [5, 5, 50, 50])
    assert place(20, 0.5, 1, ours, 50).below == approx((2 * 5 / 8 + 0.5) / 3)
    assert score_variance(0.5, 1, ours, 50) < 1
