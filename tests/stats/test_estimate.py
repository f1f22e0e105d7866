import math

from pytest import approx

from smartrestart.stats.estimate import Estimate, divide, exactly, largest, ratio, smallest


def plus_minus(value, seconds=1):
    """Its interval shows at which error probability it was asked for."""
    return Estimate(value, lambda alpha: (value - 1 / alpha, value + 1 / alpha), seconds)


def parts(estimate, alpha=0.5):
    return estimate.value, *estimate.interval(alpha), estimate.seconds


def test_rising_functions_carry_over():
    assert parts(plus_minus(10).over(2)) == (5, 4, 6, 1)
    assert parts(exactly(3).mapped(lambda x: x * x)) == (9, 9, 9, 0)


def test_a_ratio_pairs_opposite_ends_at_half_the_error_each():
    assert parts(ratio(plus_minus(24), plus_minus(6, 2))) == (4, 20 / 10, 28 / 2, 3)
    assert ratio(exactly(math.inf), exactly(math.inf)).interval(0.1) == (0, math.inf)
    assert divide([1, 0], 0, 7).tolist() == [math.inf, 7]


def test_only_the_end_that_any_part_could_spoil_is_corrected():
    three = [plus_minus(value) for value in (20, 10, 30)]
    assert parts(smallest(three)) == approx((10, 8, 16, 3))
    assert parts(largest(three)) == approx((30, 24, 32, 3))
