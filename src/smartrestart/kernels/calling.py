"""Calling a Python objective from inside the compiled loop.

That costs far less than leaving the loop for each generation, as all its arrays would have to be
handed over again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart.kernels.bits import Words, unpack_into
from smartrestart.kernels.compiling import internals, intrinsic, types


@intrinsic
def _call(_: Any, address: Any) -> Any:
    """The float that the callable at `address` returns. If it raises, so does the kernel."""

    return types.float64(types.int64), internals.emit_python_call


class Interpreted(NamedTuple):
    address: int  # of a callable without arguments, which evaluates `x`
    x: NDArray[np.int64]
    done: NDArray[np.int64]  # samples that have a value, should one raise; -1 between generations

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        for i in range(len(samples)):
            unpack_into(samples[i], self.x)
            self.done[0] = i
            values[i] = _call(self.address)
        self.done[0] = -1


def interpreted(f: Callable[[NDArray[np.int64]], float], n: int) -> tuple[Interpreted, object]:
    """`f` for the compiled loop, and an object that must be kept for as long as that is in use."""
    x = np.zeros(n, np.int64)

    def evaluate() -> float:
        return float(f(x.copy()))

    return Interpreted(id(evaluate), x, np.full(1, -1)), evaluate
