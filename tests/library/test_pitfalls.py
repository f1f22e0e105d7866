"""What users of other optimisers expect, and would otherwise get wrong in silence."""

import io
import sys
import warnings

import ioh
import numba
import numpy as np
import pytest
from helpers import call

from smartrestart import SmartRestart, maximize, minimize
from smartrestart.library import driver

WORTH = np.arange(-5.0, 5)


def masked(x):
    return WORTH[x].sum()


@pytest.mark.parametrize(
    "form",
    [
        {"f": masked},
        {"f": numba.njit(masked)},
        {"f": lambda xs: [masked(x) for x in xs], "batch": True},
        {"f": masked, "workers": lambda f, xs: list(map(f, xs))},
    ],
)
def test_a_mask_and_a_start_in_every_form(form):
    options = {"n": 10, "dtype": bool, "seed": 0} | form
    plain = maximize(**options, max_evaluations=1000)
    assert plain.fun == masked(plain.x) == 10 and plain.most_likely.dtype == bool

    started = maximize(**options, x0=np.zeros(10), max_evaluations=1001)
    assert started.history[0] == (1, 0) and sum(spent for _, spent in started.stages) == 1001
    assert started.history[1:] == [(at + 1, value) for at, value in plain.history if value > 0]
    for stop in ({"target": 10}, {"max_evaluations": 1}):
        at_once = maximize(**options, x0=WORTH > 0, **stop)
        assert (at_once.nfev, at_once.fun, at_once.success) == (1, 10, True)


def test_ask_begins_with_x0():
    search = SmartRestart(3, x0=[1, 0, 1], dtype=bool, seed=0)
    assert search.ask().tolist() == search.ask().tolist() == [[True, False, True]]
    search.tell([7])
    assert (search.result.nfev, search.result.fun, len(search.ask())) == (1, 7, 2)


def test_warnings_point_at_the_callers_line():
    problem, log = ioh.get_problem(1, 1, 10, ioh.ProblemClass.PBO), io.StringIO()
    with pytest.warns(UserWarning, match="meant for maximize") as first:
        minimize(problem, max_evaluations=4)
    with pytest.warns(UserWarning, match="returned 1, which stops") as second:
        assert maximize(np.sum, 10, callback=lambda _: log.write("x")).nfev == 2
    assert first[0].filename == second[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        maximize(problem, callback=lambda state: np.int64(state.nfev) > 4)


def test_workers_get_no_more_than_fits_in_the_time(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(driver.time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(driver, "_FIRST_PIECE", 8)

    def slow_pool(f, xs):
        clock[0] += 0.006 * len(xs)
        return list(map(f, xs))

    method = {"algorithm": "umda", "population_size": 1000, "seed": 0}
    result = maximize(np.sum, 30, workers=slow_pool, max_seconds=1, **method)
    assert 1 <= clock[0] < 1.05 and result.message == "used up max_seconds"
    assert result.history == maximize(np.sum, 30, max_evaluations=result.nfev, **method).history


def test_a_result_prints_in_a_few_lines_with_its_value_first():
    lines = repr(maximize(np.sum, 1000, max_evaluations=10, seed=0)).splitlines()
    assert lines[0].split()[0] == "fun:" and len(lines) < 9 and max(map(len, lines)) <= 100


@pytest.mark.slow
def test_ordinary_code_passes_mypy(tmp_path):
    (tmp_path / "user.py").write_text(
        "import numpy as np\nimport smartrestart\n"
        "result = smartrestart.maximize(\n"
        "    lambda x: x.sum(), np.int64(9), seed=np.int64(1), max_evaluations=1e3, dtype=bool\n"
        ")\n"
        "search = smartrestart.SmartRestart(2, seed=np.uint32(1), x0=[0, 1])\n"
        "search.tell(search.ask().sum(axis=1))\n"
        "print(result.x.sum(), result.x[0], result.fun + 1, search.result.most_likely.tolist())\n"
    )
    call(
        [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "user.py"],
        cwd=tmp_path,
    )
