"""The paper's checkable statements, each with a rule that turns our trials into a verdict."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from smartrestart._errors import MissingData
from smartrestart._files import write_atomically
from smartrestart.analysis.pool import Pool
from smartrestart.analysis.trial_rows import load_trials
from smartrestart.claims import (
    drift,
    growth,
    numbers,
    pbil,
    plotted_medians,
    predictions,
    restarts,
    settled,
    static,
    theorems,
)
from smartrestart.claims.claim import (
    CONTRADICTED,
    HOLDS,
    INCONCLUSIVE,
    NOT_TESTED,
    Case,
    Claim,
    Finding,
)

CLAIMS: list[Claim] = [
    replace(claim, page=claim.page or module.PAGE)
    for module in (
        drift,
        theorems,
        growth,
        plotted_medians,
        static,
        numbers,
        restarts,
        predictions,
        pbil,
        settled,
    )
    for claim in module.claims()
]
_COLUMNS = [
    *("id", "source", "statement", "paper_value", "our_value", "verdict", "interval", "rule"),
    *("detail", "page", "scale", "kind", "unit", "detects", "to_decide", "note", "revised"),
]


def check(claim: Claim, pool: Pool) -> Finding:
    try:
        return claim.check(pool)
    except MissingData as reason:
        return Finding(NOT_TESTED, detail=f"{str(reason)[:1].upper()}{str(reason)[1:]}.")


def detects(claim: Claim, pool: Pool) -> str:
    """For each of the claim's distortions, the least that would contradict it."""

    def is_noticed(distorted: Pool) -> bool:
        return check(claim, distorted).verdict == CONTRADICTED

    least = ((way, way.least_strength(pool, is_noticed)) for way in claim.distortions)
    return ", or ".join(way.describe(strength) for way, strength in least if strength)


def judge(claim: Claim, pool: Pool, scale: str) -> tuple[Finding, str]:
    """The finding, and what the check would detect. One that detects nothing does not hold."""
    finding, detected = check(claim, pool), ""
    if claim.distortions and finding.verdict == CONTRADICTED:
        detected = "the data as they are"
    elif claim.distortions and finding.verdict in (HOLDS, INCONCLUSIVE if scale != "quick" else ""):
        detected = detects(claim, pool)
        if not detected and finding.verdict == HOLDS:
            reason = "The data agree, but no distortion of them would contradict it."
            finding = replace(finding, verdict=INCONCLUSIVE, to_decide=reason)
    if scale == "quick" and finding.verdict == INCONCLUSIVE:
        finding = replace(finding, verdict=NOT_TESTED, detail="Too few trials to decide it.")
    return finding if finding.verdict == INCONCLUSIVE else replace(finding, to_decide=""), detected


def write_claims(tables: list[str], csv: str, cases: str, scale: str) -> None:
    pool, rows, parts = Pool.from_rows(load_trials(tables)), [], []
    for claim in CLAIMS:
        finding, detected = judge(claim, pool, scale)
        rows.append(vars(claim) | vars(finding) | {"detects": detected, "scale": scale})
        parts += [(claim.id, *case) for case in finding.cases]
    table = pd.DataFrame(parts, columns=["id", *Case._fields]).assign(scale=scale)
    write_atomically(Path(cases), table.to_csv(index=False, float_format="%.10g"))
    write_atomically(Path(csv), pd.DataFrame(rows)[_COLUMNS].to_csv(index=False))
