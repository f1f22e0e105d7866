"""The tuned kernel against Algorithm 1 in exact arithmetic, fed the same random numbers."""

import math
from fractions import Fraction

import numpy as np
import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from smartrestart.kernels.grid import frequency_of, make_grid
from smartrestart.study.cell import make_cell

MASK = 2**64 - 1


def romu_trio(x, y, z):
    def rotate(word, places):
        return (word << places | word >> 64 - places) & MASK

    while True:
        yield x
        x, y, z = 15241094284759029579 * z & MASK, rotate(y - x & MASK, 12), rotate(z - y & MASK, 44)


def splitmix(key, counter):
    z = key + counter * 0x9E3779B97F4A7C15 & MASK
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
    z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
    return z ^ z >> 31


def test_splitmix_matches_its_published_output():
    assert splitmix(1234567, 1) == 6457827717110365317


def exact_cga(f, optimum, p, size, margin, variance, stream, generations):
    n, state = len(p), [int(word) for word in stream]
    lanes = [romu_trio(*state[lane:48:16]) for lane in range(8 if n <= 32 else 16)]
    single, key = romu_trio(*state[48:51]), state[51]

    def sample(number):
        words = [next(lane) for _ in range(1 + (n > 64)) for lane in lanes]
        coarse = np.array(words, np.uint64).view(np.int16)[:n].astype(int) + 2**15
        x = coarse < [math.floor(q * 2**16) for q in p]
        for i in np.flatnonzero(coarse == [math.floor(q * 2**16) for q in p]):
            fine = Fraction(splitmix(key, 128 * number + int(i)) >> 11, 2**53)
            x[i] = (int(coarse[i]) + fine) / 2**16 < p[i]
        return x.astype(int)

    for generation in range(generations):
        x1, x2 = sample(2 * generation), sample(2 * generation + 1)
        if optimum in (f(x1), f(x2)):
            return generation + 1, p
        lead = f(x1) - f(x2)
        chance = ndtr(lead / math.sqrt(2 * variance)) if variance else lead >= 0
        step = Fraction(1 if (next(single) >> 32) / 2**32 < chance else -1, size)
        for i in np.flatnonzero(x1 != x2):
            p[i] = min(max(p[i] + step * int(x1[i] - x2[i]), margin), 1 - margin)
    return generations, p


@pytest.mark.parametrize(
    ("problem", "n", "size", "variance", "margins"),
    [
        ("onemax", 1, 4, 0, True),
        ("onemax", 31, 1, 30, True),
        ("onemax", 33, 2, 400, True),
        ("onemax", 100, 7, 100, True),
        ("onemax", 128, 4096, 0, False),
        ("onemax", 65, 8193, 50, True),
        ("leadingones", 32, 3, 0, True),
        ("leadingones", 64, 101, 25, False),
        ("leadingones", 127, 5000, 0, True),
        ("jump", 50, 512, 50, True),
        ("jump", 50, 2**14, 200, True),
        ("jump", 63, 148453, 0, False),
        ("jump", 50, 2**22, 25, True),
        ("dlb", 30, 16, 0, True),
        ("dlb", 32, 2**17, 15, True),
        ("dlb", 66, 8192, 15, True),
    ],
)
def test_every_generation_equals_the_exact_algorithm(problem, n, size, variance, margins):
    k = {"k": 10} if problem == "jump" else {}
    given = {"problem": problem, "n": n, "noise_variance": variance, "margins": margins, **k}
    cell = make_cell(given | {"algorithm": "cga", "strategy": "smart"})
    run = cell.start(seed=n)
    process = run.algorithm.tuned_process(size, run.problem, run.process.arrays["stream"])
    margin = run.algorithm.margin

    # Start all over the range and next to both margins, which a short run would not reach.
    grid = make_grid(size, margin)
    steps = grid.limit // grid.step if size > 1 else 0
    start = np.random.default_rng(n).integers(-steps, steps + 1, n)
    start[n // 2 :: 5], start[n // 2 + 1 :: 5] = max(steps - 1, 0), min(1 - steps, 0)
    process.arrays["codes"][:] = start * grid.step
    p = [Fraction(1, 2) + Fraction(int(j), size) for j in start]

    f, optimum = plain.benchmark(problem, n, **k)
    stream = process.arrays["stream"].copy()
    generations, p = exact_cga(f, optimum, p, size, margin, variance, stream, 2500)
    if not process.advance(7):
        process.advance(2500)
    assert process.generation[0] == generations
    np.testing.assert_allclose(process.frequencies(), np.array(p, float), rtol=0, atol=1e-14)


@settings(max_examples=300)
@given(
    size=st.integers(2, 40) | st.integers(2, 2**14) | st.integers(2, 2**22),
    n=st.integers(2, 128),
    margins=st.booleans(),
    place=st.floats(0, 1),
)
def test_codes_keep_the_order_and_the_value_of_frequencies(size, n, margins, place):
    margin = Fraction(margins, n)
    grid = make_grid(size, margin)
    origins = [(0, Fraction(1, 2)), (grid.limit, 1 - margin), (-grid.limit, margin)]
    points = []
    for code, frequency in origins:
        near = round((place - frequency) * size)
        points += [
            (code + j * grid.step, frequency + Fraction(j, size)) for j in (0, near - 1, near, near + 1)
        ]
    for code, frequency in points:
        assert frequency_of(grid, code) == pytest.approx(float(frequency), abs=1e-14)
        assert all((code < other) == (frequency < value) for other, value in points)
        if abs(code) > grid.limit:
            continue
        exact = (frequency - Fraction(1, 2)) * 2**16
        if not grid.windowed:
            edge = min(max(code + (code * grid.scale >> 16), -(2**15)), 2**15 - 1) - grid.slack
            assert edge <= exact <= edge + 2 * grid.slack
            continue
        for moved in (0, grid.window, -grid.window, 77):
            start = code - moved * grid.step
            if abs(start) <= grid.limit:
                anchor = min(math.floor(start * 2**16 / (size * grid.step)), 2**15 - 1)
                for lag in (-1, 0, 1):
                    edge = anchor + ((grid.bias + (moved + lag) * grid.step) * grid.scale >> 16)
                    assert edge <= exact <= edge + 2 * grid.slack
