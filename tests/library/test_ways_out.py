"""However a search ends, the evaluations that were finished are in its result."""

import importlib
import itertools
import operator
import signal
import threading
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest

from smartrestart import SmartRestart, maximize

ERRORS = [ZeroDivisionError, StopIteration, SystemExit, KeyboardInterrupt, GeneratorExit]
WORTH = 2 ** np.arange(30)
SEARCH = {"n": 30, "algorithm": "umda", "population_size": 8, "seed": 0}


def result_after(error, f, **options):
    try:
        result = maximize(f, max_evaluations=100, **SEARCH, **options)
    except BaseException as raised:
        assert type(raised) is error is not KeyboardInterrupt
        result = raised.result
    else:
        assert error is KeyboardInterrupt
    assert not result.success
    return result


class Parallel:
    """joblib's way of being called."""

    __module__ = "joblib.parallel"

    def __init__(self, pool):
        self.pool = pool

    def __call__(self, calls):
        return self.pool.starmap(operator.call, [(f, *args) for f, args, _ in calls])


FORMS = {
    "plain": lambda pool, executor: None,
    "executor": lambda pool, executor: executor,
    "pool": lambda pool, executor: pool,
    "imap": lambda pool, executor: pool.imap,
    "unordered": lambda pool, executor: partial(pool.imap_unordered, chunksize=2),
    "joblib": lambda pool, executor: Parallel(pool),
    "lazy": lambda pool, executor: lambda f, xs: map(f, xs[::-1]),
    "eager": lambda pool, executor: lambda f, xs: list(map(f, xs)),
    "around a pool": lambda pool, executor: lambda f, xs: pool.map(f, xs),
}


@pytest.fixture(scope="module")
def threads():
    with ThreadPool(3) as pool, ThreadPoolExecutor(3) as executor:
        yield pool, executor


@pytest.mark.parametrize("noisy", [None, False, True])
@pytest.mark.parametrize("form", [*FORMS, "batch"])
def test_every_exception_in_every_form(threads, form, noisy):
    options = {"batch": True} if form == "batch" else {"workers": FORMS[form](*threads)}

    def f(x):
        if next(calls) == failing:
            raise error
        finished.extend(values := np.atleast_1d(x @ WORTH))
        return values

    for error, failing in itertools.product(ERRORS, [0, 3, 9 if form == "batch" else 43]):
        calls, finished = itertools.count(), []  # the first call is for x0
        result = result_after(error, f, noisy=noisy, x0=[0] * 30, **options)
        assert result.nfev == len(finished) >= failing
        if failing:
            assert result.fun == result.x @ WORTH and (noisy or result.fun == max(finished))


@pytest.mark.parametrize("form", ["executor", "pool", "unordered", "eager"])
def test_a_value_that_is_no_number_is_a_failure_like_another(threads, form):
    first, *others = SmartRestart(**SEARCH).ask() @ WORTH
    finished = []

    def f(x):
        return None if x @ WORTH == first else finished.append(x @ WORTH) or x @ WORTH

    result = result_after(TypeError, f, workers=FORMS[form](*threads))
    assert result.nfev == len(finished) and (form == "executor" or result.fun == max(others))
    assert not finished or result.fun == result.x @ WORTH


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_executor_keeps_what_finished_after_a_string_that_is_still_running(error):
    values, over = SmartRestart(**SEARCH).ask() @ WORTH, threading.Event()
    main = threading.get_ident()

    def f(x):
        if x @ WORTH == values[-1]:  # the second thread has finished all but the first and last
            if error is not KeyboardInterrupt:
                over.set()
                raise error
            signal.pthread_kill(main, signal.SIGINT)
        if x @ WORTH in values[[0, -1]]:
            assert over.wait(60)
        return x @ WORTH

    with ThreadPoolExecutor(2) as executor:
        result = result_after(error, f, workers=executor)
        over.set()
    kept = values[1:-1] if error is KeyboardInterrupt else values[:-1]
    assert (result.nfev, result.fun) == (len(kept), kept.max())


def test_a_job_that_someone_else_cancels_ends_the_search():
    class Closing(ThreadPoolExecutor):
        def submit(self, f, x):
            return super().submit(f, x) if next(calls) < 7 else cancelled

    calls, cancelled, done = itertools.count(), Future(), []
    cancelled.cancel()
    with Closing(1) as executor:
        result = result_after(CancelledError, lambda x: done.append(x) or 1, workers=executor)
    assert result.nfev == len(done)


def test_a_map_of_ones_own_still_sees_the_exceptions():
    def forgiving(f, x):
        try:
            return f(x)
        except ZeroDivisionError:
            return np.nan

    class Forgiving(ThreadPoolExecutor):
        def map(self, f, xs):
            return super().map(partial(forgiving, f), xs)

    with Forgiving(2) as pool:
        for workers in (pool, lambda f, xs: pool.map(f, xs)):
            options = {"workers": workers, "max_evaluations": 200, "seed": 0}
            assert maximize(lambda x: x.sum() + 0 // int(1 - x[0]), 5, **options).fun == 4


def test_under_noise_a_first_value_is_better_than_no_answer():
    values = iter([5])
    result = result_after(StopIteration, lambda x: next(values), noisy=True)
    assert (result.nfev, result.fun, len(result.x)) == (1, 5, 30) and np.isnan(
        result.standard_error
    )


FRAGILE = """
def fragile(error, fatal, x):
    if (value := x @ [2**i for i in range(len(x))]) == fatal:
        raise error("from the worker")
    return value
"""


@pytest.mark.parametrize("is_pool", [True, False])
def test_other_processes(tmp_path, monkeypatch, is_pool):
    (tmp_path / "for_workers.py").write_text(FRAGILE)  # they cannot import a test's module
    monkeypatch.syspath_prepend(tmp_path)
    fragile, spawn = importlib.import_module("for_workers").fragile, get_context("spawn")
    values = SmartRestart(**SEARCH).ask() @ WORTH
    place = 0 if is_pool else -1  # an executor cancels what has not begun
    with spawn.Pool(2) if is_pool else ProcessPoolExecutor(2, spawn) as pool:
        for error in ERRORS:
            result = result_after(error, partial(fragile, error, values[place]), workers=pool)
            assert (result.nfev, result.fun) == (7, np.delete(values, place).max())
        with pytest.raises(ValueError, match="from the worker") as raised:
            maximize(partial(fragile, ValueError, values[0]), workers=pool, target=0, **SEARCH)
        list(pool.map(int, [0]))  # Python 3.11.2 hangs in shutdown if cancelled jobs come last
    assert "in fragile" in str(raised.value.__cause__)
