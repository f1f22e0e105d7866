import pytest
from helpers import around

from smartrestart._errors import MissingData
from smartrestart.stats.best_size import best_runs, best_size, chosen_size
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.quantiles import (
    known_median,
)

runs = Runtimes.of


def test_the_interval_spans_the_sizes_that_could_be_best():
    curve = {
        size: around(centre) for size, centre in {2: 9, 4: 1.05, 8: 1, 16: 1.02, 32: 2}.items()
    }
    assert (best_size(curve).value, best_size(curve).interval(0.05)) == (8, (4, 16))
    assert best_size({2: runs([5] * 9), 4: runs([6] * 9)}).interval(0.05) == (2, 2)


def test_other_trials_measure_the_size_than_choose_it():
    curve = {2: runs([1, 99, 99, 99], 10), 4: runs([5, 5, 5, 5], 10)}  # the first trial chooses
    assert chosen_size(curve) == 2 and best_runs(curve).values.tolist() == [10, 10, 10]
    with pytest.raises(MissingData, match="caps hide"):
        known_median(best_runs(curve))
    with pytest.raises(MissingData, match="caps hide"):
        chosen_size({2: runs([99, 1], 10)})
