"""Which population size is best, without flattering the winner."""

from collections.abc import Mapping

from smartrestart._errors import MissingData
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.estimate import Estimate, Interval
from smartrestart.stats.quantiles import median


def best_size(curve: Mapping[int, Runtimes]) -> Estimate:
    """The population size with the least median; the interval spans those that could be it."""
    medians = {size: median(runs) for size, runs in curve.items()}

    def interval(alpha: float) -> Interval:
        limits = {size: estimate.interval(alpha) for size, estimate in medians.items()}
        to_beat = min(high for _, high in limits.values())
        candidates = [size for size, (low, _) in limits.items() if low <= to_beat]
        return min(candidates), max(candidates)

    return Estimate(chosen_size(curve), interval)


def chosen_size(curve: Mapping[int, Runtimes]) -> int:
    """The best size by the choosing trials. A winner's own trials would flatter it."""
    size = min(curve, key=lambda size: curve[size].choosing.quantile(0.5))
    if curve[size].choosing.is_lower_bound():
        raise MissingData("the caps hide the best population size")
    return size


def best_runs(curve: Mapping[int, Runtimes]) -> Runtimes:
    return curve[chosen_size(curve)].measuring
