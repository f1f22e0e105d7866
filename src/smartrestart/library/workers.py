"""Evaluating strings through a caller's pool, with each value matched to its string."""

import contextlib
import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smartrestart._errors import InputError
from smartrestart.library.values import as_value, check_order

Strings = list[NDArray[Any]]
Map = Callable[[Any, Strings], Iterable[Any]]
_NEEDS = "workers: needs an executor, a pool, joblib's Parallel or a function like map(f, strings)"


def map_of(workers: Any) -> Map:
    if workers is None or workers is map:
        return map
    if any(kind.__module__.startswith("joblib.") for kind in type(workers).__mro__):
        return partial(_in_order, lambda f, xs: workers((f, (x,), {}) for x in xs))
    apply = getattr(workers, "map", workers)
    if isinstance(workers, type) or not _takes_two_arguments(apply):
        raise InputError(f"{_NEEDS}, not {workers!r:.80}")
    # A pool's own map keeps the order, and its processes may not have this package.
    is_a_pools_map = inspect.ismethod(apply) and apply.__name__ == "map"
    return apply if is_a_pools_map else partial(_in_order, apply)


def _takes_two_arguments(function: Any) -> bool:
    try:
        inspect.signature(function).bind(None, None)
    except TypeError:
        return False
    except ValueError:  # it has no signature to read
        pass
    return True


def _key(x: NDArray[Any]) -> bytes:
    return np.packbits(np.asarray(x) != 0).tobytes()


class _Labelled(float):
    """A value that knows its string, and is still a number to a map that looks at it."""

    key: bytes


@dataclass(frozen=True)
class _Labelling:
    f: Callable[[Any], Any]

    def __call__(self, x: NDArray[Any], *args: Any, **kwargs: Any) -> Any:
        key = _key(x)  # before `f` can change `x`
        value = self.f(x, *args, **kwargs)
        with contextlib.suppress(TypeError):  # the map may yet make a number of it
            value = _Labelled(as_value(value))
            value.key = key
        return value


def _in_order(apply: Map, f: Any, strings: Strings) -> Iterator[Any]:
    """Values whose labels are missing, or are not those of the strings, keep their order."""
    keys = list(map(_key, strings))
    values = apply(_Labelling(f), strings)
    if not isinstance(values, Iterable):
        raise InputError(f"{_NEEDS}; this one returned {values!r:.60}")
    check_order(values)
    rest: list[Any] = []
    for place, value in enumerate(values):
        if rest or (isinstance(value, _Labelled) and keys[place : place + 1] != [value.key]):
            rest.append(value)
        else:
            yield value  # at once, so that it survives an exception from a later one
    keys, labels = keys[len(keys) - len(rest) :], [getattr(value, "key", b"") for value in rest]
    if sorted(labels) == sorted(keys):
        by_label = defaultdict(list)
        for value in rest:
            by_label[value.key].append(value)
        rest = [by_label[key].pop(0) for key in keys]
    yield from rest
