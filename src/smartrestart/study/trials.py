"""Computing one trial, and its row in trials.csv."""

import math
import time
from pathlib import Path
from typing import Any

from smartrestart._version import ENGINE_VERSION
from smartrestart.study.cell import Cell
from smartrestart.study.store import SeedFile

CHECKPOINT_SECONDS = 30.0
# What a trial's seed decides. `seconds` is the only other part of a result.
RESULT_COLUMNS = ("evaluations", "success", "outcome", "stages", "final_size", "best_value")
_FIRST_COLUMNS = (
    *("experiment", "problem", "n", "noise_variance", "algorithm", "strategy", "population_size"),
    *("budget_factor", "margins", "seed", *RESULT_COLUMNS, "seconds", "variant", "trial"),
)
COLUMNS = (
    *_FIRST_COLUMNS,
    *(name for name in Cell.model_fields if name not in _FIRST_COLUMNS),
    *("engine_version", "reused"),
)
_OUTCOME_OF_LAST_STAGE = {"static": "optimum_lost", "until_drift": "drifted"}


def compute(cell: Cell, seed: int, checkpoint: SeedFile | None = None) -> dict[str, Any]:
    run = cell.start(seed)
    run.process.compile()
    started = time.process_time()
    if saved := checkpoint and checkpoint.read():
        run.restore(saved["run"])
        started -= saved["seconds"]
    last_saved = time.monotonic()
    while not run.outcome:
        run.advance()
        if checkpoint and time.monotonic() - last_saved > CHECKPOINT_SECONDS:
            checkpoint.write({"run": run.state(), "seconds": time.process_time() - started})
            last_saved = time.monotonic()

    outcome = _OUTCOME_OF_LAST_STAGE[str(cell.strategy)] if run.outcome == "ended" else run.outcome
    tracks_best = cell.problem in ("graph", "pbo") and not math.isnan(run.best_value)
    return {
        "evaluations": cell.max_evaluations if outcome == "cap" else run.evaluations,
        "success": outcome == "optimum",
        "outcome": outcome,
        "stages": len(run.stage_starts),
        "final_size": run.stage_starts[-1][1],
        "best_value": run.best_value if tracks_best else None,
        "seconds": round(time.process_time() - started, 4),
    }


def stored_or_computed(root: Path, cell: Cell, seed: int) -> dict[str, Any]:
    file = SeedFile(root, cell, seed)
    if (result := file.read()) is None:
        checkpoint = SeedFile(root, cell, seed, "checkpoint")
        result = compute(cell, seed, checkpoint)
        file.write(result)
        checkpoint.path.unlink(missing_ok=True)
    return result


def as_row(cell: Cell, seed: int, result: dict[str, Any], **labels: Any) -> dict[str, Any]:
    row = cell.given() | result | {"seed": seed, "engine_version": ENGINE_VERSION, "reused": False}
    row |= labels
    return {column: row.get(column) for column in COLUMNS}
