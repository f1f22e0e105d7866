"""Our smart restarts against someone else's: ./run python benchmarks/outside_runs.py

outside_runs.csv holds Ajimakin Adetunji David's results: the best values of 300 runs after four
numbers of evaluations, with n = 100, U = 2, b = 8 and margins. They are from the repository
github.com/adetunji-david/cgea-experiment (C#, MIT licence, 2022), folder bin/Release/net6.0/Output.
That program counts two identical samples as one evaluation, which is rare this early in a run.

Writes workflow/archive/outside_runs.csv, which the book shows. It takes a few minutes.
"""

from pathlib import Path

import ioh
import pandas as pd
from scipy import stats

from smartrestart import maximize

HERE = Path(__file__).parent
FUNCTIONS = {"IsingRing": 19, "IsingTorus": 20, "Mivs": 22}
THEIR_B, WRONG_BS = 8, (4, 16)
MOMENTS = (300, 1000, 10_000, 100_000)


def best_values(function, b, seed):
    problem = ioh.get_problem(function, 1, 100, ioh.ProblemClass.PBO)
    stops = {"max_evaluations": MOMENTS[-1], "target": problem.optimum.y}
    history = maximize(problem, budget_factor=b, seed=seed, **stops).history
    return [max(value for time, value in history if time <= moment) for moment in MOMENTS]


def rows():
    for name, theirs in pd.read_csv(HERE / "outside_runs.csv").groupby("problem"):
        for b in (THEIR_B, *WRONG_BS):
            runs = [best_values(FUNCTIONS[name], b, seed) for seed in range(len(theirs))]
            for moment, ours in zip(MOMENTS, zip(*runs, strict=True), strict=True):
                test = stats.mannwhitneyu(ours, theirs[f"best_at_{moment}"])
                yield name, b, b == THEIR_B, moment, test.pvalue


if __name__ == "__main__":
    table = pd.DataFrame(
        rows(), columns=["problem", "budget_factor", "is_theirs", "evaluations", "p"]
    )
    table.to_csv(
        HERE.parent / "workflow/archive/outside_runs.csv", index=False, float_format="%.3g"
    )
