"""Parallel runs (Algorithm 3)."""

from collections.abc import Iterator
from itertools import count

from smartrestart.restarts.stage import Stage


def parallel_run_stages() -> Iterator[Stage]:
    """Each round adds a process of twice the size and doubles what every process has spent.

    The paper counts cGA generations. Two evaluations each make that usable with any algorithm.
    """
    for newest in count():
        for process in range(newest):
            yield Stage(2**process, budget=2 * 2**newest, process=process)
        yield Stage(2**newest, budget=2 * (2 ** (newest + 1) - 1), process=newest)
