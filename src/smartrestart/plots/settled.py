"""The strategy "settled": its cost beside the other methods', and one run."""

import numpy as np
import pandas as pd

from smartrestart._errors import MissingData
from smartrestart.analysis.settled import METHODS, SETTLED
from smartrestart.analysis.traces import frequencies_in, replay_by_stage
from smartrestart.paper.cells import Scenario
from smartrestart.paper.notation import NAMES, variance_label
from smartrestart.plots.style import COLOURS, GREY, Drawing, dodge, legend, panels, points, style_by

_SHOWN = Scenario("onemax", 100)
_NAMED_STAGES = 3


def costs(table: pd.DataFrame) -> Drawing:
    if table.empty:
        raise MissingData("no setting has the static runs that show its best budget factor")
    problems = table.groupby("problem", sort=False)
    figure, axes = panels(1, len(problems), 3.9, sharey=True)
    styles = style_by(METHODS)
    for ax, (problem, rows) in zip(axes, problems, strict=True):
        variances = sorted(rows.noise_variance.unique())
        for method, own in rows.groupby("method", sort=False):
            x = own.noise_variance.map(variances.index) + dodge(
                METHODS.index(method), len(METHODS), 0.4
            )
            line = {"linewidth": 2.2, "zorder": 3} if method == SETTLED else {"linewidth": 0.7}
            name = "settled (ours)" if method == SETTLED else method
            points(ax, x, own.cost, own.is_lower_bound, styles[method], label=name, **line)
        ax.axhline(1, color=GREY, linestyle="--", zorder=1)
        ax.set_xticks(range(len(variances)), [variance_label(v, rows.n.iloc[0]) for v in variances])
        ax.set(title=NAMES[problem], xlabel="Noise variance σ²", yscale="log")
    axes[0].yaxis.set_major_formatter("{x:,.10g}")
    axes[0].set_ylabel("Mean runtime over that of the best b")
    legend(figure, columns=4)
    return figure, table


def one_run() -> Drawing:
    """The first trial of its cell."""
    cell = _SHOWN.cell(strategy=SETTLED)
    row = {key: str(value) for key, value in cell.given().items()} | {"seed": str(cell.seed(1, 0))}
    shots = pd.DataFrame(
        replay_by_stage(row | {"variant": "", "population_size": "", "trial": "0"})
    )
    p = frequencies_in(shots)
    table = shots[["stage_size", "evaluations"]].assign(variance=np.sum(p * (1 - p), axis=1))
    stages = list(table.groupby("stage_size"))
    figure, (ax,) = panels(1, 1, 2.6)
    for size, rows in stages:
        ax.plot(
            rows.evaluations, rows.variance, color=COLOURS[1] if size == stages[-1][0] else GREY
        )
    for size, rows in stages[-_NAMED_STAGES:]:
        ax.annotate(
            f"μ = {size}",
            (rows.evaluations.iloc[0], _SHOWN.n / 4),
            (2, 3),
            textcoords="offset points",
        )
    ax.set(xlabel="Evaluations", ylabel="Variance V", ylim=(0, 0.28 * _SHOWN.n))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    return figure, table
