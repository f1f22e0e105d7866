"""The study cut into jobs. Per-seed files are the memory; a job only leaves a receipt.

Snakemake deletes the outputs of an interrupted job, and a process per trial would cost more than
most trials. So a job is a batch that computes whichever of its per-seed files are missing.
"""

import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from smartrestart._errors import InputError
from smartrestart.config.experiments import Group, Study, make_study
from smartrestart.config.file import merged, read_yaml
from smartrestart.config.includes import join
from smartrestart.config.overrides import HOW_TO_RUN, refuse_idle_overrides
from smartrestart.graphs.options import ReadOptions
from smartrestart.jobs.costs import estimated_seconds, is_hopeless
from smartrestart.study.archive import Archive, default_folder, workflow_root
from smartrestart.study.cell import Cell, digest
from smartrestart.study.store import seed_path

Parameters = dict[str, Any]
Groups = list[tuple[str, Parameters, int]]  # variant, cell and trials, as a job gets them
UNCHANGED = "unchanged-"  # before an experiment's name: as config.yaml has it, for comparison
# Long enough to hide a job's start-up, short enough to keep many cores busy to the end.
_BATCH_SECONDS = {"paper": 100, "quick": 15}


class Trial(NamedTuple):
    cell: Cell
    seed: int
    variant: str
    estimate: float
    archived_seconds: float | None
    reaches_cap: bool  # as the archive says, or else by our guess

    @property
    def seconds(self) -> float:
        """The best guess. The archive knows which restart trials are the long ones."""
        return self.archived_seconds or self.estimate


@dataclass
class Batch:
    experiment: str  # the first that needs these trials
    trials: list[Trial] = field(default_factory=list)
    estimate: float = 0

    @property
    def seconds(self) -> float:
        return sum(trial.seconds for trial in self.trials)

    def work(self) -> list[tuple[Parameters, list[int]]]:
        by_cell: dict[str, tuple[Parameters, list[int]]] = {}
        for cell, seed, *_ in self.trials:
            if cell.key not in by_cell:
                by_cell[cell.key] = (cell.given(), [])
            by_cell[cell.key][1].append(seed)
        return list(by_cell.values())


class Experiment(NamedTuple):
    name: str
    groups: list[Group]
    master_seed: int


class Plan:
    """An experiment is planned when a job first asks for it, so one figure plans only itself."""

    def __init__(self, study: Study, unchanged: Study | None = None) -> None:
        self.study = study
        self.shared = f"results/{study.scale}"  # trials and receipts serve every name
        self.folder = f"{self.shared}/named/{study.name}" if study.name else self.shared
        self.store = Path(self.shared, "trials")
        self.archive = _archive(study)
        self.experiments = {
            name: Experiment(name, groups, study.seed) for name, groups in study.experiments.items()
        }
        for name, groups in unchanged.experiments.items() if unchanged else ():
            before = Experiment(name, groups, (unchanged or study).seed)
            if self.experiments.get(name, before) != before:
                self.experiments[UNCHANGED + name] = before
        self._batches: dict[str, Batch] = {}
        self._batch_of: dict[tuple[str, int], str] = {}
        self._needs: dict[str, set[str]] = {}

    @property
    def batches(self) -> dict[str, Batch]:
        for name in self.experiments:
            self.needs(name)
        return self._batches

    def batch(self, name: str) -> Batch:
        self.needs(name.rpartition("-")[0])
        return self._batches[name]

    def needs(self, experiment: str) -> set[str]:
        """Its batches. A trial that experiments share is in a batch of the first of them."""
        if experiment not in self._needs:
            cells = {group.cell.key for group in self.experiments[experiment].groups}
            for earlier in self.experiments:
                if earlier == experiment:
                    break
                if any(group.cell.key in cells for group in self.experiments[earlier].groups):
                    self.needs(earlier)
            self._plan_experiment(experiment)
        return self._needs[experiment]

    def _plan_experiment(self, name: str) -> None:
        trials = {(trial.cell.key, trial.seed): trial for trial in self._trials_to_compute(name)}
        new = [trial for key, trial in trials.items() if key not in self._batch_of]
        batches: list[Batch] = []
        longest = _BATCH_SECONDS[self.study.scale]
        for trial in sorted(new, key=lambda trial: -trial.estimate):
            if not batches or batches[-1].estimate + trial.estimate > longest:
                batches.append(Batch(name))
            batches[-1].trials.append(trial)
            batches[-1].estimate += trial.estimate
        for batch in batches:
            keys = [(trial.cell.key, trial.seed) for trial in batch.trials]
            batch_name = f"{name}-{digest(keys)}"
            self._batches[batch_name] = batch
            self._batch_of.update(dict.fromkeys(keys, batch_name))
        self._needs[name] = {self._batch_of[key] for key in trials}

    def _trials_to_compute(self, name: str) -> Iterator[Trial]:
        _, groups, master_seed = self.experiments[name]
        for variant, cell, count in groups:
            seeds, estimate = cell.seeds(master_seed, count), estimated_seconds(cell)
            hopeless = is_hopeless(cell)
            for seed, archived in zip(seeds, self.archive.results(cell, seeds), strict=True):
                if not archived:
                    yield Trial(cell, seed, variant, estimate, None, hopeless)
                elif not self.study.reuse_archive:
                    capped = archived["outcome"] == "cap"
                    yield Trial(cell, seed, variant, estimate, archived["seconds"], capped)

    def receipt(self, batch: str) -> str:
        return f"{self.shared}/batches/{batch}.done"

    def receipts(self, experiment: str) -> list[str]:
        return [self.receipt(batch) for batch in sorted(self.needs(experiment))]

    def groups(self, experiment: str) -> Groups:
        return [
            (v, cell.given(), trials) for v, cell, trials in self.experiments[experiment].groups
        ]

    def reusable_archive(self) -> list[str]:
        return [str(self.archive.path)] if self.study.reuse_archive and self.archive else []

    def is_stale(self, batch: str) -> bool:
        """One of its files has vanished or changed since its receipt was written."""
        receipt = Path(self.receipt(batch))
        files = (
            seed_path(self.store, trial.cell, trial.seed) for trial in self.batch(batch).trials
        )
        try:
            written = receipt.stat().st_mtime_ns
            return any(file.stat().st_mtime_ns > written for file in files)
        except FileNotFoundError:
            return receipt.exists()


def _archive(study: Study) -> Archive:
    try:
        return Archive(default_folder() if study.reuse_archive or study.scale == "paper" else None)
    except InputError:
        if study.reuse_archive:
            raise
        return Archive()  # it would only have ordered the jobs


def load_plan(overrides: Mapping[str, Any]) -> Plan:
    """The plan for config.yaml with Snakemake's `--config`; exits with one line if it is wrong."""
    path = Path("config.yaml")
    path = path if path.exists() else workflow_root() / path
    overrides = merged({}, overrides)
    sources: dict[str, str] = {}
    include = {"include": overrides.pop("include")} if "include" in overrides else {}
    try:
        base, sources = join(read_yaml(path) | include, Path())
        study = make_study(merged(base, overrides))
        refuse_idle_overrides(base, overrides)
        how = {key: value for key, value in study.config.items() if key in HOW_TO_RUN}
        return Plan(study, make_study(base | how) if study.name else None)
    except InputError as error:
        is_about_a_graph = any(f"--{option}" in str(error) for option in ReadOptions.model_fields)
        hint = ". In the config, such options go under `read`, as in read: {weight: none}"
        name = re.match(r"experiments\.(\w+)", str(error))
        source = f" ({name[1]} is in {sources[name[1]]})" if name and name[1] in sources else ""
        print(f"Config error: {error}{hint * is_about_a_graph}{source}", file=sys.stderr)
        raise SystemExit(2) from None
