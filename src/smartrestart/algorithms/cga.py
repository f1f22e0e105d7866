"""The compact genetic algorithm (Algorithm 1)."""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart.algorithms.algorithm import Algorithm, PopulationSizeError
from smartrestart.kernels import register_cga
from smartrestart.kernels.bits import WORD, Words
from smartrestart.kernels.compiling import specialise
from smartrestart.kernels.grid import LARGEST_POPULATION, Grid, frequency_of, make_grid
from smartrestart.kernels.handicap import make_handicap
from smartrestart.kernels.random import new_stream
from smartrestart.kernels.sampling import (
    Thresholds,
    initial_thresholds,
    sample_independently,
    threshold_of,
)
from smartrestart.kernels.vectors import as_bits, load, maximum, minimum, select, store
from smartrestart.problems.problem import Problem


class CgaModel(NamedTuple):
    thresholds: Thresholds
    step: int
    lowest: int
    highest: int
    skip_ties: bool
    sample = sample_independently  # type: ignore[misc]

    def update(self, samples: Words, values: NDArray[np.float64]) -> None:
        if self.skip_ties and values[0] == values[1]:
            return
        winner = int(values[0] < values[1])
        for word in range(samples.shape[1]):
            won, lost = samples[winner, word], samples[1 - winner, word]
            p = load(self.thresholds, WORD * word, 64)
            # Clamping before the step keeps the sum within 32 bits.
            up = minimum(p, self.highest - self.step) + self.step
            down = maximum(p, self.lowest + self.step) - self.step
            p = select(as_bits(won & ~lost), up, select(as_bits(lost & ~won), down, p))
            store(self.thresholds, WORD * word, p)


@dataclass(frozen=True)
class CompactGA(Algorithm):
    ties: str = "first"  # the paper's rule; "skip" leaves the model as it is

    def samples_per_generation(self, size: int) -> int:
        return 2

    def check_size(self, size: int) -> None:
        if size > 2**22 and (size > 2**31 or size.bit_count() > 1):
            raise PopulationSizeError(
                f"population_size: 32-bit frequencies cannot take steps of 1/{size} to within "
                "0.1%; use at most 2^22, or a power of two up to 2^31"
            )

    def cautious_budget_factor(self) -> float:
        return 1 / math.log(max(self.n, 2))

    def model(self, size: int, start: NDArray[np.float64]) -> CgaModel:
        low, high = (int(threshold_of(float(p))) for p in (self.margin, 1 - self.margin))
        step = min(-(-(2**32) // size), high - low)  # rounded up, so that 0 and 1 are reached
        thresholds = initial_thresholds(np.clip(start, float(self.margin), float(1 - self.margin)))
        return CgaModel(thresholds, step, low, high, self.ties == "skip")

    def tuned_process(self, size: int, problem: Problem, stream: Words) -> Any:
        fits = self.n <= register_cga.LONGEST and size <= LARGEST_POPULATION
        if fits and hasattr(problem.function, "fitness") and self.ties == "first":
            return RegisterProcess(problem, make_grid(size, self.margin), stream)
        return None


@functools.lru_cache(maxsize=64, typed=True)
def _register_kernel(function: Any, n: int) -> Any:
    """Looking a kernel up by its argument types takes longer than a short trial."""
    model = register_cga.make_register_model(n, make_grid(2, Fraction(0)))
    example = (model, function, make_handicap(0, 1), new_stream(), 0, 0)
    return specialise(register_cga.run_register_cga, *example)


class RegisterProcess:
    """The cGA on the tuned kernel, which looks for the optimum and keeps no other record."""

    def __init__(self, problem: Problem, grid: Grid, stream: Words) -> None:
        self._model = register_cga.make_register_model(problem.n, grid)
        handicap = make_handicap(problem.noise_variance, problem.function.optimum)
        self._arguments = (self._model, problem.function, handicap, stream)
        self.generation = np.zeros(1, np.int64)
        self.arrays = {"codes": self._model.codes, "stream": stream, "generation": self.generation}
        self._kernel = _register_kernel(problem.function, problem.n)

    def compile(self) -> None:
        """The constructor has done that."""

    def advance(self, stop: int) -> bool:
        """Run until generation `stop`; true if an optimum was sampled on the way."""
        self.generation[0], found = self._kernel(*self._arguments, int(self.generation[0]), stop)
        return bool(found)

    def frequencies(self) -> NDArray[np.float64]:
        return np.array([frequency_of(self._model.grid, int(code)) for code in self._model.codes])
