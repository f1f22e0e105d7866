"""The tuned cGA: up to 128 bits, with the whole model in vector registers.

A bit is one if a uniform draw falls below its frequency. The first 16 bits of the draw, against a
16-bit threshold, nearly always decide that. When a draw is within `slack` of its threshold, the
rest of it is drawn and compared with the exact frequency. So thresholds may be rough, and for
large populations one generation old, which lets the CPU overlap generations; the samples are
those of Algorithm 1 all the same.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smartrestart.kernels import random
from smartrestart.kernels.bits import Words, any_set, lowest_set, single_bit
from smartrestart.kernels.compiling import inlined
from smartrestart.kernels.grid import DRAWS, Grid, frequency_of
from smartrestart.kernels.handicap import Handicap, needed_lead
from smartrestart.kernels.vectors import (
    add_saturating,
    any_below,
    fill,
    load,
    maximum,
    minimum,
    multiply_high,
    rarely,
    reinterpret,
    select,
    store,
)

LONGEST = 128
# Codes serve as thresholds directly (mu a power of two), after scaling, or within windows.
_DIRECT, _SCALED, _WINDOWED = range(3)
# Rows of `RegisterModel.table`.
_CODES, _LOWEST, _HIGHEST, _ANCHORS, _SCALE, _DRAWS = range(6)


class RegisterModel(NamedTuple):
    grid: Grid
    codes: NDArray[np.int64]  # the frequencies; inside a window, what the lanes are relative to
    table: NDArray[np.int16]  # passes vectors to scalar code and back
    lanes: tuple[int, ...]  # only the lengths of these two matter
    generators: tuple[int, ...]


def make_register_model(n: int, grid: Grid) -> RegisterModel:
    lanes = max(32, 1 << (n - 1).bit_length())
    table = np.zeros((_DRAWS + 1, LONGEST), np.int16)
    table[_SCALE] = grid.scale
    generators = min(lanes // 4, random.LANES)
    return RegisterModel(grid, np.zeros(n, np.int64), table, (0,) * lanes, (0,) * generators)


def run_register_cga(
    model: RegisterModel, problem: Any, handicap: Handicap, stream: Words, start: int, stop: int
) -> tuple[int, bool]:
    """Run generations `start` to `stop`; return where it ended and whether on an optimum."""
    generation, found = start, False
    while generation < stop and not found:
        _open_window(model)
        end = generation + min(stop - generation, model.grid.window)
        if model.grid.windowed:  # a constant argument, so that each mode gets its own loop
            generation, found = _run(model, problem, handicap, stream, generation, end, _WINDOWED)
        elif model.grid.scale or model.grid.margin_to_margin:
            generation, found = _run(model, problem, handicap, stream, generation, end, _SCALED)
        else:
            generation, found = _run(model, problem, handicap, stream, generation, end, _DIRECT)
        for i in range(len(model.codes)):
            model.codes[i] += model.table[_CODES, i]
    return generation, found


@inlined
def _run(
    model: RegisterModel,
    problem: Any,
    handicap: Handicap,
    stream: Words,
    generation: int,
    stop: int,
    mode: int,
) -> tuple[int, bool]:
    grid = model.grid
    codes, anchors = _row(model, _CODES), _row(model, _ANCHORS)
    if mode == _WINDOWED:
        lowest, highest = _row(model, _LOWEST), _row(model, _HIGHEST)
    else:
        lowest, highest = fill(codes, -grid.limit), fill(codes, grid.limit)
    scale = _row(model, _SCALE)
    in_use = single_bit(codes < 0, len(model.codes) - 1) * 2 - 1
    generators, single = random.load_lanes(stream, model.generators), random.load_single(stream)
    previous_codes, found = codes, False

    while generation < stop:
        if mode == _WINDOWED:
            thresholds = edges = add_saturating(anchors, multiply_high(previous_codes, scale))
        else:
            thresholds = codes
            if mode == _SCALED:
                thresholds = add_saturating(codes, multiply_high(codes, scale))
            edges = add_saturating(thresholds, -grid.slack)

        # Sample two individuals.
        draws1, generators = random.draws_like(codes, generators)
        draws2, generators = random.draws_like(codes, generators)
        closest = minimum(_above(edges, draws1), _above(edges, draws2))
        if rarely(any_below(closest, 2 * grid.slack)):
            store(model.table, _CODES * LONGEST, codes)
            draws1 = _settle(model, stream, 2 * generation, draws1, edges, in_use)
            draws2 = _settle(model, stream, 2 * generation + 1, draws2, edges, in_use)
            thresholds = fill(thresholds, 0)
        x1, x2 = draws1 < thresholds, draws2 < thresholds
        generation += 1

        fitness1, fitness2 = problem.fitness(x1 & in_use), problem.fitness(x2 & in_use)
        if rarely(max(fitness1, fitness2) == problem.optimum):
            found = True
            break
        word, single = random.step(single)
        second_wins = (fitness1 - (fitness2 + needed_lead(handicap, word))) >> 63  # 0 or all ones

        # Move towards the winner where the two differ, and stay within the margins.
        previous_codes = codes
        if mode == _WINDOWED:  # the fewest instructions
            towards_x1 = fill(codes, (grid.step ^ second_wins) - second_wins)
            codes = select(x1, codes + towards_x1, codes)
            codes = select(x2, codes - towards_x1, codes)
            codes = minimum(maximum(codes, lowest), highest)
        else:  # the shortest wait: both outcomes are ready before the winner is known
            up = minimum(add_saturating(codes, grid.step), highest)
            down = maximum(add_saturating(codes, -grid.step), lowest)
            if mode == _SCALED and grid.margin_to_margin:
                up, down = highest, lowest
            if_first = select(x1, select(x2, codes, up), select(x2, down, codes))
            if_second = select(x2, select(x1, codes, up), select(x1, down, codes))
            codes = if_first ^ ((if_first ^ if_second) & second_wins)

    store(model.table, _CODES * LONGEST, codes)
    random.store_lanes(stream, generators)
    random.store_single(stream, single)
    return generation, found


@inlined
def _row(model: RegisterModel, row: int) -> Any:
    return load(model.table, row * LONGEST, model.lanes)


@inlined
def _above(edges: Any, draws: Any) -> Any:
    """A frequency lies at most twice the slack above its edge; draws there are too close to call."""
    return reinterpret(draws - edges, np.uint16)


@inlined
def _settle(
    model: RegisterModel, stream: Words, sample: int, draws: Any, edges: Any, in_use: Any
) -> Any:
    """Decide the close calls exactly. Returns a vector that is negative where the bit is one."""
    store(model.table, _DRAWS * LONGEST, draws)
    close = (_above(edges, draws) < 2 * model.grid.slack) & in_use
    ones = draws < edges
    while any_set(close):
        i = lowest_set(close)
        frequency = frequency_of(model.grid, model.codes[i] + model.table[_CODES, i])
        coarse = model.table[_DRAWS, i] + DRAWS // 2
        if random.uniform_at(stream, sample * LONGEST + i) < frequency * DRAWS - coarse:
            ones = ones | single_bit(ones, i)
        close = close & (close - 1)
    return select(ones, fill(draws, -1), fill(draws, 0))


@inlined
def _open_window(model: RegisterModel) -> None:
    """Move into the lanes as much of each code as is sure to fit."""
    grid, table = model.grid, model.table
    ratio = DRAWS / (grid.size * grid.step)
    for i in range(len(model.codes)):
        table[_CODES, i] = grid.bias if grid.windowed else model.codes[i]
        table[_ANCHORS, i] = min(np.floor(model.codes[i] * ratio), DRAWS // 2 - 1)
        model.codes[i] -= table[_CODES, i]
        table[_LOWEST, i] = max(-grid.limit - model.codes[i], -DRAWS // 2)
        table[_HIGHEST, i] = min(grid.limit - model.codes[i], DRAWS // 2 - 1)
