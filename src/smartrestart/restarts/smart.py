"""Smart restarts (Algorithm 4)."""

from collections.abc import Iterator

from smartrestart.restarts.stage import Stage, growing_sizes


def smart_restart_stages(budget_factor: float, update_factor: float = 2) -> Iterator[Stage]:
    """Yield ever larger populations, each with the budget it can spend before drift sets in."""
    for size in growing_sizes(update_factor):
        yield Stage(population_size=size, budget=budget_factor * size**2)
