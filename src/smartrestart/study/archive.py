"""The published trials: trials.csv, with provenance.json beside it."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from smartrestart._errors import InputError, check_format
from smartrestart._files import read_text
from smartrestart._version import ENGINE_VERSION
from smartrestart.study.cell import Cell
from smartrestart.study.rows import as_text
from smartrestart.study.trials import RESULT_COLUMNS

FORMAT_VERSION = 1
FOLDER = Path("workflow/archive")
_NAMING = (*(key for key in Cell.model_fields if key != "file"), "seed", "engine_version")
_READERS: dict[str, Any] = {
    "evaluations": int,
    "success": {"true": True, "false": False}.__getitem__,
    "outcome": str,
    "stages": int,
    "final_size": int,
    "best_value": lambda text: float(text) if text else None,
    "seconds": float,
}


def workflow_root() -> Path:
    """The folder with the Snakefile: inside an installed package, or the checkout."""
    package = Path(__file__).parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def default_folder() -> Path:
    """The working directory's own archive if it has one, else the one that we ship."""
    return FOLDER if (FOLDER / "trials.csv").exists() else workflow_root() / FOLDER


class Archive:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "trials.csv"
        self.provenance = _read_provenance(folder / "provenance.json")
        text = read_text(self.path, 10**9) if self.path.exists() else ""
        reader = csv.DictReader(io.StringIO(text))
        self.rows: list[dict[str, Any]] = []
        needed = ("experiment", "problem", "seed", "trial", "engine_version", *_READERS)
        try:
            if text and (missing := [c for c in needed if c not in (reader.fieldnames or ())]):
                raise ValueError(f"the column {missing[0]!r} is missing")
            for row in reader:
                if None in row or None in row.values():
                    raise ValueError("it has not as many values as the header")
                result = {key: read(row[key].lower()) for key, read in _READERS.items()}
                self.rows.append(row | {"result": result, "line": reader.line_num})
        except (ValueError, KeyError, csv.Error) as error:
            raise InputError(
                f"{self.path}, line {reader.line_num}: damaged ({error}); restore the file"
            ) from None
        self._results = {_name(row): row["result"] for row in self.rows}

    def results(self, cell: Cell, seeds: list[int]) -> list[dict[str, Any] | None]:
        """Each trial's result, if the archive has it with the same parameters and engine."""
        *parameters, _, engine = _name(cell.identity | {"engine_version": ENGINE_VERSION})
        return [self._results.get((*parameters, str(seed), engine)) for seed in seeds]


def _name(row: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(as_text(row.get(key)) for key in _NAMING)


def _read_provenance(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        provenance = json.loads(read_text(path, 10**7))
        version = int(provenance["format_version"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: damaged; restore the file") from None
    check_format(path, version, FORMAT_VERSION)
    return provenance


def differences(archived: Mapping[str, Any], computed: Mapping[str, Any]) -> list[str]:
    return [
        f"{key} is {computed[key]}, not {archived[key]}"
        for key in RESULT_COLUMNS
        if archived[key] != computed[key]
    ]
