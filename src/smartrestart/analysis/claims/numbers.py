"""The numbers that Sections 1 and 5 print, measured or in closed form."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import takewhile
from typing import Any

import pandas as pd
from scipy import stats

from smartrestart.analysis.claims.cells import static_at
from smartrestart.analysis.claims.rules import (
    AGREEMENT,
    Claim,
    Finding,
    bounded,
    same_median,
    same_number,
)
from smartrestart.analysis.data import PAPER, distinct, pooled, select, show
from smartrestart.analysis.statistics import best_size, exactly, median, ratio, share
from smartrestart.restarts.smart import smart_restart_stages

_ONEMAX, _JUMP, _LEADINGONES = PAPER["onemax"], PAPER["jump"], PAPER["leadingones"]
_LAST = _ONEMAX["medians"][-1]


def _onemax(trials: pd.DataFrame, size: int) -> pd.DataFrame:
    return distinct(static_at(select(trials, ties="first", **_ONEMAX["setting"]), size))


def _median(entry: dict[str, Any], trials: pd.DataFrame) -> Finding:
    return same_median(entry["median"], entry["trials"], _onemax(trials, entry["population_size"]))


def _range(trials: pd.DataFrame) -> Finding:
    inside = _onemax(trials, _LAST["population_size"]).runtime.between(*_ONEMAX["range_of_last"])
    least = round(stats.beta.ppf(AGREEMENT, _LAST["trials"] - 1, 2), 2)  # what such a range covers
    return bounded("share of our trials within the paper's range", {"": share(inside)}, low=least)


def _earlier_report(trials: pd.DataFrame) -> Finding:
    ours = median(_onemax(trials, _LAST["population_size"])).over(_ONEMAX["earlier_report"])
    return bounded("our median over the earlier report", {"": ours}, low=10)


def _sufficient(trials: pd.DataFrame) -> Finding:
    parts = {f"μ = {size}": median(_onemax(trials, size)) for size in _ONEMAX["sufficient_sizes"]}
    return bounded("median", parts, high=_ONEMAX["sufficient_runtime"])


def _suggested_size() -> float:
    n, variance = _ONEMAX["setting"]["n"], _ONEMAX["setting"]["noise_variance"]
    return 7 * variance * math.sqrt(n) * math.log(n) ** 2


def _oversize(trials: pd.DataFrame) -> Finding:
    best = best_size(select(pooled(trials, "onemax"), strategy="static", **_ONEMAX["setting"]))
    parts, factor = {"": ratio(exactly(_suggested_size()), best)}, _ONEMAX["oversize_factor"]
    return bounded("suggested μ over the best μ", parts, low=factor / 3, high=3 * factor)


def _extrapolation(_: pd.DataFrame) -> Finding:
    first, second, _last = _ONEMAX["medians"]
    size = first["population_size"]
    line = (
        first["median"] + (second["median"] - first["median"]) * (_suggested_size() - size) / size
    )
    return same_number(_ONEMAX["extrapolated"], line, digits=5)


def _jump_is_fast(trials: pd.DataFrame) -> Finding:
    rows = select(pooled(trials, "jump"), **_JUMP["setting"])
    parts = {f"μ = {size}": median(static_at(rows, size)) for size in _JUMP["fast_sizes"]}
    return bounded("median", parts, high=_JUMP["fast_runtime"])


def _mutation(key: str, flips: int, _: pd.DataFrame) -> Finding:
    n, k = _JUMP["setting"]["n"], _JUMP["setting"]["k"]
    return same_number(_JUMP[key], (flips / n) ** -k * (1 - flips / n) ** (k - n), digits=2)


def _spent_before() -> float:
    stages = smart_restart_stages(_LEADINGONES["budget_factor"])
    early = takewhile(lambda s: s.population_size < _LEADINGONES["first_sufficient_size"], stages)
    return sum(stage.budget or 0 for stage in early)


def _leadingones_example(trials: pd.DataFrame) -> Finding:
    rows = select(pooled(trials, "leadingones"), **_LEADINGONES["setting"])
    static = median(static_at(rows, _LEADINGONES["first_sufficient_size"]))
    smart = median(select(rows, budget_factor=_LEADINGONES["budget_factor"], update_factor=2))
    parts = {"": ratio(smart, static.mapped(lambda x: x + _spent_before()))}
    return bounded("smart-restart median over that sum", parts, low=2 / 3, high=3 / 2)


def claims() -> Iterator[Claim]:
    def claim(name: str, statement: str, check: Any, source: str = "Section 5.2") -> Claim:
        return Claim(name, source, statement, "numbers", check)

    for entry in _ONEMAX["medians"]:
        size = entry["population_size"]
        yield claim(
            f"median-{size}",
            f"The median on noisy OneMax at μ = {size:,}.",
            partial(_median, entry),
        )
    low, high = map(show, _ONEMAX["range_of_last"])
    yield claim(
        "range",
        f"On noisy OneMax at the suggested μ, runtimes lie between {low} and {high}.",
        _range,
    )
    yield claim(
        "earlier-report",
        f"An earlier report of {_ONEMAX['earlier_report']:,} for the suggested μ is far too low.",
        _earlier_report,
    )
    sizes = _ONEMAX["sufficient_sizes"]
    yield claim(
        "sufficient",
        f"Populations of {sizes[0]} to {sizes[-1]} solve noisy OneMax in under "
        f"{_ONEMAX['sufficient_runtime']:,} evaluations.",
        _sufficient,
    )
    yield claim(
        "oversize",
        "The μ that theory suggests for noisy OneMax is about a thousand times too large.",
        _oversize,
        "Section 1",
    )
    yield claim(
        "suggested-size",
        "The suggested μ for noisy OneMax, 7σ²√n ln² n.",
        lambda _: same_number(_ONEMAX["suggested_size"], _suggested_size(), digits=3),
    )
    yield claim(
        "extrapolation",
        "The line through the paper's first two OneMax medians, taken to the suggested μ.",
        _extrapolation,
    )
    yield claim(
        "jump-fast",
        f"Without noise, the four largest populations solve Jump in under "
        f"{show(_JUMP['fast_runtime'])} evaluations.",
        _jump_is_fast,
    )
    yield claim(
        "mutation-standard",
        "The time to cross Jump's valley with mutation rate 1/n.",
        partial(_mutation, "standard_mutation", 1),
    )
    yield claim(
        "mutation-best",
        "The time to cross Jump's valley with mutation rate k/n.",
        partial(_mutation, "best_mutation", _JUMP["setting"]["k"]),
    )
    n, k = _JUMP["setting"]["n"], _JUMP["setting"]["k"]
    yield claim(
        "jump-cap",
        "Jump's cap of n^(k/2) generations, in evaluations.",
        lambda _: same_number(_JUMP["cap_in_evaluations"], 2 * n ** (k / 2)),
    )
    size = _LEADINGONES["first_sufficient_size"]
    yield claim(
        "spent-before",
        f"What the larger budget factor spends before μ = {size}.",
        lambda _: same_number(_LEADINGONES["spent_before"], _spent_before()),
        "Section 5.3",
    )
    yield claim(
        "leadingones-example",
        f"On noise-free LeadingOnes, b = 16 costs the stages before μ = {size} plus one run.",
        _leadingones_example,
        "Section 5.3",
    )
