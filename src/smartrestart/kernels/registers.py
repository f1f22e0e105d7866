"""What the two tuned cGA loops share: a model of up to 128 bits that fits in vector registers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart.kernels import random
from smartrestart.kernels.compiling import inlined
from smartrestart.kernels.vectors import load, store

LONGEST = 128
CODES = 0  # this row of the table, plus `Registers.codes`, gives the frequencies' codes


class Registers(NamedTuple):
    codes: NDArray[np.int64]  # what does not fit in 16 bits
    table: NDArray[np.int16]  # a row per vector; passes vectors to scalar code and back
    lanes: tuple[int, ...]  # only the lengths of these two matter
    generators: tuple[int, ...]


def make_registers(n: int) -> Registers:
    lanes = max(32, 1 << (n - 1).bit_length())
    generators = min(lanes // 4, random.LANES)
    table = np.zeros((6, LONGEST), np.int16)
    return Registers(np.zeros(n, np.int64), table, (0,) * lanes, (0,) * generators)


@inlined
def load_row(model: Registers, row: int) -> Any:
    return load(model.table, row * LONGEST, model.lanes)


@inlined
def store_row(model: Registers, row: int, vector: Any) -> None:
    store(model.table, row * LONGEST, vector)
