"""The published values, and how probable a quartile of few runs is."""

import math

import numpy as np
import pytest
from scipy import stats

from smartrestart._errors import MissingData
from smartrestart.paper import plotted
from smartrestart.paper.cells import GRAPHS, Scenario, pbil_cell
from smartrestart.paper.notation import METHODS
from smartrestart.paper.printed import PAPER, paper_entry
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.placing import place, score_variance

CAP = 1000


def test_the_readings_give_the_printed_medians():
    medians = {point.cell: point.median for point in plotted.points()}
    assert len(medians) == 288
    for entry in PAPER["onemax"]["medians"][:2]:
        assert medians[Scenario("onemax", 100).static(entry["population_size"])] == entry["median"]
    for problem in GRAPHS:
        for method in list(METHODS)[:4]:
            assert (
                medians[pbil_cell(problem, True, method)] == paper_entry(problem, True, method)[0]
            )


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
