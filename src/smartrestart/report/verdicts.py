"""Claims on a page: their evidence, their tallies and the scorecard."""

import math
from collections import Counter
from collections.abc import Iterable

from smartrestart.claims.claim import (
    ARITHMETIC,
    CIRCULAR,
    CONTRADICTED,
    DUPLICATE,
    HOLDS,
    INCONCLUSIVE,
    MEASURED,
    NOT_TESTED,
    OURS,
    VERDICTS,
    Case,
)
from smartrestart.claims.rules import limits_text, span
from smartrestart.report.markdown import dropdown, grid, listed, text
from smartrestart.report.results import Judged

_COLOURS = {HOLDS: "success", CONTRADICTED: "danger", INCONCLUSIVE: "warning"}
_VERBS = {
    HOLDS: ("holds", "hold"),
    CONTRADICTED: ("is contradicted", "are contradicted"),
    INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    NOT_TESTED: ("is not tested with this config", "are not tested with this config"),
}
_UNITS = {
    "times": "{} times",
    "evaluations": "{} evaluations",
    "runs": "{} runs",
    "μ²": "{} μ² generations",
    "share": "a share of {}",
    "exponent": "an exponent of {}",
    "probability": "a probability of {}",
}
KIND_TAGS = {
    ARITHMETIC: "arithmetic",
    CIRCULAR: "circular",
    DUPLICATE: "duplicate",
    OURS: "our own question",
}
_OPEN_TABLE_ROWS = 6
_WHY_OPEN = (
    "A case stays open although its interval misses the limit if the wider "
    "[strict interval](judging.md#many-comparisons), which a contradiction needs, still reaches it."
)


def badge(verdict: str) -> str:
    label = "not tested" if verdict == NOT_TESTED else verdict
    return f"{{bdg-{_COLOURS.get(verdict, 'secondary-line')}}}`{label}`"


def link(claim: Judged) -> str:
    return f"[{text(claim.statement)}](#claim-{claim.id})"


def counts(claims: Iterable[Judged | Case]) -> str:
    """Such as "3 hold and 1 is contradicted"."""
    found = Counter(claim.verdict for claim in claims)
    return listed(f"{found[v]} {_VERBS[v][found[v] != 1]}" for v in VERDICTS if found[v])


def tally(claims: Iterable[Judged]) -> str:
    measured = [claim for claim in claims if claim.kind == MEASURED]
    if all(claim.verdict == HOLDS for claim in measured):
        return f"All {len(measured)} measured claims of this chapter hold."
    return f"Of this chapter's {len(measured)} measured claims, {counts(measured)}."


def with_unit(value: str, unit: str) -> str:
    words = value.replace("≥", "at least").replace("≤", "at most").replace("> ", "more than ")
    return text(_UNITS.get(unit, "{}").format(words)) if value else "–"


def _cases(claim: Judged) -> str:
    own_limits = len({(case.least_allowed, case.most_allowed) for case in claim.cases}) > 1

    def row(case: Case) -> list[str]:
        limits = [limits_text(case.least_allowed, case.most_allowed)] * own_limits
        verdict = "open" if case.verdict == INCONCLUSIVE else case.verdict
        value = "–" if math.isnan(case.value) else text(case.value)
        verdict = verdict if case.verdict == HOLDS else f"**{verdict}**"
        return [text(case.case), value, span(case.low, case.high), *limits, verdict]

    header = ["Case", "Ours", "Interval", *["Limit"] * own_limits, "Result"]
    if len(claim.cases) <= _OPEN_TABLE_ROWS:
        return grid(header, map(row, claim.cases))
    ordered = sorted(claim.cases, key=lambda case: case.verdict == HOLDS)
    summary = f"Of the {len(ordered)} cases, {counts(ordered).replace('inconclusive', 'open')}"
    if ordered[0].verdict == HOLDS:
        summary = f"All {len(ordered)} cases hold"
    return dropdown(summary, grid(header, map(row, ordered)))


def _seems_contradicted(case: Case) -> bool:
    outside = case.high < case.least_allowed or case.low > case.most_allowed
    return outside and case.verdict == INCONCLUSIVE


def _entry(claim: Judged) -> str:
    source = ", ".join(filter(None, (claim.source, KIND_TAGS.get(claim.kind))))
    parts = [f"(claim-{claim.id})=\n{badge(claim.verdict)} **{text(claim.statement)}** ({source})"]
    sentences = []
    if claim.rule:
        quantity, colon, wanted = claim.rule.rpartition(": ")
        wanted = wanted.replace("≥", "at least").replace("≤", "at most").replace("> ", "above ")
        ours = with_unit(claim.our_value, claim.unit)
        if len(claim.cases) <= 1 and claim.interval not in ("", "exact", claim.our_value):
            ours += f" (interval: {text(claim.interval)})"
        if colon:
            sentences = [f"The test: {text(quantity)} must be {text(wanted)}.", f"We find {ours}."]
        else:
            paper = with_unit(claim.paper_value, claim.unit)
            sentences = [
                f"The paper has {paper}, and we find {ours}.",
                f"The test: {text(wanted)}.",
            ]
    sentences += [text(x) for x in (claim.detail, claim.note, claim.to_decide) if x]
    if any(map(_seems_contradicted, claim.cases)):
        sentences.append(_WHY_OPEN)
    if claim.detects and claim.verdict != CONTRADICTED:
        sentences.append(f"*It would be contradicted by {text(claim.detects)}.*")
    parts += [" ".join(sentences), *([_cases(claim)] if len(claim.cases) > 1 else [])]
    return "::::{div} claim\n" + "\n\n".join(parts) + "\n::::"


def evidence(claims: Iterable[Judged]) -> str:
    """Those that fail or stay open come first."""
    order = (CONTRADICTED, INCONCLUSIVE, HOLDS, NOT_TESTED)
    return "\n\n".join(map(_entry, sorted(claims, key=lambda claim: order.index(claim.verdict))))


def scorecard(claims: Iterable[Judged]) -> str:
    def row(claim: Judged) -> tuple[str, ...]:
        tag = f" *({KIND_TAGS[claim.kind]})*" if claim.kind in KIND_TAGS else ""
        values = (with_unit(value, claim.unit) for value in (claim.paper_value, claim.our_value))
        return (f"{badge(claim.verdict)} {link(claim)}{tag}", *values)

    return grid(("Statement", "The paper's value, or our limit", "We find"), map(row, claims))
