"""The strategy "auto" against its own parts and other packages, on IOH's 25 problems.

    ./run python benchmarks/auto.py --peers PYTHON

It rewrites workflow/archive/auto_rivals.csv, which the book shows, and takes about 90 minutes of
one core. Without --peers, a Python that has peers.txt, the other packages' rows stay as they are,
and with --only so do all but the named tables.
"""

import argparse
import functools
import json
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from smartrestart import maximize
from smartrestart.restarts import STRATEGIES
from smartrestart.restarts.auto import Recipe, stages_with
from smartrestart.stats.contests import contest
from smartrestart.study.cell import make_cell
from smartrestart.study.trials import compute

HERE = Path(__file__).parent
OUTPUT = HERE.parent / "workflow/archive/auto_rivals.csv"
RUNS = 20
PARTS = {
    "the keeper alone": Recipe(least_model_share=0, model_share=0, scout_share=0),
    "auto without the scout": Recipe(scout_share=0),
    "auto with single flips only": Recipe(several_flips=False),
}
OURS = {
    "auto": {"strategy": "auto"},
    "smart restarts": {"strategy": "smart"},
    "(1+1) EA": {"algorithm": "ea", "strategy": "static", "population_size": 1},
} | {name: {"strategy": name} for name in PARTS}
TOLD = {"told_noisy": True, "told_exact": False}  # the tables in which "auto" is given `noisy`
SAME_SEEDS = "auto with the same seeds"
LIBRARY = TOLD | {SAME_SEEDS: None}  # what runs through `maximize`, and with which `noisy`


def register(name, recipe):
    STRATEGIES[name] = lambda: stages_with(recipe)


for part in PARTS.items():
    register(*part)


class Setting(NamedTuple):
    n: int = 100
    instance: int = 1
    max_evaluations: int = 50_000
    noise_variance: int = 0

    def cell(self, function, method):
        problem = {"problem": "pbo_answer" if self.noise_variance else "pbo", "function": function}
        n = 5 * round(self.n / 5) if function == 24 else self.n  # its traps have five bits
        return make_cell({"algorithm": "cga"} | self._asdict() | problem | {"n": n} | OURS[method])


SHUFFLED = Setting(n=49, instance=51, max_evaluations=24_500)
CONTESTS = [
    *(("parts", Setting(), name) for name in PARTS),
    *(("shuffled", SHUFFLED, name) for name in ("(1+1) EA", "smart restarts", "GOMEA")),
    *(("packages", Setting(noise_variance=variance), "GOMEA") for variance in (0, 1, 100)),
    *(
        ("packages", Setting(max_evaluations=budget), name)
        for name in ("GOMEA", "nevergrad")
        for budget in (200, 2000)
    ),
    *(
        ("told_noisy", Setting(noise_variance=variance), name)
        for name in ("GOMEA", "auto")
        for variance in (1, 100)
    ),
    *(
        (kind, Setting(max_evaluations=budget, noise_variance=int(noisy)), "auto")
        for kind, noisy in TOLD.items()
        for budget in (200, 2000)
    ),
    *(("told_exact", Setting(max_evaluations=budget), SAME_SEEDS) for budget in (200, 2000)),
]


def library_score(cell, noisy, seed):
    """Under noise, a run is judged by the true value of the string that it recommends."""
    problem, rng = cell.build_problem(), np.random.default_rng(seed)
    deviation = np.sqrt(problem.noise_variance)
    result = maximize(
        lambda xs: problem.function(xs.tolist()) + rng.normal(0, deviation, len(xs)),
        problem.n,
        batch=True,
        strategy="auto",
        noisy=noisy,
        max_evaluations=cell.max_evaluations,
        target=None if noisy else problem.optimum,
        seed=seed,
    )
    return problem.function(result.x.tolist()), -result.nfev


@functools.cache
def scores(setting, function, method, peers):
    cell = setting.cell(function, method if method in OURS else "auto")
    if method in LIBRARY:
        return [library_score(cell, LIBRARY[method], seed) for seed in range(1, RUNS + 1)]
    if method in OURS:
        results = (compute(cell, seed) for seed in cell.seeds(1, RUNS))
        return [(result["best_value"], -result["evaluations"]) for result in results]
    own = {"rival": method, "seeds": [*range(1, RUNS + 1)], "optimum": cell.build_problem().optimum}
    printed = subprocess.check_output([peers, HERE / "rivals.py", json.dumps(cell.given() | own)])
    return list(map(tuple, json.loads(printed.splitlines()[-1])))


def rows_of(function, peers, kinds):
    rows = []
    for kind, setting, rival in CONTESTS:
        if kind in kinds and (peers or rival in OURS | LIBRARY):
            own = kind if kind in TOLD else "auto"
            both = (scores(setting, function, method, peers) for method in (own, rival))
            share_won, outcome = contest(*both)
            row = {"kind": kind, "rival": rival, **setting._asdict(), "function": function}
            rows.append(row | {"runs": RUNS, "share_won": share_won, "outcome": outcome})
    print(f"problem {function} done", flush=True)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", help="a Python that has peers.txt")
    kinds = sorted({kind for kind, _, _ in CONTESTS})
    parser.add_argument("--only", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--cores", type=int)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.cores) as pool:
        rows = functools.partial(rows_of, peers=arguments.peers, kinds=arguments.only)
        parts = pool.map(rows, range(1, 26))
        table = pd.DataFrame([row for part in parts for row in part])
    earlier = pd.read_csv(OUTPUT)
    is_renewed = earlier.kind.isin(table.kind) & earlier.rival.isin(table.rival)
    table = pd.concat([earlier[~is_renewed], table])
    table.to_csv(OUTPUT, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
