"""One model of any algorithm, bound to a problem and to compiled code."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart.algorithms.algorithm import Algorithm
from smartrestart.kernels.bits import Words, word_count
from smartrestart.kernels.compiling import specialise
from smartrestart.kernels.generations import Population, draw, learn, run_generations
from smartrestart.kernels.sampling import frequencies_of
from smartrestart.problems.problem import Problem


class Never(NamedTuple):
    unused: int = 0  # Numba cannot tell empty named tuples apart

    def fires(self, model: Any, values: NDArray[np.float64]) -> bool:
        return False


class Process:
    def __init__(
        self, problem: Problem, algorithm: Algorithm, size: int, watch: Any, stream: Words
    ) -> None:
        start = np.full(problem.n, 0.5)
        start[0] = 0.5 if problem.first_bit == "free" else 1
        count = algorithm.samples_per_generation(size)
        self.samples = np.zeros((count, word_count(problem.n)), np.uint64)
        self.values = np.zeros(count)
        self.generation = np.zeros(1, np.int64)
        self._problem = problem
        self._model = algorithm.model(size, start)
        self._watch = Never() if watch is None else watch
        self._population = Population(
            samples=self.samples,
            values=self.values,
            perceived=np.zeros(count),
            stream=stream,
            generation=self.generation,
            n=problem.n,
            ones=-1 if problem.ones is None else problem.ones,
            pin_first_bit=problem.first_bit == "pinned",
            noise_deviation=math.sqrt(problem.noise_variance),
        )
        self._loop_arguments = (self._model, self._population, self._watch, problem.function)
        # Everything that has to be saved to continue exactly.
        self.arrays = {"stream": stream, "generation": self.generation} | {
            name: value
            for name, value in (self._model._asdict() | self._watch._asdict()).items()
            if isinstance(value, np.ndarray) and not name.startswith("scratch")
        }

    def draw(self) -> None:
        self._draw(self._model, self._population)

    def learn(self) -> tuple[float, bool]:
        return self._learn(self._model, self._population, self._watch)

    def advance(self, stop: int, record: float) -> tuple[float, bool]:
        return self._advance(*self._loop_arguments, stop, record)

    def frequencies(self) -> NDArray[np.float64]:
        return frequencies_of(self._model.thresholds, self._problem.n)

    def compile(self) -> None:
        """Compile now what the first generation would, so that it is not timed."""
        _ = self._advance if self._problem.compiled else (self._draw, self._learn)

    @cached_property
    def _draw(self) -> Any:
        return specialise(draw, self._model, self._population)

    @cached_property
    def _learn(self) -> Any:
        return specialise(learn, self._model, self._population, self._watch)

    @cached_property
    def _advance(self) -> Any:
        cache = self._problem.built_in
        return specialise(run_generations, *self._loop_arguments, 0, 0.0, cache=cache)
