"""Table 1, Figure 5 and Section 6.3.3."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product

import pandas as pd

from smartrestart.analysis.claims.rules import Claim, Finding, bounded, same_count, same_median
from smartrestart.analysis.data import METHODS, NAMES, PAPER, MissingData, distinct, select
from smartrestart.analysis.statistics import median_ratio, ratio, spread
from smartrestart.analysis.table1 import PROBLEMS, paper_cell, paper_entry

_TRIALS = PAPER["table1"]["trials"]
_Cell = tuple[str, bool, str]  # problem, margins, method


def _runs(trials: pd.DataFrame, cell: _Cell) -> pd.DataFrame:
    return distinct(paper_cell(select(trials, experiment=["table1", "table1_more"]), *cell))


def _label(cell: _Cell) -> str:
    problem, margins, method = cell
    return f"{METHODS[method]} on {NAMES[problem]} {'with' if margins else 'without'} margins"


def _entry(cell: _Cell, trials: pd.DataFrame) -> Finding:
    (paper_median, failures), runs = paper_entry(*cell), _runs(trials, cell)
    if failures < _TRIALS:
        return same_median(paper_median, _TRIALS, runs)
    if runs.max_evaluations.min() < paper_median:
        raise MissingData("the cap is below the paper's")
    return same_count(failures, _TRIALS, ~runs.success | (runs.runtime > paper_median))


def _static_failures(trials: pd.DataFrame) -> Finding:
    cell = ("maxcut", False, "static")
    return same_count(paper_entry(*cell)[1], _TRIALS, _runs(trials, cell).outcome == "optimum_lost")


def _no_other_failures(trials: pd.DataFrame) -> Finding:
    cells = [
        cell for cell in product(PROBLEMS, (True, False), METHODS) if not paper_entry(*cell)[1]
    ]
    runs = pd.concat([_runs(trials, cell) for cell in cells])
    limits = {problem: paper_entry(problem, True, "ah")[0] for problem in PROBLEMS}
    if (runs.censored & (runs.evaluations < runs.problem.map(limits))).any():
        raise MissingData("the caps are below the paper's")
    return same_count(0, _TRIALS * len(cells), ~runs.success)


def _within_limits(trials: pd.DataFrame) -> Finding:
    flags = []
    for cell in product(PROBLEMS, (True, False), ("large_b", "small_b")):
        runs, limit = _runs(trials, cell), paper_entry(cell[0], True, "ah")[0]
        if (runs.censored & (runs.evaluations < limit)).any():
            raise MissingData("the caps are below the paper's")
        flags.append(runs.runtime > limit)
    return same_count(0, _TRIALS * len(flags), pd.concat(flags))


def _faster(
    pairs: list[tuple[_Cell, _Cell]], trials: pd.DataFrame, typically: bool = False
) -> Finding:
    parts = {
        f"{_label(fast)} against {_label(slow)}": median_ratio(
            _runs(trials, fast), _runs(trials, slow)
        )
        for fast, slow in pairs
    }
    return bounded("ratio of the medians", parts, high=1, typically=typically)


def _large_b_suffers_most(trials: pd.DataFrame) -> Finding:
    parts = {}
    for problem in PROBLEMS:
        loss = {
            method: median_ratio(
                _runs(trials, (problem, False, method)), _runs(trials, (problem, True, method))
            )
            for method in ("large_b", "small_b")
        }
        parts[NAMES[problem]] = ratio(loss["large_b"], loss["small_b"])
    return bounded("slowdown with the larger b over that with the smaller", parts, low=1)


def _wide_box(cell: _Cell, trials: pd.DataFrame) -> Finding:
    return bounded("upper over lower quartile", {"": spread(_runs(trials, cell))}, low=1.5)


def claims() -> Iterator[Claim]:
    claim = partial(Claim, page="pbil")
    for cell in product(PROBLEMS, (True, False), METHODS):
        name = f"table1-{cell[0]}-{'margins' if cell[1] else 'none'}-{cell[2].replace('_', '-')}"
        always_fails = paper_entry(*cell)[1] == _TRIALS
        statement = (
            f"{_label(cell)} fails in every trial."
            if always_fails
            else f"The median of {_label(cell)}."
        )
        yield claim(name, "Table 1", statement, check=partial(_entry, cell))
    yield claim(
        "table1-failures",
        "Table 1",
        "Some static runs on max-cut without margins get stuck.",
        check=_static_failures,
    )
    yield claim(
        "table1-successes",
        "Table 1",
        "No trial fails in the entries for which the paper reports no failure.",
        check=_no_other_failures,
    )
    yield claim(
        "within-limits",
        "Section 6.3.2",
        "Smart restarts always finish within AH's caps.",
        check=_within_limits,
    )

    def compare(
        name: str, statement: str, pairs: list[tuple[_Cell, _Cell]], typically: bool = False
    ) -> Claim:
        return claim(
            name, "Section 6.3.3", statement, check=partial(_faster, pairs, typically=typically)
        )

    smart = ("large_b", "small_b")
    for problem in PROBLEMS:
        name = NAMES[problem]
        yield compare(
            f"beats-static-{problem}",
            f"On {name} with margins, both budget factors beat the textbook's λ.",
            [((problem, True, b), (problem, True, "static")) for b in smart],
        )
        order = [(problem, False, method) for method in ("small_b", "hl", "ah", "large_b")]
        yield compare(
            f"ranking-{problem}",
            f"On {name} without margins the order is: smaller b, HL, AH, larger b.",
            list(pairwise(order)),
        )
        for margins in (True, False):
            others = [(problem, margins, method) for method in METHODS if method != "small_b"]
            yield compare(
                f"best-{problem}-{'margins' if margins else 'none'}",
                f"On {name} {'with' if margins else 'without'} margins "
                "the smaller b has the least median.",
                [((problem, margins, "small_b"), other) for other in others],
            )
    yield compare(
        "beats-hl-maxcut",
        "On max-cut with margins, both budget factors beat HL.",
        [(("maxcut", True, b), ("maxcut", True, "hl")) for b in smart],
    )
    yield compare(
        "beats-hl-bipartition",
        "On bipartition with margins, the smaller b beats HL.",
        [(("bipartition", True, "small_b"), ("bipartition", True, "hl"))],
    )
    yield compare(
        "margins-help",
        "Margins usually help smart restarts and HL.",
        [((p, True, m), (p, False, m)) for p in PROBLEMS for m in (*smart, "hl")],
        typically=True,
    )
    yield compare(
        "margins-hurt-ah",
        "Margins hurt AH.",
        [((p, False, "ah"), (p, True, "ah")) for p in PROBLEMS],
    )
    yield claim(
        "large-b-suffers",
        "Section 6.3.3",
        "Losing the margins hurts the larger b more than the smaller.",
        check=_large_b_suffers_most,
    )
    for cell in (("bipartition", True, "large_b"), ("maxcut", True, "small_b")):
        yield Claim(
            f"wide-box-{cell[0]}",
            "Section 6.3.3",
            f"The runtimes of {_label(cell)} vary widely.",
            "puzzles",
            partial(_wide_box, cell),
        )
