"""Comparing methods at one budget: the higher best value wins, then the earlier optimum."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
import scipy

LEVEL = 0.05
Score = tuple[float, int]  # the best value, and minus the evaluations; higher is better


def scores_of(trials: pd.DataFrame) -> pd.Series:
    return pd.Series(list(zip(trials.best_value, -trials.evaluations, strict=True)), trials.index)


def contest(ours: Sequence[Score], theirs: Sequence[Score]) -> tuple[float, str]:
    """The share of pairs of runs that we win, and the outcome of a Mann-Whitney test."""
    places = {score: place for place, score in enumerate(sorted({*ours, *theirs}))}
    test = scipy.stats.mannwhitneyu([places[x] for x in ours], [places[x] for x in theirs])
    share = float(test.statistic) / (len(ours) * len(theirs))
    return share, ("win" if share > 0.5 else "loss") if test.pvalue < LEVEL else "tie"


class Tally(NamedTuple):
    wins: int
    losses: int
    ties: int


TALLY_HEADER = ("Wins", "Losses", "No difference shown")


def tally(contests: pd.DataFrame) -> Tally:
    return Tally(*(int((contests.outcome == name).sum()) for name in ("win", "loss", "tie")))
