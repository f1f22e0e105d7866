"""The paper's four benchmark functions (Section 2.2.1), and a constant one to watch drift on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart._errors import InputError
from smartrestart.kernels.bits import Words, count_ones, leading_ones, pair_at
from smartrestart.kernels.compiling import inlined
from smartrestart.kernels.vectors import choose
from smartrestart.problems.problem import Problem


@inlined
def evaluate_each(function: Any, samples: Words, values: NDArray[np.float64]) -> None:
    for i in range(len(samples)):
        values[i] = function.fitness(samples[i])


class OneMax(NamedTuple):
    optimum: int

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        evaluate_each(self, samples, values)

    def fitness(self, x: Any) -> int:
        return count_ones(x)


class LeadingOnes(NamedTuple):
    optimum: int

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        evaluate_each(self, samples, values)

    def fitness(self, x: Any) -> int:
        return leading_ones(x)


class Jump(NamedTuple):
    optimum: int
    n: int
    k: int

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        evaluate_each(self, samples, values)

    def fitness(self, x: Any) -> int:
        ones = count_ones(x)
        in_valley = np.uint64(self.n - 1 - ones) < np.uint64(self.k - 1)  # n - k < ones < n
        return choose(in_valley, self.n - ones, self.k + ones)


class DeceptiveLeadingBlocks(NamedTuple):
    optimum: int

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        evaluate_each(self, samples, values)

    def fitness(self, x: Any) -> int:
        solved = leading_ones(x) & -2
        return solved + ((pair_at(x, solved) == 0) & (solved < self.optimum))


class Constant(NamedTuple):
    optimum: int = 1  # out of reach

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        evaluate_each(self, samples, values)

    def fitness(self, x: Any) -> int:
        return 0


def _all_ones_is_best(n: int, function: Any) -> Problem:
    return Problem(n, function, function.optimum, optima=np.ones((1, n), np.uint8))


def onemax(n: int) -> Problem:
    return _all_ones_is_best(n, OneMax(n))


def leadingones(n: int) -> Problem:
    return _all_ones_is_best(n, LeadingOnes(n))


def jump(n: int, k: int) -> Problem:
    if not 1 <= k <= n:
        raise InputError(f"k: must lie between 1 and n = {n}, not {k}")
    return _all_ones_is_best(n, Jump(n + k, n, k))


def dlb(n: int) -> Problem:
    if n % 2:
        raise InputError(f"n: DLB has blocks of two bits, so use {n - 1 or 2} or {n + 1}, not {n}")
    return _all_ones_is_best(n, DeceptiveLeadingBlocks(n))


def neutral(n: int) -> Problem:
    return Problem(n, Constant())
