"""Other constants for "settled", and problems meant to defeat it: python benchmarks/settled.py

Writes workflow/archive/settled.csv, which the book shows. It takes about ten minutes.
"""

import csv
from pathlib import Path

import numba
import numpy as np

from smartrestart import maximize
from smartrestart.algorithms.cga import CompactGA
from smartrestart.engine.run import Run, fastest_process
from smartrestart.paper.cells import scenarios
from smartrestart.restarts.settled import CHECK_FACTOR, LEAST_GROWTH, stages_with

# The further checks ask for the same power of the time as ours.
CONSTANTS = [
    *((CHECK_FACTOR, g) for g in (1.1, 1.2, LEAST_GROWTH, 1.4, 1.5)),
    (1.25, 1.16),
    (2, 1.57),
]
RUNS, CAP = 20, 3 * 10**7


def mean_with(constants, scenario):
    problem, times = scenario.cell(strategy="settled").build_problem(), []
    for seed in range(RUNS if scenario.problem == "jump" else 5 * RUNS):
        run = Run(fastest_process, problem, CompactGA(problem.n), stages_with(*constants), seed)
        while not run.outcome:
            run.advance()
        times.append(run.evaluations)
    return np.mean(times), len(times), 0


@numba.njit
def plateau(x):
    """OneMax, except that the last 14 bits count only once all of them are ones."""
    return x[:-14].sum() + 14 * x[-14:].all()


@numba.njit
def royal_road(x):
    return sum([x[start : start + 8].all() for start in range(0, len(x), 8)])


@numba.njit
def slow_tail(x):
    """OneMax on three quarters of the bits, and LeadingOnes on the rest."""
    head, leading = 3 * len(x) // 4, 0
    while head + leading < len(x) and x[head + leading]:
        leading += 1
    return x[:head].sum() + leading


@numba.njit
def gated_tail(x):
    """The same, but the rest counts only once the three quarters are solved."""
    head = x[: 3 * len(x) // 4]
    return slow_tail(x) if head.all() else head.sum()


HARD = {
    "plateau": (plateau, 100),
    "royal road": (royal_road, 64),
    "slow tail": (slow_tail, 400),
    "gated tail": (gated_tail, 400),
}
METHODS = {"settled": {"strategy": "settled"}, "b = 1/ln n": {}, "b = 16": {"budget_factor": 16}}


def mean_on(f, n, method):
    stops = {"target": f(np.ones(n, np.int64)), "max_evaluations": CAP}
    results = [maximize(f, n, seed=seed, **stops, **method) for seed in range(RUNS)]
    return np.mean([r.nfev for r in results]), RUNS, sum(not r.success for r in results)


def rows():
    for name, (f, n) in HARD.items():
        for label, method in METHODS.items():
            yield "hard", name, n, 0, label, *mean_on(f, n, method)
    for constants in CONSTANTS:
        for s in scenarios():
            label = "{:g}, {:g}".format(*constants)
            yield "constants", s.problem, s.n, s.variance, label, *mean_with(constants, s)


if __name__ == "__main__":
    header = ["kind", "problem", "n", "noise_variance", "method", "mean", "runs", "capped"]
    table = [header, *(print(*row, flush=True) or row for row in rows())]
    with (Path(__file__).parents[1] / "workflow/archive/settled.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table)
