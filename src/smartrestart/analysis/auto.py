"""The strategy "auto" against the other methods of the experiment of that name."""

import pandas as pd

from smartrestart._errors import MissingData
from smartrestart.analysis.trial_rows import select
from smartrestart.paper.notation import NAMES
from smartrestart.stats.contests import contest, scores_of

EA, SMART = NAMES["ea"], "smart restarts"
_SETTING = ["noise_variance", "max_evaluations", "n", "instance", "problem"]


def comparisons(trials: pd.DataFrame) -> pd.DataFrame:
    """A row for each setting, rival and IOH problem."""
    trials = select(trials, problem=["pbo", "pbo_answer"])
    trials = trials.assign(score=scores_of(trials))
    rows = []
    for setting, runs in trials.groupby([*_SETTING, "function"]):
        ours = runs[runs.strategy == "auto"]
        rivals = {EA: runs[runs.algorithm == "ea"], SMART: runs[runs.strategy == "smart"]}
        rows += [
            (*setting, rival, len(ours), *contest(list(ours.score), list(theirs.score)))
            for rival, theirs in rivals.items()
            if len(ours) and len(theirs)
        ]
    if not rows:
        raise MissingData('no setting has trials of "auto" and of a rival')
    columns = [*_SETTING, "function", "rival", "runs", "share_won", "outcome"]
    return pd.DataFrame(rows, columns=columns).astype({"function": int})
