"""What varies among an experiment's cells, and words that tell them apart.

A key varies if it differs between cells that agree in all keys before it. So a default that follows
from the algorithm does not vary, and neither does a population size that follows from n.
"""

from collections.abc import Sequence

import pandas as pd

from smartrestart.paper.notation import NAMES, STRATEGIES, variance_label

PROBLEM_KEYS = ("problem", "file", "function", "instance")
SETTING_KEYS = (
    *("variant", *PROBLEM_KEYS, "n", "k", "side", "first_node", "target"),
    *("algorithm", "margins", "ties", "selection_pressure", "learning_rate"),
)
RESTART_KEYS = ("budget_factor", "update_factor", "tolerance", "memory_base", "memory_factor")
KEYS = (*SETTING_KEYS, "noise_variance", "strategy", "population_size", *RESTART_KEYS)
_SYMBOLS = {
    "side": "m",
    "selection_pressure": "η",
    "learning_rate": "ρ",
    "noise_variance": "σ²",
    "budget_factor": "b",
    "update_factor": "U",
    "tolerance": "ε",
}


def varying(
    cells: pd.DataFrame, known: Sequence[str] = (), among: Sequence[str] = KEYS
) -> list[str]:
    """The keys that it takes, beside the `known` ones, to tell the cells apart."""
    cells = cells[list(dict.fromkeys([*known, *among]))].drop_duplicates().assign(all=0)
    found: list[str] = []
    for key in (key for key in among if key not in known):
        groups = cells.groupby(["all", *known, *found], dropna=False)
        if groups[key].nunique(dropna=False).max() > 1:
            found.append(key)
    return found


def labels(cells: pd.DataFrame, keys: Sequence[str], along: str | None = None) -> pd.Series:
    """Words for each row's values of `keys`. They stay the same `along` a figure's axis."""
    words = pd.Series("", cells.index)
    for key in keys:
        groups = cells.groupby(words, sort=False) if along else [("", cells)]
        own = pd.concat(_words(rows, key, along) for _, rows in groups).reindex(cells.index)
        words = (words + ", " + own).str.removeprefix(", ").str.removesuffix(", ")
    return words


def size_symbol(algorithm: str) -> str:
    return "μ" if algorithm == "cga" else "λ"


def _words(cells: pd.DataFrame, key: str, along: str | None) -> pd.Series:
    values = cells[key].dropna()
    if key == "margins":
        words = values.map({True: "with margins", False: "no margins"})
    elif key in ("variant", "file"):
        words = values
    elif key in ("problem", "algorithm", "strategy"):
        words = values.map(lambda name: (NAMES | STRATEGIES).get(name, name))
    elif key in ("first_node", "ties"):
        words = f"{key.replace('_', ' ')}: " + values
    elif len(values):
        symbol = _SYMBOLS.get(key, key.replace("_", " "))
        symbols = cells.algorithm.map(size_symbol) if key == "population_size" else symbol
        words = symbols + " = " + _numbers(cells.loc[values.index], key, along)
    else:
        words = values
    return words.astype(object).reindex(cells.index).fillna("").astype(str)


def _numbers(cells: pd.DataFrame, key: str, along: str | None) -> pd.Series:
    """As a formula in n where that takes no more different words, as a plain number otherwise."""
    values = cells[key].astype(float)
    for digits in range(3, 15):
        plain = values.map(
            lambda x, d=digits: f"{x:,.0f}" if x.is_integer() and x < 1e9 else f"{x:.{d}g}"
        )
        if plain.nunique() == values.nunique():
            break
    formulas = plain
    if key == "noise_variance":
        formulas = pd.Series(map(variance_label, values, cells.n), cells.index)
    elif key == "budget_factor":
        formulas = cells.method.str.removeprefix("b = ")
    formulas = formulas.where(formulas.str.contains("[nη]"), plain)
    words = min(formulas, plain, key=pd.Series.nunique)
    if not along or words.nunique() == words.groupby(cells[along]).nunique().max():
        return words
    # Some values follow the axis by a formula that we do not know; name those by their range.
    moving = values[cells[along].groupby(words).transform("nunique") < cells[along].nunique()]
    ranks = moving.groupby(cells[along]).rank(method="dense")
    first, last = (moving.groupby(ranks).transform(end).map(plain) for end in ("idxmin", "idxmax"))
    return first.where(first == last, first + " to " + last).reindex(cells.index).fillna(words)
