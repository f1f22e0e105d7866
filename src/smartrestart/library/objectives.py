"""The forms that a user's objective can take."""

import math
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart._errors import InputError
from smartrestart.kernels.bits import Words, unpack_into
from smartrestart.kernels.compiling import internals
from smartrestart.library.values import as_value, as_values
from smartrestart.library.workers import map_of


class Evaluator(NamedTuple):
    values: Callable[[NDArray[np.int64]], Iterable[Any]]
    lazy: bool  # a string is evaluated only when its value is taken, so a search can stop early
    divisible: bool = False  # a generation may be handed over in pieces


def evaluator(f: Any, batch: bool, workers: Any, dtype: str | None) -> Evaluator:
    if batch and workers is not None:
        raise InputError("workers: a batch function gets whole generations; use one of the two")
    if batch:
        element = dtype or np.int64
        return Evaluator(
            lambda xs: as_values(f(xs.astype(element, copy=False)), len(xs)), lazy=False
        )
    apply = map_of(workers)
    element = _element_type(f, dtype) if runs_compiled(f) else dtype or np.int64
    return Evaluator(
        lambda samples: apply(f, list(samples.astype(element, copy=False))),
        apply is map,
        divisible=True,
    )


def _element_type(f: Any, dtype: str | None) -> Any:
    """`dtype` or int64, unless `f` was declared with a signature that says otherwise."""
    declared = internals.declared_dtype(f)
    return (dtype or np.int64) if declared is None else declared


class Jitted(NamedTuple):
    """A Numba function as a problem of the compiled loop."""

    function: Any
    sign: float
    x: NDArray[Any]
    done: NDArray[np.int64]  # samples that have a value, should one raise; -1 between generations

    def evaluate(self, samples: Words, values: NDArray[np.float64]) -> None:
        for i in range(len(samples)):
            unpack_into(samples[i], self.x)
            self.done[0] = i
            values[i] = self.sign * self.function(self.x)
        self.done[0] = -1


class Enough(Exception):
    """Leaves the compiled loop in the middle of a generation, with the last value."""


class Guarded:
    """A Python function as a problem of the compiled loop, which stops at the very evaluation."""

    def __init__(self, f: Any, sign: int, dtype: str | None, target: float) -> None:
        self._f, self._sign, self._dtype, self._target = f, sign, dtype, target
        self.deadline = math.inf

    def __call__(self, x: NDArray[np.int64]) -> float:
        value = self._sign * as_value(self._f(x.astype(self._dtype) if self._dtype else x))
        if value >= self._target or time.monotonic() >= self.deadline:
            raise Enough(value)
        return value


def runs_compiled(f: Any) -> bool:
    return internals.runs_compiled(f)


def jitted(f: Any, n: int, sign: int, dtype: str | None) -> Jitted:
    x = np.zeros(n, _element_type(f, dtype))
    # This compiles `f` here, since inside our loop it would inherit the ban on allocating.
    if (returned := internals.unusable_return_type(f, x)) is not None:
        raise TypeError(f"the objective must give one real number, not {returned}")
    return Jitted(f, float(sign), x, np.full(1, -1))


def check_direction(f: object, sign: int) -> None:
    """An `ioh` problem knows whether it is to be maximised."""
    own = getattr(getattr(getattr(f, "meta_data", None), "optimization_type", None), "name", None)
    if own == ("MIN" if sign > 0 else "MAX"):
        right, wrong = ("minimize", "maximize")[::sign]
        warnings.warn(
            f"this ioh problem is meant for {right}; {wrong} seeks its worst string", stacklevel=4
        )


def length_of(f: Any, n: Any) -> int:
    """An `ioh` problem knows its length, and answers a wrong one with NaN instead of an error."""
    own = getattr(getattr(f, "meta_data", None), "n_variables", None)
    if n is None and own is None:
        raise InputError("n: missing; give the length of the bit string")
    if own is not None and n not in (None, own):
        raise InputError(f"n: this ioh problem has {own} bits, not {n}")
    return own or n
