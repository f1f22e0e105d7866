"""The paper's checkable statements, each with a rule that turns our trials into a verdict."""

import dataclasses
from pathlib import Path

import pandas as pd

from smartrestart._files import write_atomically
from smartrestart.analysis.claims import numbers, pbil, restarts, static, theorems
from smartrestart.analysis.claims.rules import INCONCLUSIVE, NOT_TESTED, Claim, Finding
from smartrestart.analysis.data import MissingData, load_trials

CLAIMS: list[Claim] = [
    claim for module in (theorems, static, numbers, restarts, pbil) for claim in module.claims()
]
_COLUMNS = [
    *("id", "source", "statement", "paper_value", "our_value", "verdict", "interval", "rule"),
    *("detail", "page", "scale"),
]


def judge(claim: Claim, trials: pd.DataFrame, scale: str) -> Finding:
    try:
        finding = claim.check(trials)
    except MissingData as reason:
        return Finding(NOT_TESTED, "", "", detail=f"{str(reason)[:1].upper()}{str(reason)[1:]}.")
    if scale == "quick" and finding.verdict == INCONCLUSIVE:
        return dataclasses.replace(finding, verdict=NOT_TESTED)
    return finding


def write_claims(tables: list[str], csv: str, scale: str) -> None:
    trials = load_trials(tables)
    rows = [vars(claim) | vars(judge(claim, trials, scale)) | {"scale": scale} for claim in CLAIMS]
    write_atomically(Path(csv), pd.DataFrame(rows)[_COLUMNS].to_csv(index=False))
