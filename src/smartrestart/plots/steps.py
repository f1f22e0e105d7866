"""What the workflow's rules for figures do."""

import importlib
from collections.abc import Sequence

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave

from smartrestart._errors import MissingData
from smartrestart.analysis.table1 import QUICK_NOTE
from smartrestart.analysis.trial_rows import load_trials
from smartrestart.plots.style import GREY, SETTINGS, Drawing, panels


def _drawing(draw: str, trials: Sequence[str], tables: Sequence[str]) -> Drawing:
    module, name = draw.split(":")
    function = getattr(importlib.import_module(f"smartrestart.plots.{module}"), name)
    try:
        frames = [load_trials(trials)] if trials else []
        figure, numbers = function(*frames, *map(pd.read_csv, tables))
    except MissingData as reason:
        figure, (ax,) = panels(1, 1, 1)
        ax.text(0.5, 0.5, f"Nothing to draw with this config: {reason}.", ha="center", wrap=True)
        numbers = pd.DataFrame()
    for unused in (ax for ax in figure.axes if not ax.has_data()):
        unused.set_axis_off()
    return figure, numbers


def _add_footer(figure: Figure, text: str, **style: object) -> None:
    footer = 0.2 / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, footer, 1, 1 - footer))
    figure.text(0.995, 0.008, text, ha="right", va="bottom").set(**style)


def plot(
    trials: list[str],
    tables: list[str],
    svg: str,
    pdf: str,
    png: str,
    csv: str,
    draw: str,
    scale: str,
) -> None:
    with matplotlib.rc_context(SETTINGS):
        figure, numbers = _drawing(draw, trials, tables)
        if scale == "quick":
            _add_footer(figure, QUICK_NOTE, color=GREY, style="italic")
        figure.savefig(png)
        figure.set_layout_engine("none")  # the layout is settled, and is the slow part
        figure.savefig(svg, metadata={"Date": None})
        figure.savefig(pdf, metadata={"CreationDate": None})
    numbers.copy().assign(scale=scale).to_csv(csv, index=False)


def compare(
    trials: list[str],
    tables: list[str],
    unchanged_trials: list[str],
    unchanged_tables: list[str],
    png: str,
    draw: str,
    name: str,
    scale: str,
) -> None:
    """The unchanged figure on the left and the changed one on the right, with the same y axes."""
    with matplotlib.rc_context(SETTINGS | {"figure.dpi": SETTINGS["savefig.dpi"]}):
        before = _drawing(draw, unchanged_trials, unchanged_tables)[0]
        after = _drawing(draw, trials, tables)[0]
        for pair in zip(before.axes, after.axes, strict=False):
            if len({(ax.get_yscale(), ax.get_ylabel(), bool(ax.images)) for ax in pair}) == 1:
                limits = [limit for ax in pair for limit in ax.get_ylim()]
                for ax in (ax for ax in pair if not ax.images):
                    ax.set_ylim(min(limits), max(limits))
        images = []
        for figure, label in ((before, "unchanged"), (after, f"changed: {name}")):
            figure.set_figheight(max(before.get_figheight(), after.get_figheight()))
            _add_footer(figure, label + ", quick scale" * (scale == "quick"), weight="bold")
            (canvas := FigureCanvasAgg(figure)).draw()
            images.append(np.asarray(canvas.buffer_rgba()))
    imsave(png, np.hstack(images))
