"""Claims on a page: their evidence, their tallies and the scorecard."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from smartrestart.claims.claim import (
    ALREADY_FAILS,
    ANSWERED_NO,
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

_COLOURS = {
    HOLDS: "success",
    CONTRADICTED: "danger",
    INCONCLUSIVE: "warning",
    ANSWERED_NO: "secondary",
}
_VERBS = {
    HOLDS: ("holds", "hold"),
    CONTRADICTED: ("is contradicted", "are contradicted"),
    ANSWERED_NO: ("is answered with no", "are answered with no"),
    INCONCLUSIVE: ("is inconclusive", "are inconclusive"),
    NOT_TESTED: ("is not tested with this config", "are not tested with this config"),
}
_UNITS = {
    "times": "a ratio of {}",
    "evaluations": "{} evaluations",
    "runs": "{} runs",
    "exponent": "an exponent of {}",
    "probability": "a probability of {}",
}
KIND_TAGS = {
    ARITHMETIC: "arithmetic",
    CIRCULAR: "circular",
    DUPLICATE: "duplicate",
    OURS: "our own question",
}
_NO_WORDS = ("", "O", "printed", "plotted")
_WHY_OPEN = (
    "We ask for [stronger evidence](judging.md#many-comparisons) to reject a statement than to "
    "agree with it, so some cases outside the limit stay open."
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


def _in_words(value: str, unit: str) -> str:
    if unit == "share":
        value = re.sub(
            r"\d[\d.]*(e-\d+)?(?! cases|\d)", lambda x: f"{100 * float(x[0]):.3g}%", value
        )
    return text(value.replace("≥", "at least").replace("≤", "at most").replace("> ", "more than "))


def with_unit(value: str, unit: str) -> str:
    return _UNITS.get(unit, "{}").format(_in_words(value, unit)) if value else "–"


def _cases(claim: Judged) -> str:
    own_limits = len({(case.least_allowed, case.most_allowed) for case in claim.cases}) > 1

    def row(case: Case) -> list[str]:
        limits = [limits_text(case.least_allowed, case.most_allowed)] * own_limits
        value = "–" if math.isnan(case.value) else text(case.value)
        result = {INCONCLUSIVE: "**open**", CONTRADICTED: "**missed**"}.get(case.verdict, "met")
        return [text(case.case), value, span(case.low, case.high), *limits, result]

    header = ["Case", "Ours", "Interval", *["Limit"] * own_limits, "The limit is"]
    return grid(header, map(row, sorted(claim.cases, key=lambda case: case.verdict == HOLDS)))


def _seems_contradicted(case: Case) -> bool:
    outside = case.high < case.least_allowed or case.low > case.most_allowed
    return outside and case.verdict == INCONCLUSIVE


def source_of(claim: Judged) -> str:
    page = f"page {claim.journal_page}" * bool(claim.journal_page)
    return ", ".join(filter(None, (claim.source, page, *_tags(claim))))


def _tags(claim: Judged) -> list[str]:
    return [tag for tag in (KIND_TAGS.get(claim.kind), "blunt test" * claim.blunt) if tag]


def _sentence(claim: Judged) -> str:
    quantity, colon, wanted = claim.rule.rpartition(": ")
    if not colon:
        paper, ours = (with_unit(x, claim.unit) for x in (claim.paper_value, claim.our_value))
        return f"The paper has {paper}, and we find {ours}."
    ours, wanted = (_in_words(x, claim.unit) for x in (claim.our_value, wanted))
    return f"For {text(quantity)}, we find {ours} and ask for {wanted}."


def _details(claim: Judged) -> str:
    sentences = [f'The paper\'s word is "{claim.scope}".'] * (claim.scope not in _NO_WORDS)
    sentences += [f"The test: {text(claim.rule)}."] * (": " not in claim.rule)
    if len(claim.cases) <= 1 and claim.interval not in ("", "exact", claim.our_value):
        sentences.append(f"Our interval is {text(claim.interval)}.")
    sentences += [text(x) for x in (claim.detail, claim.note, claim.to_decide) if x]
    sentences += [_WHY_OPEN] * any(map(_seems_contradicted, claim.cases))
    if claim.detects not in ("", ALREADY_FAILS):
        sentences.append(f"The test would fail with {text(claim.detects)}.")
    return "\n\n".join([" ".join(sentences), *[_cases(claim)] * (len(claim.cases) > 1)]).strip()


def _entry(claim: Judged) -> str:
    title = f"{badge(claim.verdict)} **{text(claim.statement)}** ({source_of(claim)})"
    parts = [f"(claim-{claim.id})=\n{title}"]
    if claim.rule:
        parts += [_sentence(claim), *(dropdown("Details", x) for x in [_details(claim)] if x)]
    else:
        parts.append(text(claim.detail))
    return "::::{div} claim\n" + "\n\n".join(parts) + "\n::::"


def evidence(claims: Iterable[Judged]) -> str:
    """Those that fail or stay open come first."""
    order = (CONTRADICTED, ANSWERED_NO, INCONCLUSIVE, HOLDS, NOT_TESTED)
    return "\n\n".join(map(_entry, sorted(claims, key=lambda claim: order.index(claim.verdict))))


def scorecard(claims: Iterable[Judged]) -> str:
    def row(claim: Judged) -> tuple[str, ...]:
        tag = f" *({', '.join(tags)})*" if (tags := _tags(claim)) else ""
        values = (with_unit(value, claim.unit) for value in (claim.paper_value, claim.our_value))
        return (f"{badge(claim.verdict)} {link(claim)}{tag}", *values)

    return grid(("Statement", "The paper's value, or our limit", "We find"), map(row, claims))
