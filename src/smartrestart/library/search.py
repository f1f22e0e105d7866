"""Ask and tell."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smartrestart._errors import check_format
from smartrestart._version import ENGINE_VERSION
from smartrestart.engine.saving import restore, state_of
from smartrestart.kernels.bits import pack
from smartrestart.library.objectives import as_values
from smartrestart.library.result import Result
from smartrestart.library.setup import (
    SIZE_LIMIT,
    Options,
    Seed,
    Whole,
    complete_options,
    make_seed,
    result_of,
    start_run,
)

# 2 adds x0, dtype and the strategy "auto", and 3 "settled". A search gets the least that it needs.
_FORMAT_VERSION = 3


class SmartRestart:
    """Maximise a function that you evaluate yourself.

    >>> search = SmartRestart(20, seed=0)
    >>> while search.result.fun != 20:
    ...     samples = search.ask()
    ...     search.tell(samples.sum(axis=1))

    It takes the method keywords of `maximize`. Pickled at any point, it continues exactly.
    """

    def __init__(self, n: Whole, *, seed: Seed = None, **options: Unpack[Options]) -> None:
        self._start(complete_options(n, options), make_seed(seed))

    def _start(self, options: dict[str, Any], seed: int) -> None:
        self._options, self._seed = options, seed
        self._run = start_run(options, seed)
        self._asked: NDArray[np.int64] | None = None

    @property
    def _x0_is_due(self) -> bool:
        return "x0" in self._options and not self._run.evaluations

    def ask(self) -> NDArray[Any]:
        """The strings to evaluate next, one per row. Until `tell`, the same ones again.

        They are a copy, and edits to it are ignored. To bring in a string of your own, use `x0`.
        """
        if self._x0_is_due:
            self._asked = np.array([self._options["x0"]])
        elif self._asked is None:
            samples = self._run.ask()
            if self._run.outcome:
                raise RuntimeError(f"the search is over, as {SIZE_LIMIT}; see its result")
            self._asked = samples
        return self._asked.astype(self._options.get("dtype", np.int64))

    def tell(self, values: ArrayLike) -> None:
        """Hand in one value for each string of the last `ask`, in order. NaN ranks last."""
        if self._asked is None:
            raise RuntimeError("tell() needs an ask() before it")
        numbers = as_values(values, len(self._asked))
        if self._x0_is_due:
            self._run.begin_with(self._asked[0], numbers[0])
        else:
            self._run.tell(numbers)
        self._asked = None

    @property
    def result(self) -> Result:
        """The state of the search after the last `tell`."""
        run, dtype = self._run, self._options.get("dtype")
        return result_of(run, self._seed, run.evaluations, True, "ready to continue", dtype=dtype)

    def __getstate__(self) -> dict[str, Any]:
        is_new = self._run.helper or {"x0", "dtype"} & self._options.keys()
        return {
            "format_version": 3 if self._run.review else 2 if is_new else 1,
            "engine_version": ENGINE_VERSION,
            "options": self._options,
            "seed": self._seed,
            "run": state_of(self._run),
            "asked": None if self._asked is None else self._asked.tolist(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("this SmartRestart", state["format_version"], _FORMAT_VERSION)
        self._start(state["options"], state["seed"])
        restore(self._run, state["run"])
        if state["asked"] is not None:
            self._asked = np.array(state["asked"], np.int64)
            self._run.process.samples[:] = pack(self._asked)


# Pickles name it, and must not depend on the private layout.
SmartRestart.__module__ = "smartrestart"
