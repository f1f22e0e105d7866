"""The look that all figures share."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from smartrestart.analysis.data import NAMES

Drawing = tuple[Figure, pd.DataFrame]  # with the numbers that it shows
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
LOWER_BOUND: dict[str, Any] = {"marker": "^", "markersize": 6, "mfc": "white", "linestyle": ""}


def styles() -> Iterator[dict[str, Any]]:
    return ({"color": c, "marker": m} for c, m in zip(cycle(COLOURS), cycle(MARKERS), strict=False))


def style_by(values: Any) -> dict[Any, dict[str, Any]]:
    return dict(zip(dict.fromkeys(values), styles(), strict=False))


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def points(ax: Any, x: Any, y: Any, lower_bound: Any, style: dict[str, Any], **line: Any) -> None:
    """A line whose markers turn into open triangles where the value is only a lower bound."""
    x, y, capped = np.asarray(x, float), np.asarray(y, float), np.asarray(lower_bound, bool)
    ax.plot(x, y, **style, markevery=list(~capped), **line)
    if capped.any():
        ax.plot(x[capped], y[capped], color=style["color"], gid="capped", **LOWER_BOUND)


def quartile_band(ax: Any, x: Any, table: pd.DataFrame, style: dict[str, Any], label: str) -> None:
    ax.fill_between(x, table.q1, table.q3, color=style["color"], alpha=0.15, linewidth=0)
    points(ax, x, table["median"], table.median_is_lower_bound, style, label=label)


def quartile_bars(
    ax: Any, x: Any, table: pd.DataFrame, style: dict[str, Any], label: str = ""
) -> None:
    ax.vlines(x, table.q1, table.q3, color=style["color"])
    points(ax, x, table["median"], table.median_is_lower_bound, style, linestyle="", label=label)


def legend(figure: Figure, columns: int = 6, axes: Any = None) -> None:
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
    jump = f", k = {first.k:.0f}" if first.problem == "jump" else ""
    return f"{NAMES.get(first.problem, first.problem)}, n = {first.n}{jump}"


def stacked(**tables: pd.DataFrame) -> pd.DataFrame:
    """The numbers of several panels in one table."""
    return pd.concat([table.assign(part=name) for name, table in tables.items()], ignore_index=True)
