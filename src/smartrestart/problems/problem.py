"""What a run needs to know about the function it maximises."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Problem:
    n: int
    # A named tuple with a compilable `evaluate(samples, values)` on packed samples, a Python
    # callable on one string, or None when the caller evaluates (ask and tell). If it also has an
    # integer `fitness(x)` and `optimum`, the tuned cGA can run it.
    function: Any = None
    optimum: float = math.nan  # a true value this high ends the run; no value reaches NaN
    optima: NDArray[Any] | None = None  # every optimal string, if they are known
    noise_variance: float = 0.0
    ones: int | None = None  # the number of ones that every sample must have
    first_bit: str = "free"  # or its frequency "starts" at 1, or it is "pinned" to 1
    built_in: bool = True  # our own compiled code, whose changes the disk cache notices

    @property
    def compiled(self) -> bool:
        return isinstance(self.function, tuple)
