"""Algorithms: each advances a model by some generations (private)."""

from collections.abc import Callable

from smartrestart.algorithms.algorithm import Algorithm
from smartrestart.algorithms.cga import CompactGA
from smartrestart.algorithms.one_plus_one import OnePlusOne
from smartrestart.algorithms.pbil import Pbil, Umda

ALGORITHMS: dict[str, Callable[..., Algorithm]] = {
    "cga": CompactGA,
    "umda": Umda,
    "pbil": Pbil,
    "ea": OnePlusOne,
}
