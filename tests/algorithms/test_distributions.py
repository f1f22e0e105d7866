"""Runtime distributions against the plain versions. Seeded, so these never fail by chance."""

import numpy as np
import plain
import pytest
from helpers import cell, runtimes
from scipy import stats

from smartrestart.problems.planted import UNIT, planted_weights

LEVEL = 0.001


def plain_runtimes(count, benchmark, n, strategy, *arguments, cap=10**6, **options):
    (f, optimum), rng = benchmark, np.random.default_rng(0)

    def new(size):
        return plain.Eda(f, n, size, rng, **options)

    return [plain.runtime(strategy(new, *arguments), optimum, cap) for _ in range(count)]


def agreement(ours, theirs):
    return stats.ks_2samp(ours, theirs, method="asymp").pvalue


@pytest.mark.parametrize("n", [31, 32, 33, 64, 65, 128, 129, 193])
def test_cga_around_word_and_lane_boundaries(n):
    theirs = plain_runtimes(60, plain.benchmark("onemax", n), n, plain.static, 23)
    assert (
        agreement(runtimes(cell(n=n, strategy="static", population_size=23), 400), theirs) > LEVEL
    )


@pytest.fixture(scope="module")
def noisy():
    return plain_runtimes(200, plain.benchmark("onemax", 16), 16, plain.static, 60, variance=16)


@pytest.mark.parametrize("ties", ["first", "skip"])  # under noise the same; "skip" is not tuned
@pytest.mark.parametrize(("variance", "right"), [(16, True), (32, False), (8, False)])
def test_only_the_right_noise_scale_passes(noisy, ties, variance, right):
    ours = cell(n=16, strategy="static", population_size=60, noise_variance=variance, ties=ties)
    assert (agreement(runtimes(ours, 1000), noisy) > LEVEL) == right


@pytest.mark.parametrize(
    ("problem", "n", "options"),
    [
        ("leadingones", 12, {}),
        ("dlb", 8, {"variance": 2}),
        ("jump", 10, {"margins": False}),
        ("onemax", 65, {"eta": 0.3}),
        ("onemax", 20, {"eta": 0.3, "variance": 4, "margins": False}),
        ("leadingones", 15, {"eta": 0.07, "rho": 0.3}),
    ],
)
def test_smart_restarts(problem, n, options):
    k = 3 if problem == "jump" else None
    ours = cell(
        problem,
        n,
        "pbil" if "rho" in options else "umda" if "eta" in options else "cga",
        k=k,
        budget_factor=2,
        update_factor=1.5,
        noise_variance=options.get("variance"),
        margins=options.get("margins"),
        selection_pressure=options.get("eta"),
        learning_rate=options.get("rho"),
    )
    theirs = plain_runtimes(100, plain.benchmark(problem, n, k), n, plain.smart, 2, 1.5, **options)
    assert agreement(runtimes(ours, 300), theirs) > LEVEL


def test_parallel_runs():
    theirs = plain_runtimes(100, plain.benchmark("onemax", 20), 20, plain.parallel)
    assert agreement(runtimes(cell(strategy="parallel"), 300), theirs) > LEVEL


@pytest.mark.parametrize(("strategy", "margins"), [("hl", True), ("hl", False), ("ah", False)])
def test_adaptive_restarts_on_the_bipartition(strategy, margins):
    weights = planted_weights(12, 4, 1) / UNIT
    benchmark = (lambda x: plain.cut(weights, x), 32)
    options = {"eta": 0.2, "rho": 0.7, "margins": margins, "ones": 4}
    theirs = plain_runtimes(80, benchmark, 12, getattr(plain, strategy), **options)
    ours = cell(
        "bipartition", 12, "pbil", strategy, side=4, selection_pressure=0.2, margins=margins
    )
    assert agreement(runtimes(ours, 300), theirs) > LEVEL


def test_one_plus_one_ea_takes_the_known_time_on_leadingones():
    n, rate = 20, 1 / 20
    expected = 1 + ((1 - rate) ** (1 - n) - (1 - rate)) / (2 * rate**2)  # Boettcher et al. 2010
    ours = runtimes(cell("leadingones", n, "ea", "static", population_size=1), 500)
    assert stats.ttest_1samp(ours, expected).pvalue > LEVEL
