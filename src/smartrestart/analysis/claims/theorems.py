"""The premise, Assumption (L) and the nine theorems."""

import functools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from smartrestart.analysis import bounds, scaling
from smartrestart.analysis.claims.rules import Claim, Finding, bounded
from smartrestart.analysis.data import FIGURE_OF, NAMES, PAPER, MissingData, select, variance_label
from smartrestart.analysis.statistics import exactly, exponent, mean, share

_DRIFT = PAPER["drift"]
_RESTARTS = ["restarts_more", "figure3"]
EXCESS_EXPONENT = 0.25  # half of the smallest polynomial factor in these bounds, the square root
_synthetic_grid = functools.cache(bounds.synthetic_grid)


def _drift_cells(trials: pd.DataFrame) -> dict[float, pd.DataFrame]:
    rows = select(trials, experiment="drift", algorithm="cga", problem="neutral")
    return dict(iter(rows.groupby("population_size")))


def _hitting_time(trials: pd.DataFrame) -> Finding:
    parts = {
        f"μ = {mu:.0f}": mean(rows).over(2 * mu**2) for mu, rows in _drift_cells(trials).items()
    }
    return bounded("mean generations over μ²", parts, high=_DRIFT["generations_per_squared_size"])


def _quadratic(trials: pd.DataFrame) -> Finding:
    cells = _drift_cells(trials)
    if len(cells) < 4 or any(rows.censored.any() for rows in cells.values()):
        raise MissingData("a fit needs four points or more, none of them capped")
    fit = exponent(list(cells), [mean(rows).value for rows in cells.values()])
    return bounded(
        "fitted exponent of μ", {"": fit}, low=2 - EXCESS_EXPONENT, high=2 + EXCESS_EXPONENT
    )


def _drift_within_budget(limit: str, trials: pd.DataFrame) -> Finding:
    parts = {
        f"μ = {mu:.0f}": share(rows.evaluations <= _DRIFT["budget_factor"] * mu**2)
        for mu, rows in _drift_cells(trials).items()
        if not rows.censored.any()
    }
    limits: dict[str, Any] = {limit: 0.5}
    return bounded("share of neutral bits at a margin within the budget", parts, **limits)


def _name(row: Any) -> str:
    noise = variance_label(row["noise_variance"], row["n"])
    return f"{NAMES.get(row['problem'], row['problem'])}, σ² = {noise}"


def _assumption(problem: str, trials: pd.DataFrame) -> Finding:
    rows = select(trials, experiment="assumption", problem=problem)
    fits = {_name(setting): fit for setting, fit, _ in bounds.assumptions(rows)}
    if any(fit.cut_short for fit in fits.values()):
        raise MissingData("the caps are below μT")
    return bounded(
        "p for the fitted μ̃ and T", {name: fit.p for name, fit in fits.items()}, low=0.75
    )


def _below_bound(table: pd.DataFrame, quantity: str = "mean over the bound") -> Finding:
    applies = np.isfinite(table.bound)
    parts = {
        f"{_name(row)}, {row.method}, U = {row.update_factor:.3g}".removesuffix(", U = nan"): mean(
            row.runs
        ).over(row.bound)
        for _, row in table[applies].iterrows()
    }
    if not parts:
        raise MissingData("Assumption (L) is not established with a large enough p")
    note = (
        f"Left out, as p is not shown to be large enough: {(~applies).sum()} of {len(table)} cells."
    )
    return bounded(quantity, parts, high=1, note="" if applies.all() else note)


def _theorem1(problem: str, trials: pd.DataFrame) -> Finding:
    return _below_bound(
        select(bounds.against_bounds(trials, _RESTARTS), problem=problem, strategy="smart")
    )


def _theorem2(trials: pd.DataFrame) -> Finding:
    return _below_bound(select(bounds.against_bounds(trials, _RESTARTS), strategy="parallel"))


def _theorem3(trials: pd.DataFrame) -> Finding:
    table = bounds.against_bounds(trials, _RESTARTS)
    table = table[(table.covered_stages > 0) & (table.capped == 0)].copy()
    table["runs"] = [row.runs[row.runs.final_size <= row.largest] for _, row in table.iterrows()]
    table = table[[len(runs) > 0 for runs in table.runs]]
    return _below_bound(table, "mean of the trials that end by μ⁺, over the bound")


def _synthetic(column: str, low: float, _: pd.DataFrame) -> Finding:
    grid = _synthetic_grid()
    worst = exactly((grid.runtime / grid[column]).max())
    quantity = f"largest exact expected runtime over the bound, among {len(grid):,} settings"
    return bounded(quantity, {"": worst}, low=low, high=1)


def _growth(theorem: int, variant: str, trials: pd.DataFrame) -> Finding:
    parts = {
        f"{series.method}, O({series.order})": scaling.fitted_exponent(
            scaling.points(trials, series), "normalised"
        )
        for series in scaling.SERIES
        if (series.theorem, series.variant) == (theorem, variant)
    }
    return bounded(
        "fitted exponent of the runtime over the claimed order", parts, high=EXCESS_EXPONENT
    )


def claims() -> Iterator[Claim]:
    drift = partial(Claim, source="Section 3", page="drift")
    yield drift(
        "hitting-time",
        statement="A neutral bit reaches a margin within 4μ² generations on average.",
        check=_hitting_time,
    )
    yield drift(
        "quadratic",
        statement="The time for a neutral bit to reach a margin grows as μ².",
        check=_quadratic,
    )
    yield drift(
        "markov",
        statement="With b = 16, a bit drifts within the budget with probability at least ½.",
        check=partial(_drift_within_budget, "low"),
    )
    yield drift(
        "markov-reversed",
        statement="With b = 16, a bit drifts within the budget with probability at most ½.",
        check=partial(_drift_within_budget, "high"),
    )

    bound = partial(Claim, page="bounds")
    for problem in FIGURE_OF:
        name = NAMES[problem]
        yield bound(
            f"assumption-{problem}",
            "Assumption (L)",
            f"The cGA on {name} meets (L) with p above ¾, on the sizes that we ran.",
            check=partial(_assumption, problem),
        )
        yield bound(
            f"theorem1-{problem}",
            "Theorem 1",
            f"The mean runtime of smart restarts on {name} is within the bound.",
            check=partial(_theorem1, problem),
        )
    yield bound(
        "theorem1-sweep",
        "Theorem 1",
        "On OneMax the bound also holds for other b and U.",
        check=lambda trials: _below_bound(bounds.against_bounds(trials, ["sweep"])),
    )
    yield bound(
        "theorem1-exact",
        "Theorem 1",
        "The bound holds for the slowest algorithm that (L) allows, and is reached to within 1%.",
        check=partial(_synthetic, "theorem", 0.99),
    )
    yield bound(
        "theorem1-introduction",
        "Section 1",
        "Theorem 1's bound holds in the form that the introduction prints.",
        check=partial(_synthetic, "introduction", -np.inf),
    )
    yield bound(
        "theorem2",
        "Theorem 2",
        "The mean runtime of parallel runs is within 6μ̃T(log₂ μ̃T + 3).",
        check=_theorem2,
    )
    yield bound(
        "theorem3",
        "Theorem 3",
        "Theorem 1's bound holds given only the sizes up to μ⁺, outside a rare event.",
        check=_theorem3,
    )

    for theorem, variant in sorted(
        {(s.theorem, s.variant): 0 for s in scaling.SERIES}, key=lambda key: key[0]
    ):
        orders = dict.fromkeys(
            f"O({s.order})" for s in scaling.SERIES if (s.theorem, s.variant) == (theorem, variant)
        )
        method = "with smart restarts" if theorem % 2 else "static"
        statement = f"{scaling.TITLES[variant]}, {method}: {' and '.join(orders)}."
        yield Claim(
            f"theorem{theorem}-{variant.replace('_', '-')}",
            f"Theorem {theorem}",
            statement,
            "scaling",
            partial(_growth, theorem, variant),
        )
