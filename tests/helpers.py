import csv
import os
import subprocess
import sys
import time
from pathlib import Path

from smartrestart.study.cell import make_cell
from smartrestart.study.trials import compute

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "smartrestart"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]


def cell(problem="onemax", n=20, algorithm="cga", strategy="smart", **more):
    return make_cell(
        {"problem": problem, "n": n, "algorithm": algorithm, "strategy": strategy} | more
    )


def runtimes(own_cell, count):
    return [compute(own_cell, seed)["evaluations"] for seed in range(count)]


def untimed(result):
    return {key: value for key, value in result.items() if key != "seconds"}


def call(command, *, expect=0, env=None, **options):
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        **options,
    )
    assert done.returncode == expect, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def read_rows(path):
    return [untimed(row) for row in csv.DictReader(Path(path).read_text().splitlines())]


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
