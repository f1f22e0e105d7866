"""Section 5.2: the shape of the runtime as a function of the population size."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import pandas as pd

from smartrestart.analysis.claims.cells import by_noise, by_size, static_at
from smartrestart.analysis.claims.rules import Claim, Finding, bounded
from smartrestart.analysis.data import FIGURE_OF, NAMES, PAPER, MissingData, pooled, select
from smartrestart.analysis.statistics import (
    Estimate,
    best_size,
    is_lower_bound,
    median_ratio,
    ratio,
    share,
    spread,
)

_DLB = PAPER["dlb"]


def _best(rows: pd.DataFrame) -> Estimate:
    static = select(rows, strategy="static")
    if is_lower_bound(static_at(static, (best := best_size(static)).value)):
        raise MissingData("every population size is capped at some noise level")
    return best


def _largest_plotted(trials: pd.DataFrame, problem: str) -> float:
    return select(trials, experiment=FIGURE_OF[problem], strategy="static").population_size.max()


def _unimodal(problem: str, trials: pd.DataFrame) -> Finding:
    parts = {}
    for noise, rows in by_noise(trials, problem):
        best, cells = _best(rows).value, by_size(rows)
        for pair in pairwise(cells):
            outer, inner = pair if pair[1] <= best else pair[::-1]
            if not is_lower_bound(cells[inner]):
                parts[f"{noise}, μ = {outer:.0f}"] = median_ratio(cells[outer], cells[inner])
    return bounded("median over that of the neighbour nearer to the best μ", parts, low=0.8)


def _linear(problem: str, trials: pd.DataFrame) -> Finding:
    top, parts = _largest_plotted(trials, problem), {}
    for noise, rows in by_noise(trials, problem):
        growth = median_ratio(static_at(rows, top), static_at(rows, top / 2))
        parts[noise] = growth.mapped(lambda x: math.log2(x) if x else -math.inf)
    return bounded(
        "exponent of μ over the figure's last doubling", parts, low=0.7, high=1.3, typically=True
    )


def _steady(trials: pd.DataFrame) -> Finding:
    parts = {
        f"{NAMES[problem]}, {noise}": spread(static_at(rows, _largest_plotted(trials, problem)))
        for problem in FIGURE_OF
        for noise, rows in by_noise(trials, problem)
    }
    return bounded("upper over lower quartile at the largest μ", parts, high=1.5, typically=True)


def _shift(trials: pd.DataFrame, problem: str) -> Estimate:
    levels = [rows for _, rows in by_noise(trials, problem)]
    if len(levels) < 2:
        raise MissingData("only one noise level")
    return ratio(_best(levels[-1]), _best(levels[0]))


def _onemax_shift(trials: pd.DataFrame) -> Finding:
    parts = {"": _shift(trials, "onemax")}
    return bounded("best μ with the most noise over best μ with the least", parts, low=2)


def _leadingones_shift(trials: pd.DataFrame) -> Finding:
    own, onemax = _shift(trials, "leadingones"), _shift(trials, "onemax")
    note = f"The best μ grows {own.value:g}-fold, against {onemax.value:g}-fold on OneMax."
    return bounded(
        "growth of the best μ over that on OneMax", {"": ratio(own, onemax)}, high=0.5, note=note
    )


def _onemax_too_small(trials: pd.DataFrame) -> Finding:
    parts = {}
    for noise, rows in by_noise(trials, "onemax"):
        best, cells = _best(rows).value, by_size(rows)
        for size in (size for size in cells if size <= best / 4):
            parts[f"{noise}, μ = {size:.0f}"] = median_ratio(cells[size], cells[best])
    return bounded("median over the best median", parts, low=3, typically=True)


def _leadingones_halving(trials: pd.DataFrame) -> Finding:
    parts = {}
    for noise, rows in by_noise(trials, "leadingones"):
        best, cells = _best(rows).value, by_size(rows)
        for small, large in pairwise(cells):
            if large <= best and not is_lower_bound(cells[large]):
                parts[f"{noise}, μ = {small:.0f}"] = median_ratio(cells[small], cells[large])
    low = PAPER["leadingones"]["factor_per_halving"]
    return bounded(
        "median over that at twice the μ, below the best μ", parts, low=low, typically=True
    )


def _jump_cliff(trials: pd.DataFrame) -> Finding:
    parts = {}
    for noise, rows in by_noise(trials, "jump"):
        cells = by_size(rows)
        solved = [size for size, cell in cells.items() if not is_lower_bound(cell)]
        too_small = rows[rows.population_size <= min(solved, default=0) / 4]
        if (
            len(too_small)
            and too_small.max_evaluations.min() >= PAPER["jump"]["cap_in_evaluations"]
        ):
            parts[noise] = share(too_small.censored)
    quantity = "share of capped runs at a quarter of the first μ with an uncapped median, or less"
    return bounded(quantity, parts, low=0.75, typically=True)


def _dlb(trials: pd.DataFrame) -> pd.DataFrame:
    return select(pooled(trials, "dlb"), strategy="static", **_DLB["setting"])


def _dlb_middle(trials: pd.DataFrame) -> pd.DataFrame:
    rows = _dlb(trials)
    return rows[rows.population_size.between(_DLB["steep_below"], _DLB["linear_from"], "neither")]


def _dlb_slower_without_noise(trials: pd.DataFrame) -> Finding:
    parts = {}
    for size, rows in by_size(_dlb_middle(trials)).items():
        quiet = select(rows, noise_variance=0)
        for variance, noisy in rows[rows.noise_variance > 0].groupby("noise_variance"):
            parts[f"μ = {size:.0f}, σ² = {variance:g}"] = median_ratio(quiet, noisy)
    return bounded("median without noise over median with noise", parts, low=3, typically=True)


def _dlb_failures(trials: pd.DataFrame) -> Finding:
    figure = select(trials, experiment="figure4", noise_variance=0)
    rows = _dlb_middle(figure)
    if rows.empty or rows.max_evaluations.min() < _DLB["cap_in_evaluations"]:
        raise MissingData("the caps are below the paper's")
    return bounded("share of capped runs", {"": share(rows.censored)}, low=0.05)


def _dlb_steep(trials: pd.DataFrame) -> Finding:
    parts = {
        f"σ² = {variance:g}": median_ratio(static_at(rows, 2), static_at(rows, _DLB["steep_below"]))
        for variance, rows in _dlb(trials).groupby("noise_variance")
    }
    quantity = f"median at μ = 2 over that at μ = {_DLB['steep_below']}"
    return bounded(quantity, parts, low=3, typically=True)


def claims() -> Iterator[Claim]:
    def claim(name: str, statement: str, check: object) -> Claim:
        return Claim(name, "Section 5.2", statement, "static", check)  # type: ignore[arg-type]

    for problem in ("onemax", "leadingones", "jump"):
        statement = f"On {NAMES[problem]} the runtime falls to one minimum in μ and then rises."
        yield claim(f"unimodal-{problem}", statement, partial(_unimodal, problem))
    for problem in FIGURE_OF:
        statement = f"On {NAMES[problem]} the runtime grows about linearly for large μ."
        yield claim(f"linear-{problem}", statement, partial(_linear, problem))
    yield claim("steady", "For large μ the runtimes vary little.", _steady)
    yield claim("shift-onemax", "On OneMax the best μ rises with the noise.", _onemax_shift)
    yield claim(
        "shift-leadingones",
        "On LeadingOnes noise moves the best μ less than on OneMax.",
        _leadingones_shift,
    )
    yield claim(
        "too-small-onemax",
        "On OneMax a quarter of the best μ, or less, costs drastically more.",
        _onemax_too_small,
    )
    yield claim(
        "halving-leadingones",
        "On LeadingOnes each halving below the best μ typically costs tenfold.",
        _leadingones_halving,
    )
    yield claim(
        "cliff-jump", "On Jump nearly all runs below the efficient μ reach the cap.", _jump_cliff
    )
    yield claim(
        "dlb-noise-helps",
        "On DLB, middle populations are far slower without noise.",
        _dlb_slower_without_noise,
    )
    yield claim(
        "dlb-failures",
        "On DLB without noise, a fair number of middle-sized runs reach the cap.",
        _dlb_failures,
    )
    yield claim(
        "dlb-steep", "On DLB the runtime rises steeply for the smallest populations.", _dlb_steep
    )
