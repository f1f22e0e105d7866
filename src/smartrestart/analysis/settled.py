"""The strategy "settled" against the best budget factor in hindsight, and against other rules."""

import functools
import math
from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from smartrestart._errors import MissingData
from smartrestart.analysis.budgets import BUDGET_FACTORS
from smartrestart.analysis.pool import Pool
from smartrestart.analysis.prediction import predict
from smartrestart.analysis.trial_rows import select
from smartrestart.paper.cells import RESTARTS, Scenario, scenarios
from smartrestart.restarts.smart import smart_restart_stages
from smartrestart.restarts.stage import Stage, growing_sizes
from smartrestart.stats.contests import contest, scores_of
from smartrestart.stats.estimate import Estimate
from smartrestart.stats.fits import exponent
from smartrestart.stats.means import LogMean, log_of_mean

SETTLED, FIXED_BUDGET = "settled", "budget 8μ^1.5"
METHODS = (SETTLED, *RESTARTS, FIXED_BUDGET, "HL", "AH")


def _predicted_mean(pool: Pool, scenario: Scenario, stages: Iterator[Stage]) -> LogMean:
    """If capped static runs would never succeed, as in the book's table of best factors."""
    slowest = predict(stages, scenario.whole_curve(pool)).slowest
    mean, variance = slowest.average(slowest.times)
    return LogMean(math.log(mean), math.log(mean), variance / mean**2)


@functools.lru_cache(maxsize=64)
def best_factor(pool: Pool, scenario: Scenario) -> LogMean:
    """The least predicted mean of smart restarts. Picking it afterwards flatters it."""
    best = min(_predicted_mean(pool, scenario, smart_restart_stages(b)) for b in BUDGET_FACTORS)
    if math.isinf(best.most):
        raise MissingData("the caps hide the best budget factor")
    return best


def mean_of(pool: Pool, scenario: Scenario, method: str) -> LogMean:
    if method == FIXED_BUDGET:
        return _predicted_mean(pool, scenario, (Stage(mu, 8 * mu**1.5) for mu in growing_sizes(2)))
    own = scenario.restart(method) if method in RESTARTS else scenario.cell(strategy=method.lower())
    return log_of_mean(pool[own])


def cost(pool: Pool, scenario: Scenario, method: str) -> LogMean:
    """The method's mean runtime over that of the best budget factor."""
    return mean_of(pool, scenario, method).over(best_factor(pool.original, scenario))


def costs_table(pool: Pool) -> pd.DataFrame:
    rows = []
    for scenario in scenarios():
        for method in METHODS:
            with suppress(MissingData):
                own = cost(pool, scenario, method)
                setting = scenario.problem, scenario.n, scenario.variance
                rows.append((*setting, method, math.exp(own.least), own.most > own.least))
    columns = ["problem", "n", "noise_variance", "method", "cost", "is_lower_bound"]
    return pd.DataFrame(rows, columns=columns)


def over_smart_by_n(pool: Pool, variant: str) -> dict[int, float]:
    """The ratio of the mean runtimes in a variant of `settled_scaling`."""
    own = pool.of("settled_scaling", variants=[variant])
    means = {(cell.n or 0, cell.strategy): log_of_mean(own[cell]) for cell in own}
    sizes = sorted(n for n, strategy in means if strategy == SETTLED and (n, "smart") in means)
    if len(sizes) < 4 or any(mean.most > mean.least for mean in means.values()):
        raise MissingData("a fit needs four sizes or more, none of them capped")
    return {n: math.exp(means[n, SETTLED].least - means[n, "smart"].least) for n in sizes}


def trend(pool: Pool, variant: str) -> Estimate:
    ratios = over_smart_by_n(pool, variant)
    return exponent(list(ratios), list(ratios.values()))


def contests(trials: pd.DataFrame) -> pd.DataFrame:
    """Against each budget factor, on each of IOH's problems."""
    trials = select(trials, experiment="settled_ioh")
    trials = trials.assign(score=scores_of(trials))
    rows = []
    for function, runs in trials.groupby("function"):
        ours = list(select(runs, strategy=SETTLED).score)
        for rival, theirs in select(runs, strategy="smart").groupby("method", sort=False):
            rows.append((int(function), rival, contest(ours, list(theirs.score))[1]))
    return pd.DataFrame(rows, columns=["function", "rival", "outcome"])
