"""The cGA as one would first write it, in Numba and in NumPy."""

import numba
import numpy as np

PROBLEMS = ("onemax", "leadingones", "jump", "dlb")


@numba.njit
def fitness(problem, x, k):
    n = len(x)
    if problem in (0, 2):
        ones = x.sum()
        return ones if problem == 0 else n - ones if n - k < ones < n else k + ones
    prefix = 0
    while prefix < n and x[prefix]:
        prefix += 1
    if problem == 1 or prefix == n:
        return prefix
    return prefix - 1 if prefix % 2 else prefix + 1 - x[prefix + 1]


@numba.njit
def numba_cga(problem, n, k, variance, size, cap, rng):
    """Returns the evaluations until the optimum, or `cap`."""
    p, x, seen = np.full(n, 0.5), np.zeros((2, n), np.int64), np.zeros(2)
    for generation in range(1, cap // 2 + 1):
        for i in range(2):
            for j in range(n):
                x[i, j] = rng.random() < p[j]
            seen[i] = fitness(problem, x[i], k)
        if max(seen[0], seen[1]) == n + k:
            return 2 * generation
        if variance:
            seen[0] += np.sqrt(variance) * rng.standard_normal()
            seen[1] += np.sqrt(variance) * rng.standard_normal()
        step = (1 if seen[0] >= seen[1] else -1) / size
        for j in range(n):
            p[j] = min(max(p[j] + step * (x[0, j] - x[1, j]), 1 / n), 1 - 1 / n)
    return cap


def numpy_cga(problem, n, k, variance, size, cap, rng):
    p = np.full(n, 0.5)
    for generation in range(1, cap // 2 + 1):
        x = (rng.random((2, n)) < p).astype(int)
        values = np.array([fitness.py_func(problem, row, k) for row in x])
        if values.max() == n + k:
            return 2 * generation
        seen = values + rng.normal(0, np.sqrt(variance), 2) if variance else values
        step = (1 if seen[0] >= seen[1] else -1) / size
        p = np.clip(p + step * (x[0] - x[1]), 1 / n, 1 - 1 / n)
    return cap
