"""The cGA's frequencies as small integers, without rounding.

A frequency starts at 1/2 and moves in steps of 1/mu. Once clamped, it moves on from a margin. So
it always lies on one of three grids, through 1/2, the lower margin or the upper one. A *code* is
0 at 1/2 and moves by `step`; its remainder tells the grid. Codes are ordered like the frequencies
they stand for, so adding and clamping codes is exactly adding and clamping frequencies.
"""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

from smartrestart.kernels.compiling import inlined

DRAWS = 2**16  # values of a coarse draw, and the unit of thresholds
LARGEST_POPULATION = 2**22  # leaves most of a window beside the bias
_LARGEST = 2**15 - 1  # of a 16-bit lane


class Grid(NamedTuple):
    size: int  # steps from frequency 0 to 1
    step: int  # codes per step
    limit: int  # code of the upper margin; the lower one has -limit
    offset: float  # of the upper margin's grid from the middle one, in steps
    margin_to_margin: bool  # for mu = 1, whose step would overflow; the grid is that of mu = 2
    windowed: bool  # lanes hold codes relative to a recent value, as the whole range would overflow
    window: int  # generations until such a lane could overflow
    scale: int  # from codes to thresholds, in units of 2^-16; without windows, the part above 1
    slack: int  # bound on the distance of a threshold from its frequency
    bias: int  # what a lane starts a window with; it lowers the thresholds by the slack


@functools.lru_cache(maxsize=256)
def make_grid(population_size: int, margin: Fraction) -> Grid:
    size = max(population_size, 2)
    windowed = size > 2**13
    steps, offset = divmod((Fraction(1, 2) - margin) * size, 1)
    step = 16 if windowed else min(DRAWS // size, _LARGEST) // 2 * 2
    if not windowed and steps * step + _remainder(offset, step) > _LARGEST:
        step -= 2
    remainder = _remainder(offset, step)

    ratio = Fraction(DRAWS, size * step)
    wanted = (ratio if windowed else ratio - 1) * DRAWS
    scale = round(wanted) if windowed or wanted > 5 else 0  # 0 spares a multiplication
    error = abs(remainder - offset * step) * ratio + abs(wanted - scale) / 2
    if windowed:  # rounding of the anchor and of the product, and a lag of one generation
        error += 1 + Fraction(DRAWS, size) + (ratio if ratio.numerator > 1 else 0)
    elif scale:
        error += 1
    slack = max(1, math.ceil(error))
    bias = -round((slack - 1) / ratio) if windowed else 0  # rounding down twice does the rest
    return Grid(
        size=size,
        step=step,
        limit=steps * step + remainder,
        offset=float(offset),
        margin_to_margin=population_size == 1,
        windowed=windowed,
        window=(_LARGEST + bias) // step - 1 if windowed else 2**62,
        scale=scale,
        slack=slack,
        bias=bias,
    )


def _remainder(offset: Fraction, step: int) -> int:
    """The code nearest to `offset` that keeps the three grids apart and in their order."""
    half = step // 2
    if offset in (0, Fraction(1, 2)):
        return int(offset * step)
    low, high = (1, half - 1) if offset < Fraction(1, 2) else (half + 1, step - 1)
    return min(max(round(offset * step), low), high)


@inlined
def frequency_of(grid: Grid, code: int) -> float:
    steps, remainder = divmod(code, grid.step)
    if remainder == 0:
        return 0.5 + steps / grid.size
    on_upper_grid = remainder == grid.limit % grid.step
    return 0.5 + (steps + (grid.offset if on_upper_grid else 1 - grid.offset)) / grid.size
