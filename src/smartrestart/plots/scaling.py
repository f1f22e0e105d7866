"""Runtimes over the orders of Theorems 4 to 9."""

import contextlib

import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter

from smartrestart.analysis import scaling
from smartrestart.analysis.data import MissingData
from smartrestart.plots.style import Drawing, legend, panels, points, styles


def normalised(trials: pd.DataFrame) -> Drawing:
    figure, axes = panels(4, 2, 8.4)
    tables = []
    for ax, (variant, title) in zip(axes, scaling.TITLES.items(), strict=False):
        own = (series for series in scaling.SERIES if series.variant == variant)
        for series, style in zip(own, styles(), strict=False):
            with contextlib.suppress(MissingData):
                table = scaling.points(trials, series).assign(**series._asdict())
                tables.append(table)
                ax.vlines(
                    table.x,
                    table.low.where(table.low > 0),
                    table.high,
                    color=style["color"],
                    linewidth=0.8,
                )
                label = f"{series.method}, over {series.order}"
                points(ax, table.x, table.normalised, table.capped, style, label=label)
                ax.set(xscale="log", yscale="log", xlabel="n" if series.axis == "n" else "σ²")
                for column, name in (("runtime", "exponent"), ("normalised", "excess")):
                    fit = scaling.fitted_exponent(table, column)
                    table[name] = fit.value
                    table[f"{name}_low"], table[f"{name}_high"] = fit.interval(0.05)
        ax.set(title=title, ylabel="Runtime over order")
        if ax.lines:
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            ax.xaxis.set_major_formatter("{x:g}")
            ax.xaxis.set_minor_formatter(NullFormatter())
            low, high = ax.get_ylim()
            ax.set_ylim(low / 1.5, high * max(high / low, 10) ** 0.7)  # room for the legend
            ax.legend(loc="upper right", fontsize=7, labelspacing=0.15)
    if not tables:
        raise MissingData("no variant of the experiment 'scaling' belongs to a theorem")
    axes[-1].set_axis_off()
    legend(figure, axes=[])
    return figure, pd.concat(tables)
