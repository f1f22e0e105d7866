"""The look that all figures share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import ArrayLike

from smartrestart.paper.notation import NAMES

Drawing = tuple[Figure, pd.DataFrame]  # with the numbers that it shows
Style = dict[str, Any]  # keywords for Matplotlib
_Key = TypeVar("_Key")
WIDTH = 7.2  # inches: a journal's full text width
# Okabe and Ito's colour-blind-safe palette; markers tell the series apart in grey too.
COLOURS = ("#000000", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#D55E00")
MARKERS = ("o", "s", "D", "v", "P", "X", "p", "*")
GREY = "0.45"
SETTINGS: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.3,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.8,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "svg.hashsalt": "smartrestart",
}
PAPER_MARK: Style = {
    "marker": "x",
    "color": COLOURS[6],
    "markersize": 5,
    "linestyle": "",
    "zorder": 3,
}
LOWER_BOUND: Style = {"marker": "^", "markersize": 6, "mfc": "white", "linestyle": ""}


def styles() -> Iterator[Style]:
    return ({"color": c, "marker": m} for c, m in zip(cycle(COLOURS), cycle(MARKERS), strict=False))


def style_by(values: Iterable[_Key]) -> dict[_Key, Style]:
    return dict(zip(dict.fromkeys(values), styles(), strict=False))


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).ravel())


def points(
    ax: Axes, x: ArrayLike, y: ArrayLike, lower_bound: ArrayLike, style: Style, **line: Any
) -> None:
    """A line whose markers turn into open triangles where the value is only a lower bound."""
    xs, ys, capped = np.asarray(x, float), np.asarray(y, float), np.asarray(lower_bound, bool)
    ax.plot(xs, ys, **style, markevery=list(~capped), **line)
    if capped.any():
        ax.plot(xs[capped], ys[capped], color=style["color"], gid="capped", **LOWER_BOUND)


def quartile_curve(ax: Axes, x: ArrayLike, table: pd.DataFrame, style: Style, label: str) -> None:
    ax.vlines(x, table.q1, table.q3, color=style["color"], alpha=0.55, linewidth=1)
    points(ax, x, table["median"], table.median_is_lower_bound, style, label=label)


def dodge(index: int, count: int, width: float) -> float:
    """How far to move one of several series sideways, so that their bars do not hide each other."""
    return width * (index - (count - 1) / 2) / count


def plain_log_axis(ax: Axes) -> None:
    """A logarithmic x axis that says 20, not 2 times 10."""
    ax.set_xscale("log")
    low, high = ax.dataLim.intervalx
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 50 * low else (1,)))
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def quartile_bars(
    ax: Axes, x: ArrayLike, table: pd.DataFrame, style: Style, label: str = ""
) -> None:
    ax.vlines(x, table.q1, table.q3, color=style["color"])
    points(ax, x, table["median"], table.median_is_lower_bound, style, linestyle="", label=label)


def legend(figure: Figure, columns: int = 6, axes: Sequence[Axes] | None = None) -> None:
    """One legend above all panels."""
    entries: dict[str, Any] = {}
    for ax in figure.axes if axes is None else axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    for label, handle in entries.items():
        if isinstance(handle, Line2D):
            entries[label] = Line2D([], [])
            entries[label].update_from(handle)
    if figure.findobj(lambda artist: artist.get_gid() == "capped"):
        entries["capped: a lower bound"] = Line2D([], [], color=GREY, **LOWER_BOUND)
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def title_of(rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    jump = f", k = {first.k:.0f}" if first.problem == "jump" and "k" in rows else ""
    return f"{NAMES.get(first.problem, first.problem)}, n = {first.n}{jump}"


def stacked(**tables: pd.DataFrame) -> pd.DataFrame:
    """The numbers of several panels in one table."""
    return pd.concat([table.assign(part=name) for name, table in tables.items()], ignore_index=True)
