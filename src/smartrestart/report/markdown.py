"""Pieces of MyST Markdown that the book's pages ask for."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from smartrestart.analysis.claims.rules import CONTRADICTED, HOLDS, INCONCLUSIVE
from smartrestart.analysis.data import NAMES, show

_BADGES = {HOLDS: "success", CONTRADICTED: "danger", INCONCLUSIVE: "warning"}


def text(value: Any) -> str:
    """Whatever `value` holds, it stays text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return show(value)
    return re.sub(r"([\\`*_{}\[\]<>|$#&~])", r"\\\1", " ".join(str(value).split()))


def code_block(content: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", content))])
    return f"{fence}{language}\n{content}\n{fence}"


def grid(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    names = list(header)
    return "\n".join("| " + " | ".join(row) + " |" for row in (names, ["---"] * len(names), *rows))


def table(frame: pd.DataFrame, columns: Mapping[str, str]) -> str:
    """The given columns under the given headings."""
    if frame.empty or not set(columns) <= set(frame):
        return "There are no data for this table with this config."
    rows = frame[list(columns)].replace({"problem": NAMES}).itertuples(index=False)
    return grid(columns.values(), (map(text, row) for row in rows))


def badge(verdict: str) -> str:
    return f"{{bdg-{_BADGES.get(verdict, 'muted')}}}`{verdict}`"


def scorecard(claims: pd.DataFrame) -> str:
    rows = (
        (
            f"[{text(c.statement)}](#claim-{c.id})",
            c.source.replace(" ", "\N{NO-BREAK SPACE}"),
            text(c.paper_value),
            text(c.our_value),
        )
        for c in claims.itertuples()
    )
    return grid(("Statement", "Source", "Paper or limit", "Ours"), rows)


def evidence(claims: pd.DataFrame) -> str:
    entries = []
    for claim in claims.itertuples():
        lines = [f"{badge(claim.verdict)} **{text(claim.statement)}** ({claim.source})"]
        if claim.rule:
            values = f"Paper or limit: {text(claim.paper_value)}. Ours: {text(claim.our_value)}"
            lines += [f"{values} (interval: {text(claim.interval)}).", f"Rule: {text(claim.rule)}."]
        lines += [text(claim.detail)] if claim.detail else []
        body = "\\\n".join(lines)
        entries.append(f":::{{div}} claim\n(claim-{claim.id})=\n{body}\n:::")
    return "\n\n".join(entries)
