"""A strategy's stages, run on an algorithm and a problem. Serves the workflow and the library."""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smartrestart._numbers import ceil
from smartrestart.algorithms.algorithm import Algorithm, PopulationSizeError
from smartrestart.algorithms.process import Process
from smartrestart.kernels.bits import unpack
from smartrestart.kernels.random import new_stream
from smartrestart.problems.problem import Problem
from smartrestart.restarts.stage import Setting, Stage

FOREVER = 2**62
_SLICE_SECONDS = 0.05  # compiled code ignores Ctrl-C, so it returns about this often
_TUNED_PACE = 2**20  # generations that surely fit in a slice; other processes have to be timed


class Run:
    """Call `advance`, or `ask` and `tell`, until `outcome` is set.

    The result does not depend on how the work is cut into calls. Outcomes: "optimum", "cap" (the
    next generation would exceed `max_evaluations`), "ended" (the strategy has no further stage)
    and "size_limit" (the algorithm cannot serve the next stage).
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        stages: Iterator[Stage],
        seed: int,
        max_evaluations: int | None = None,
    ) -> None:
        self.problem, self.algorithm = problem, algorithm
        self.outcome: str | None = None
        self.best_value = math.nan
        self.best: NDArray[np.int64] | None = None
        self.history: list[tuple[int, float]] = []  # (evaluation, value) of each new record
        self.stage_starts: list[tuple[int, int]] = []  # (evaluations before, population size)
        self.process: Any = None
        self._stages, self._seed, self._cap = stages, seed, max_evaluations or FOREVER
        self._processes: dict[int | None, Any] = {}  # those that later stages continue
        self._veteran = (0, np.full(problem.n, 0.5))  # the earlier model with most evaluations
        self._first = self._stop = 0  # the stage, in generations of its process
        self._samples = 1  # per generation
        self._pace = 1  # generations per slice
        self._open_next_stage()

    @property
    def evaluations(self) -> int:
        """Those of all completed generations."""
        done = int(self.process.generation[0]) - self._first
        return self.stage_starts[-1][0] + done * self._samples

    def advance(self, until: int = FOREVER) -> None:
        """Run for a moment, and no further than the generation that holds evaluation `until`."""
        self._turn_stage_if_due()
        evaluations, first = self.evaluations, int(self.process.generation[0])
        affordable = (self._cap - evaluations) // self._samples
        if self.outcome or not affordable:
            self.outcome = self.outcome or "cap"
            return
        wanted = max(1, -((evaluations - until) // self._samples))
        stop = min(self._stop, first + min(self._pace, affordable, wanted))
        started = time.perf_counter()
        self._run_until(stop)
        rate = (int(self.process.generation[0]) - first) / (time.perf_counter() - started + 1e-9)
        self._pace = max(1, min(int(rate * _SLICE_SECONDS), 16 * self._pace))

    def ask(self) -> NDArray[np.int64]:
        """Sample a generation, or none if the run is over."""
        self._turn_stage_if_due()
        if self.outcome:
            return np.empty((0, self.problem.n), np.int64)
        self.process.draw()
        return unpack(self.process.samples, self.problem.n)

    def tell(self, values: Any) -> None:
        self.process.values[:] = values
        self._conclude(*self.process.learn())

    def note_records(self, values: NDArray[np.float64], evaluations_before: int) -> None:
        """Keep the best of the current samples, of which `values` may cover only the first."""
        running = np.fmax.accumulate(np.append(self.best_value, values))
        records = np.flatnonzero(~(values <= running[:-1]) & ~np.isnan(values))
        if len(records):
            self.best = unpack(self.process.samples[records[-1]], self.problem.n)
            self.best_value = float(running[-1])
            self.history += [(evaluations_before + int(i) + 1, float(values[i])) for i in records]

    def most_trained_frequencies(self) -> NDArray[np.float64]:
        """Just after a restart the current model knows nothing, so an earlier one stands in."""
        return self._most_trained()[1].copy()

    def _most_trained(self) -> tuple[int, NDArray[np.float64]]:
        spent = int(self.process.generation[0]) * self._samples
        return (spent, self.process.frequencies()) if spent >= self._veteran[0] else self._veteran

    def _run_until(self, stop: int) -> None:
        if not isinstance(self.process, Process):
            if self.process.advance(stop):
                self.outcome = "optimum"
        elif not self.problem.compiled:
            while not self.outcome and self.process.generation[0] < min(stop, self._stop):
                self.tell([self.problem.function(x) for x in self.ask()])
        else:
            self._conclude(*self.process.advance(stop, self.best_value))

    def _conclude(self, best: float, watch_fired: bool) -> None:
        if not best <= self.best_value:
            self.note_records(self.process.values, self.evaluations - self._samples)
            if self.best_value >= self.problem.optimum:
                self.outcome = "optimum"
        if watch_fired:
            self._stop = int(self.process.generation[0])

    def _turn_stage_if_due(self) -> None:
        if self.process.generation[0] >= self._stop and not self.outcome:
            self._open_next_stage()

    def _open_next_stage(self) -> None:
        stage = next(self._stages, None)
        if stage is None:
            self.outcome = "ended"
            return
        try:
            self.algorithm.check_size(stage.population_size)
        except PopulationSizeError:
            if self.process is None:
                raise
            self.outcome = "size_limit"
            return
        evaluations = self.evaluations if self.process else 0
        if isinstance(self.process, Process):
            self._veteran = self._most_trained()
        samples = self.algorithm.samples_per_generation(stage.population_size)
        process = self._process_for(stage, len(self.stage_starts))
        self._pace = 1 if isinstance(process, Process) else _TUNED_PACE
        self.process, self._samples, self._first = process, samples, int(process.generation[0])
        budget = FOREVER if stage.budget is None else min(stage.budget, FOREVER)
        self._stop = self._first + max(1, ceil(budget / samples))
        self.stage_starts.append((evaluations, stage.population_size))

    def _process_for(self, stage: Stage, index: int) -> Any:
        if stage.process in self._processes:
            return self._processes[stage.process]
        problem, algorithm, size = self.problem, self.algorithm, stage.population_size
        stream = new_stream(self._seed, index)
        setting = Setting(problem, float(algorithm.margin), algorithm.samples_per_generation(size))
        watch = stage.watch(setting) if stage.watch else None
        process = algorithm.tuned_process(size, problem, stream) if watch is None else None
        process = process or Process(problem, algorithm, size, watch, stream)
        if stage.process is not None:
            self._processes[stage.process] = process
        return process

    def state(self) -> dict[str, Any]:
        """Plain data from which `restore` continues exactly."""
        processes = [*self._processes.values(), self.process]
        return {
            "stage_starts": [list(start) for start in self.stage_starts],
            "generations": [self._first, self._stop],
            "processes": [{k: a.tolist() for k, a in p.arrays.items()} for p in processes],
            "best": None if self.best is None else self.best.tolist(),
            "history": [list(record) for record in self.history],
            "outcome": self.outcome,
            "veteran": [self._veteran[0], self._veteran[1].tolist()],
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Continue from `state`. This run must be new, and made with the same arguments."""
        for _ in state["stage_starts"][1:]:
            self._open_next_stage()
        processes = [*self._processes.values(), self.process]
        for process, arrays in zip(processes, state["processes"], strict=True):
            for name, array in process.arrays.items():
                array[...] = np.array(arrays[name], array.dtype)
        self.stage_starts = [(before, size) for before, size in state["stage_starts"]]
        self._first, self._stop = state["generations"]
        self.history = [(evaluation, value) for evaluation, value in state["history"]]
        if state["best"] is not None:
            self.best, self.best_value = np.array(state["best"]), self.history[-1][1]
        self.outcome = state["outcome"]
        self._veteran = (state["veteran"][0], np.array(state["veteran"][1]))
