"""Median runtimes: Figures 1 to 4, and the figure of any experiment without one of its own."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from smartrestart.analysis.quartile_tables import summaries
from smartrestart.paper.notation import NAMES, variance_label
from smartrestart.paper.printed import PAPER
from smartrestart.plots.style import (
    GREY,
    PAPER_MARK,
    Drawing,
    dodge,
    legend,
    panels,
    plain_log_axis,
    quartile_bars,
    quartile_curve,
    style_by,
    title_of,
)
from smartrestart.stats.capped_runs import Floats
from smartrestart.study.cell import Cell

_AXES = ("n", "population_size", "noise_variance", "budget_factor", "update_factor", "k", "side")
_PLOTTED = ("noise_variance", "strategy", "population_size", "budget_factor", "max_evaluations")
_PARAMETERS = [key for key in ("variant", *Cell.model_fields) if key != "file"]
_RUNTIME = "Evaluations (median and quartiles)"


def automatic(trials: pd.DataFrame) -> Drawing:
    varying = [key for key in _PARAMETERS if trials[key].nunique() > 1]
    by_size = trials.population_size.nunique() > 1 and set(varying) <= set(_PLOTTED)
    if trials.best_value.notna().all() and not trials.success.any():  # no target: show the values
        values = trials.assign(runtime=trials.best_value, censored=False)
        return _general(values, varying, "Best value (median and quartiles)", "linear")
    return by_population_size(trials) if by_size else _general(trials, varying, _RUNTIME, "log")


def by_population_size(trials: pd.DataFrame) -> Drawing:
    keys = ["noise_variance", "strategy", "method", "population_size", "budget_factor"]
    table, n = summaries(trials, keys), trials.n.iloc[0]
    restarts = list(table[table.strategy != "static"].method.unique())
    widths = [9, len(restarts) + 0.3] if restarts else [1]
    figure, axes = panels(1, len(widths), 4.3, sharey=True, width_ratios=widths)
    left, right = axes[0], axes[-1]

    variances = style_by(sorted(table.noise_variance))
    for index, (variance, style) in enumerate(variances.items()):
        rows = table[table.noise_variance == variance]
        static = rows[rows.strategy == "static"].sort_values("population_size")
        label = f"σ² = {variance_label(variance, n)}"
        shift = 2 ** dodge(index, len(variances), 0.4)
        quartile_curve(left, static.population_size * shift, static, style, label)
        others = rows[rows.strategy != "static"]
        if len(others):
            x = others.method.map(restarts.index) + dodge(index, len(variances), 0.7)
            quartile_bars(right, x, others, style)

    sizes = np.sort(table.population_size.dropna().unique())
    left.set_xscale("log", base=2)
    left.set_yscale("log")
    if all(int(size).bit_count() == 1 for size in sizes) and len(sizes) <= 20:
        left.set_xticks(sizes)
    algorithm = trials.algorithm.iloc[0]
    left.set(xlabel=f"Population size {'μ' if algorithm == 'cga' else 'λ'}", ylabel=_RUNTIME)
    left.set_title(f"Static {NAMES.get(algorithm, algorithm)} on {title_of(trials)}")
    _budget_curves(left, table, sizes)
    if restarts:
        labels = [name.replace("b = ", "smart, b = ") for name in restarts]
        right.set_xticks(
            range(len(restarts)), labels, rotation=25, ha="right", rotation_mode="anchor"
        )
        right.set(
            xlim=(-0.55, len(restarts) - 0.45),
            title="Choosing μ themselves" if algorithm == "cga" else "Restarts",
        )
        right.grid(axis="x", visible=False)
    legend(figure, columns=4)
    return figure, table


def printed_medians(trials: pd.DataFrame) -> Drawing:
    """A histogram of our runtimes for each of the three medians that the text prints."""
    setting = PAPER["onemax"]["setting"]
    own = trials[(trials[list(setting)] == pd.Series(setting)).all(axis=1)]
    printed = {entry["population_size"]: entry["median"] for entry in PAPER["onemax"]["medians"]}
    if len(own) < len(trials) or set(trials.population_size) != set(printed):
        return automatic(trials)
    table = summaries(trials, ["population_size"])
    table["paper_median"] = table.population_size.map(printed)
    figure, axes = panels(1, len(table), 2.7)
    for ax, row in zip(axes, table.itertuples(), strict=True):
        runtimes = trials.runtime[trials.population_size == row.population_size]
        ax.hist(runtimes / 1000, bins=20, color="0.8", label="our trials")
        ax.axvline(row.median / 1000, color="black", label="our median")
        colour = PAPER_MARK["color"]
        ax.axvline(
            row.paper_median / 1000, color=colour, linestyle="--", label="the paper's median"
        )
        ax.set(title=f"μ = {row.population_size:,.0f}", xlabel="Thousands of evaluations")
    axes[0].set_ylabel("Trials")
    legend(figure)
    return figure, table


def _budget_curves(ax: Axes, table: pd.DataFrame, sizes: Floats) -> None:
    ax.set_ylim(ax.get_ylim())
    budgets = table[table.strategy == "smart"].drop_duplicates("method")
    for index, row in enumerate(budgets.itertuples()):
        dashes = ("--", ":", "-.")[index % 3]
        label = f"budget bμ², {row.method}"
        ax.plot(sizes, row.budget_factor * sizes**2, dashes, color=GREY, zorder=1, label=label)


def _general(trials: pd.DataFrame, varying: list[str], quantity: str, y_scale: str) -> Drawing:
    """The first varying number runs along the x axis, and what else varies makes the series."""
    axis = next((key for key in _AXES if key in varying and trials[key].notna().all()), None)
    in_method = ("strategy", "budget_factor") if axis != "budget_factor" else ("strategy",)
    series = ["method"] if set(in_method) & set(varying) else []
    for key in (key for key in varying if key not in (axis, *in_method)):
        known = [*series, *([axis] if axis else [])]
        groups = trials.groupby(known, dropna=False)[key] if known else trials[key]
        if np.max(groups.nunique()) > 1:
            series.append(key)
    labels = [_label(row) for row in trials[series].to_dict("records")] if series else trials.method
    table = summaries(trials.assign(series=labels), ["series", *([axis] if axis else [])])

    figure, (ax,) = panels(1, 1, 4)
    for index, (name, style) in enumerate(style_by(table.series).items()):
        rows = table[table.series == name]
        if axis:
            rows = rows.sort_values(axis)
            quartile_curve(ax, rows[axis], rows, style, name)
        else:
            quartile_bars(ax, [index], rows, style)
    if axis:
        ax.set_xlabel(axis.replace("_", " "))
        if table[axis].min() > 0:
            plain_log_axis(ax)
    else:
        ax.set_xticks(range(len(table)), table.series, rotation=25, ha="right")
        ax.set_xlim(-0.5, len(table) - 0.5)
    problems = ", ".join(NAMES.get(name, name) for name in trials.problem.unique())
    ax.set(yscale=y_scale, ylabel=quantity, title=f"{trials.experiment.iloc[0]}: {problems}")
    legend(figure, columns=3)
    return figure, table


def _label(values: dict[str, object]) -> str:
    def part(key: str, value: object) -> str:
        if key in ("method", "variant", "problem", "algorithm"):
            return NAMES.get(str(value), str(value))
        return (
            f"{key.replace('_', ' ')} {value:g}" if isinstance(value, float) else f"{key} {value}"
        )

    return ", ".join(part(key, value) for key, value in values.items() if not pd.isna(value))
