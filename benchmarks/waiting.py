"""How long calls of the workflow take: ./run python benchmarks/waiting.py

Compares two calls with those of a Snakefile with one trivial rule, and forecasts with the truth.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from run import ROUNDS, table

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]
OURS = ["--snakefile", str(Path(__file__).parents[1] / "Snakefile")]
OVERRIDES = [
    "figure1={update_factor: [1.5, 4]}",
    "figure1={n: 30, static: {max_evaluations: 1e7}}",
    "figure1={margins: false}",
    "figure1={algorithm: umda, population_size: 2^(6..10), static: {max_evaluations: 1e6}}",
    "figure2={trials: 100}",
    "figure2={budget_factor: [1, 4, 64]}",
    "figure3={k: 4, population_size: 2^(10..14), static: {max_evaluations: 1e8}}",
    "figure4={noise_variance: 8n}",
    "figure4={n: 20}",
    "figure5={update_factor: 3}",
]


def timed(folder, *arguments):
    started = time.perf_counter()
    done = subprocess.run(
        [*SNAKEMAKE, *arguments], cwd=folder, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - started, done.stderr


def figure(folder, name, *overrides):
    return timed(folder, *OURS, name, "--config", "reuse_archive=true", *overrides)


def ratio_rows(ours, trivial):
    (trivial / "Snakefile").write_text('rule a:\n    output: "a"\n    shell: "touch a"\n')
    rounds = []
    for turn in range(ROUNDS + 1):
        (trivial / "a").unlink(missing_ok=True)
        change = f"figure1={{update_factor: 2.{turn + 1}}}"
        rounds.append(
            [t for _ in range(2) for t, _ in (figure(ours, "figure1", change), timed(trivial))]
        )
    times = [statistics.median(column) for column in zip(*rounds[1:], strict=True)]
    for name, (own, other) in (("Changing U in Figure 1", times[:2]), ("Nothing to do", times[2:])):
        yield [name, f"{own:.1f}", f"{other:.1f}", f"{own / other:.1f}"]


def forecast_rows(folder):
    for override in OVERRIDES:
        seconds, log = figure(folder, override.partition("=")[0], override)
        yield [f"`{override}`", re.search("takes (.*) on", log)[1], f"{seconds:.0f} s"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as trivial:
        table(["Call", "Ours, s", "Trivial, s", "Ratio"], *ratio_rows(Path(ours), Path(trivial)))
        table(["Override", "Forecast", "Measured"], *forecast_rows(ours))
