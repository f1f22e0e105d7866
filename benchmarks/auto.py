"""The strategy "auto" against its own parts and other packages, on IOH's 25 problems.

    ./run python benchmarks/auto.py --peers PYTHON

It rewrites workflow/archive/auto_rivals.csv, which the book shows, and takes about an hour of
one core. Without --peers, a Python that has peers.txt, the other packages' rows stay as they are.
"""

import argparse
import functools
import json
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pandas as pd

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
]


@functools.cache
def scores(setting, function, method, peers):
    cell = setting.cell(function, method if method in OURS else "auto")
    if method in OURS:
        results = (compute(cell, seed) for seed in cell.seeds(1, RUNS))
        return [(result["best_value"], -result["evaluations"]) for result in results]
    own = {"rival": method, "seeds": [*range(1, RUNS + 1)], "optimum": cell.build_problem().optimum}
    printed = subprocess.check_output([peers, HERE / "rivals.py", json.dumps(cell.given() | own)])
    return list(map(tuple, json.loads(printed.splitlines()[-1])))


def rows_of(function, peers):
    rows = []
    for kind, setting, rival in CONTESTS:
        if peers or rival in OURS:
            both = (scores(setting, function, method, peers) for method in ("auto", rival))
            share_won, outcome = contest(*both)
            row = {"kind": kind, "rival": rival, **setting._asdict(), "function": function}
            rows.append(row | {"runs": RUNS, "share_won": share_won, "outcome": outcome})
    print(f"problem {function} done", flush=True)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", help="a Python that has peers.txt")
    parser.add_argument("--cores", type=int)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.cores) as pool:
        parts = pool.map(functools.partial(rows_of, peers=arguments.peers), range(1, 26))
        table = pd.DataFrame([row for part in parts for row in part])
    if not arguments.peers:
        earlier = pd.read_csv(OUTPUT)
        table = pd.concat([table, earlier[~earlier.rival.isin(list(OURS))]])
    table.to_csv(OUTPUT, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
