"""How evidence becomes a verdict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd
from scipy import stats

from smartrestart.analysis.data import MissingData, show
from smartrestart.analysis.statistics import Estimate, predicted_median, share

HOLDS, CONTRADICTED, INCONCLUSIVE = "holds", "contradicted", "inconclusive"
NOT_TESTED = "not tested at this scale"
VERDICTS = (HOLDS, CONTRADICTED, INCONCLUSIVE, NOT_TESTED)

SUPPORT = 0.05  # one-sided; all parts of a claim must pass, which needs no correction
AGREEMENT = 0.01  # two-sided, for a number that the paper measured itself
MOST_CLAIMS = 125
REFUTATION = 0.05 / MOST_CLAIMS  # Bonferroni: one false refutation in all has under 5% chance


@dataclass(frozen=True)
class Finding:
    verdict: str
    paper_value: str
    our_value: str
    interval: str = ""
    rule: str = ""
    detail: str = ""


@dataclass(frozen=True)
class Claim:
    id: str
    source: str
    statement: str
    page: str  # of the book, where the evidence is
    check: Callable[[pd.DataFrame], Finding]  # of all trials


def _span(low: float, high: float) -> str:
    return show(low) if show(low) == show(high) else f"{show(low)} to {show(high)}"


def bounded(
    quantity: str,
    parts: Mapping[str, Estimate],
    *,
    low: float = -math.inf,
    high: float = math.inf,
    typically: bool = False,
    note: str = "",
) -> Finding:
    """Every part lies within the limits, or more than half of them if `typically`."""
    if not parts:
        raise MissingData("no trials to compare")
    limits = {name: part.interval(SUPPORT) for name, part in parts.items()}
    tail = REFUTATION / len(parts)
    strict = {name: part.interval(tail) for name, part in parts.items()}
    inside = [name for name, (a, b) in limits.items() if low <= a and b <= high]
    outside = [name for name, (a, b) in strict.items() if b < low or a > high]
    needed = len(parts) // 2 + 1 if typically else len(parts)
    if len(inside) >= needed:
        verdict = HOLDS
    else:
        verdict = CONTRADICTED if len(parts) - len(outside) < needed else INCONCLUSIVE

    wanted = _span(low, high)
    if math.isinf(low) or math.isinf(high):
        wanted = f"≥ {show(low)}" if math.isinf(high) else f"≤ {show(high)}"
    values = [part.value for part in parts.values() if not math.isnan(part.value)] or [math.nan]
    doubts = [
        f"{name}: {show(parts[name].value)} ({_span(*limits[name])}"
        f"{', refuted' if name in outside else ''})"
        for name in parts
        if name not in inside and len(parts) > 1
    ]
    unshown = f"Not shown for {'; '.join(doubts)}. " if doubts else ""
    cases = f", in {'most' if typically else 'all'} of {len(parts)} cases" if len(parts) > 1 else ""
    return Finding(
        verdict=verdict,
        paper_value=wanted,
        our_value=_span(min(values), max(values)),
        interval=_span(min(a for a, _ in limits.values()), max(b for _, b in limits.values())),
        rule=f"{quantity}: {wanted}{cases}",
        detail=(unshown + note).strip(),
    )


def same_median(paper_median: float, paper_trials: int, trials: pd.DataFrame) -> Finding:
    """The paper's median is one that so few trials of our implementation could give."""
    predicted = predicted_median(trials, paper_trials)
    low, high = predicted.interval(AGREEMENT / 2)
    strict_low, strict_high = predicted.interval(REFUTATION / 2)
    if not strict_low <= paper_median <= strict_high:
        verdict = CONTRADICTED
    else:
        informative = low > 0 and math.isfinite(high) and len(trials) >= paper_trials
        verdict = HOLDS if informative and low <= paper_median <= high else INCONCLUSIVE
    rule = (
        f"inside our {1 - AGREEMENT:.0%} prediction interval for a median of {paper_trials} trials"
    )
    ours = show(predicted.value)
    return Finding(
        verdict, show(paper_median), ours, _span(low, high), rule, f"{len(trials)} trials."
    )


def same_count(paper_count: int, paper_trials: int, flags: pd.Series) -> Finding:
    """The paper's count and ours could come from one probability."""
    count, total = int(flags.sum()), len(flags)
    table = [[paper_count, paper_trials - paper_count], [count, total - count]]
    chance = stats.fisher_exact(table).pvalue
    verdict = HOLDS if chance > AGREEMENT and total >= paper_trials else INCONCLUSIVE
    return Finding(
        CONTRADICTED if chance < REFUTATION else verdict,
        f"{paper_count} of {paper_trials}",
        f"{count} of {total}",
        _span(*share(flags).interval(SUPPORT)),
        f"Fisher's exact test does not reject at {AGREEMENT:.0%}",
        f"p = {show(chance)}.",
    )


def same_number(printed: float, computed: float, digits: int = 12) -> Finding:
    """A closed form gives what the paper prints, to the digits that it prints."""
    agrees = f"{printed:.{digits}g}" == f"{computed:.{digits}g}"
    rule = "equal" if digits == 12 else f"equal to {digits} digits"
    return Finding(HOLDS if agrees else CONTRADICTED, show(printed), show(computed), "exact", rule)
