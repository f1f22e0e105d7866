"""The repeated evaluations of one string."""

import math
from dataclasses import dataclass


@dataclass
class Tally:
    string: bytes
    tries: int = 0
    count: int = 0  # of the tries that gave a number; a failure does not enter the mean
    mean: float = -math.inf
    squares: float = 0.0  # of the deviations from the mean

    def add(self, value: float) -> float | None:
        """Returns what this value says about the variance, if anything (Welford's method)."""
        self.tries += 1
        if math.isnan(value):
            return None
        self.count += 1
        deviation = value - self.mean
        square = deviation * deviation * (self.count - 1) / self.count
        if not math.isfinite(square):  # the first value, or an infinite one, where the worse counts
            infinite = [x for x in (value, self.mean) if math.isinf(x)]
            self.mean = value if self.count == 1 else min(infinite or (value, self.mean))
            return None
        self.mean += deviation / self.count
        self.squares += square
        return square

    @property
    def standard_error(self) -> float:
        if self.count < 2 or math.isinf(self.mean):
            return math.nan
        return math.sqrt(self.squares / (self.count - 1) / self.count)
