"""The tables that draw on the trials of all experiments."""

from pathlib import Path

from smartrestart._files import write_atomically
from smartrestart.analysis import agreement, budgets, settled
from smartrestart.analysis.pool import Pool
from smartrestart.analysis.trial_rows import load_trials

_MAKERS = {
    "published": agreement.make_table,
    "predicted": budgets.against_measured,
    "budgets": budgets.by_budget_factor,
    "settled": settled.costs_table,
}


def write_table(tables: list[str], csv: str, name: str, scale: str) -> None:
    table = _MAKERS[name](Pool.from_rows(load_trials(tables))).assign(scale=scale)
    write_atomically(Path(csv), table.to_csv(index=False, float_format="%.10g"))
