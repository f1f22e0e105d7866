"""The paper's own cells. Claims look their trials up by these, so no config can redefine them."""

import functools
import math
from dataclasses import dataclass
from typing import Protocol

from smartrestart.paper.notation import FIGURE_OF, NAMES, variance_label
from smartrestart.paper.printed import PAPER
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.study.cell import Cell, make_cell

PARALLEL, LARGE, SMALL = RESTARTS = ("parallel-run", "b = 16", "b = 1/ln n")
BENCHMARKS = tuple(FIGURE_OF)
GRAPHS = ("maxcut", "bipartition")


class RunsByCell(Protocol):
    def __getitem__(self, cell: Cell) -> Runtimes: ...

    def __contains__(self, cell: Cell) -> bool: ...


@functools.cache
def _cell(**settings: object) -> Cell:
    return make_cell(settings)


@dataclass(frozen=True)
class Scenario:
    """One benchmark at one noise level: a curve of Figures 1 to 4."""

    problem: str
    variance: float

    @property
    def n(self) -> int:
        return PAPER["figures"][self.problem]["setting"]["n"]

    @property
    def cap(self) -> int:
        return PAPER["figures"][self.problem]["cap"]

    @property
    def sizes(self) -> list[int]:
        first, last = PAPER["figures"][self.problem]["sizes"]
        return [2**exponent for exponent in range(first, last + 1)]

    @property
    def noise(self) -> str:
        return f"σ² = {variance_label(self.variance, self.n)}"

    @property
    def name(self) -> str:
        return f"{NAMES[self.problem]}, {self.noise}"

    def cell(self, **method: object) -> Cell:
        setting = PAPER["figures"][self.problem]["setting"]
        return _cell(
            problem=self.problem, noise_variance=self.variance, algorithm="cga", **setting, **method
        )

    def static(self, size: int) -> Cell:
        return self.cell(strategy="static", population_size=size)

    def restart(self, method: str) -> Cell:
        if method == PARALLEL:
            return self.cell(strategy="parallel")
        b = {LARGE: PAPER["drift"]["budget_factor"], SMALL: 1 / math.log(self.n)}[method]
        return self.cell(strategy="smart", budget_factor=b)

    def curve(self, pool: RunsByCell) -> dict[int, Runtimes]:
        """The static runs at all of the figure's sizes."""
        return {size: pool[self.static(size)] for size in self.sizes}

    def whole_curve(self, pool: RunsByCell) -> dict[int, Runtimes]:
        """Those at every power of two that was run."""
        cells = {2**exponent: self.static(2**exponent) for exponent in range(23)}
        return {size: pool[cell] for size, cell in cells.items() if cell in pool}


def scenarios(*problems: str) -> list[Scenario]:
    """From the least noise to the most; of all four benchmarks if none is named."""
    return [
        Scenario(problem, multiple * PAPER["figures"][problem]["setting"]["n"])
        for problem in problems or BENCHMARKS
        for multiple in PAPER["figures"]["noise_per_bit"]
    ]


def pbil_cell(problem: str, margins: bool, method: str) -> Cell:
    """An entry of Table 1, under our readings of the graph problems."""
    paper = PAPER["table1"][problem]
    setting = paper["setting"]
    unit = setting["selection_pressure"] / setting["learning_rate"] ** 2
    own = {
        "static": {"population_size": paper["population_size"]},
        "large_b": {"strategy": "smart", "budget_factor": 96 * unit},
        "small_b": {"strategy": "smart", "budget_factor": 6 * unit / math.log(setting["n"])},
    }.get(method, {})
    return _cell(**setting | {"problem": problem, "margins": margins, "strategy": method} | own)
