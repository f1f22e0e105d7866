"""The paper's default method against the others on IOH's problems."""

import pandas as pd

from smartrestart.analysis.trial_rows import select
from smartrestart.paper.notation import NAMES
from smartrestart.stats.contests import contest, scores_of

DEFAULT, HINDSIGHT = "b = 1/ln n", "best μ in hindsight"


def ranked(trials: pd.DataFrame) -> pd.DataFrame:
    """Adds `competitor`, and `standing`: the share of runs on the function that a run beats."""
    static = trials.population_size.map(lambda size: f"μ = {size:.0f}")
    name = trials.method.where(trials.strategy != "static", static)
    name = name.where(trials.algorithm == "cga", trials.algorithm.map(NAMES) + ", " + name)
    scores = scores_of(trials)
    standing = scores.groupby(trials.function).transform(
        lambda s: (s.rank() - 1) / max(len(s) - 1, 1)
    )
    competitor = name.where(trials.algorithm != "ea", NAMES["ea"])
    return trials.assign(competitor=competitor, standing=standing.astype(float))


def comparisons(runs: pd.DataFrame) -> pd.DataFrame:
    """The default method against each other one, function by function (Mann-Whitney test)."""
    table = []
    for function, rows in runs.groupby("function"):
        ours = select(rows, competitor=DEFAULT).standing
        rivals = {name: r.standing for name, r in rows.groupby("competitor", sort=False)}
        fixed = [standing for name, standing in rivals.items() if name.startswith("μ")]
        rivals |= {HINDSIGHT: max(fixed, key=lambda standing: standing.mean())} if fixed else {}
        for name, theirs in rivals.items():
            outcome = contest([(x, 0) for x in ours], [(x, 0) for x in theirs])[1]
            table.append((int(function), name, theirs.mean(), "" if name == DEFAULT else outcome))
    return pd.DataFrame(table, columns=["function", "competitor", "standing", "outcome"])
