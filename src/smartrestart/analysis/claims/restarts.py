"""Section 5.3: the parameter-less variants of the cGA."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from smartrestart.analysis.claims.cells import by_noise, static_at
from smartrestart.analysis.claims.rules import Claim, Finding, bounded
from smartrestart.analysis.data import FIGURE_OF, NAMES, PAPER, MissingData, select
from smartrestart.analysis.statistics import best_size, median, median_ratio, share

_LARGE, _SMALL, _PARALLEL = "b = 16", "b = 1/ln n", "parallel-run"
_HARD = ("jump", "dlb")
_HOPELESS = 2 * PAPER["jump"]["hopeless_generations"]


def _faster(
    problem: str, winner: str, loser: str, typically: bool, trials: pd.DataFrame
) -> Finding:
    parts = {
        noise: median_ratio(select(rows, method=winner), select(rows, method=loser))
        for noise, rows in by_noise(trials, problem)
    }
    return bounded(f"median of {winner} over that of {loser}", parts, high=1, typically=typically)


def _always_succeed(trials: pd.DataFrame) -> Finding:
    rows = select(trials, experiment=list(FIGURE_OF.values()), strategy=["smart", "parallel"])
    if rows.censored.any() and rows.max_evaluations.notna().any():
        raise MissingData("the restart trials are capped")
    return bounded("share of trials that found the optimum", {"": share(rows.success)}, low=0.99)


def _price(trials: pd.DataFrame) -> Finding:
    parts = {}
    for problem in FIGURE_OF:
        for noise, rows in by_noise(trials, problem):
            best = static_at(rows, best_size(select(rows, strategy="static")).value)
            for method, runs in rows[rows.strategy != "static"].groupby("method"):
                parts[f"{NAMES[problem]}, {noise}, {method}"] = median_ratio(runs, best)
    return bounded("median over the best static median", parts, low=1, typically=True)


def _good_job(trials: pd.DataFrame) -> Finding:
    parts = {
        f"{NAMES[problem]}, {noise}, {method}": median(select(rows, method=method))
        for problem in _HARD
        for noise, rows in by_noise(trials, problem)
        for method in (_PARALLEL, _SMALL)
    }
    return bounded(
        "median, against the cost of a hopeless static run", parts, high=_HOPELESS, typically=True
    )


def _wrong_size(problem: str, trials: pd.DataFrame) -> Finding:
    rows = select(trials, experiment=FIGURE_OF[problem], strategy="static")
    if rows.max_evaluations.min() < _HOPELESS:
        raise MissingData("the caps are below the paper's")
    groups = [cell for _, cell in rows.groupby(["noise_variance", "population_size"])]
    worst = max(groups, key=lambda cell: (median(cell).value, cell.censored.sum()))
    return bounded("median of the worst static cell", {"": median(worst)}, low=_HOPELESS)


def _slower_growth(trials: pd.DataFrame) -> Finding:
    rows = select(trials, experiment="sweep")
    parts = {}
    for (variance, b), cell in rows.groupby(["noise_variance", "budget_factor"]):
        slow = cell[(cell.update_factor**2).round(9) == 2]
        if len(slow):
            parts[f"σ² = {variance:g}, b = {b:g}"] = median_ratio(
                slow, select(cell, update_factor=2)
            )
    return bounded("OneMax median with U = √2 over that with U = 2", parts, low=1, typically=True)


def claims() -> Iterator[Claim]:
    claim = partial(Claim, page="restarts")
    for problem in ("onemax", "leadingones"):
        name = NAMES[problem]
        for key, method in (("large", _LARGE), ("small", _SMALL)):
            statement = (
                f"On {name}, smart restarts with {method} beat parallel runs at every noise level."
            )
            yield claim(
                f"beats-parallel-{problem}-{key}",
                "Section 5.3",
                statement,
                check=partial(_faster, problem, method, _PARALLEL, False),
            )
        yield claim(
            f"budget-{problem}",
            "Section 5.3",
            f"On {name} the larger budget factor is typically better.",
            check=partial(_faster, problem, _LARGE, _SMALL, True),
        )
    for problem in _HARD:
        name = NAMES[problem]
        yield claim(
            f"budget-{problem}",
            "Section 5.3",
            f"On {name} the smaller budget factor is preferable.",
            check=partial(_faster, problem, _SMALL, _LARGE, True),
        )
        yield claim(
            f"wrong-size-{problem}",
            "Section 5.3",
            f"On {name} a wrong μ can fail for 10⁸ generations.",
            check=partial(_wrong_size, problem),
        )
    yield claim(
        "good-job",
        "Section 5.3",
        "On Jump and DLB, parallel runs and the smaller b need under 10⁸ generations.",
        check=_good_job,
    )
    yield claim(
        "always-succeed",
        "Section 5.1",
        "The parameter-less variants always find the optimum.",
        check=_always_succeed,
    )
    yield claim(
        "price",
        "Section 1",
        "The parameter-less variants cost more than the best static population size.",
        check=_price,
    )
    yield Claim(
        "update-factor",
        "Section 5.1",
        "U = √2 is mostly worse than U = 2.",
        "bounds",
        _slower_growth,
    )
