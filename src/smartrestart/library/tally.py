"""The repeated evaluations of one string."""

import math
from dataclasses import dataclass


@dataclass
class Tally:
    string: bytes
    tries: int = 0
    count: int = 0  # of the tries that did not fail, with NaN or the worst infinity
    mean: float = -math.inf
    squares: float = 0.0  # of the deviations from the mean

    def add(self, value: float) -> float | None:
        """Returns what this value says about the variance, if anything (Welford's method)."""
        self.tries += 1
        if not value > -math.inf:
            return None
        self.count += 1
        if self.count == 1 or math.inf in (value, self.mean):
            self.mean = max(value, self.mean)
            return None
        deviation = value - self.mean
        square = deviation * deviation * (self.count - 1) / self.count
        self.mean += deviation / self.count
        self.squares += square
        return square if math.isfinite(square) else None

    @property
    def standard_error(self) -> float:
        if self.count < 2 or math.isinf(self.mean):
            return math.nan
        return math.sqrt(self.squares / (self.count - 1) / self.count)
