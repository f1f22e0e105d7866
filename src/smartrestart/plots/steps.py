"""What the workflow's rule for figures does."""

import importlib

import matplotlib
import pandas as pd

from smartrestart.analysis.data import MissingData, load_trials
from smartrestart.analysis.table1 import QUICK_NOTE
from smartrestart.plots.style import GREY, SETTINGS, panels


def plot(
    tables: list[str],
    traces: list[str],
    svg: str,
    pdf: str,
    png: str,
    csv: str,
    draw: str,
    scale: str,
) -> None:
    module, name = draw.split(":")
    function = getattr(importlib.import_module(f"smartrestart.plots.{module}"), name)
    with matplotlib.rc_context(SETTINGS):
        try:
            figure, numbers = function(load_trials(tables), *map(pd.read_csv, traces))
        except MissingData as reason:
            (figure, (ax,)), numbers = panels(1, 1, 1), pd.DataFrame()
            ax.text(0.5, 0.5, f"Nothing to draw with this config: {reason}.", ha="center")
            ax.set_axis_off()
        if scale == "quick":
            engine = figure.get_layout_engine()
            footer = 0.18 / figure.get_figheight()
            engine.set(rect=(0, footer, 1, 1 - footer))
            figure.text(
                0.995, 0.008, QUICK_NOTE, ha="right", va="bottom", color=GREY, style="italic"
            )
        figure.savefig(png)
        figure.set_layout_engine("none")  # the layout is settled, and is the slow part
        figure.savefig(svg, metadata={"Date": None})
        figure.savefig(pdf, metadata={"CreationDate": None})
    numbers.assign(scale=scale).to_csv(csv, index=False)
