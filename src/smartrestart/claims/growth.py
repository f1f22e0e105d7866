"""Theorems 4 to 9: orders of growth."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from smartrestart.analysis import scaling
from smartrestart.analysis.pool import Pool
from smartrestart.claims.claim import ARITHMETIC, Claim, Finding
from smartrestart.claims.distortions import tilted
from smartrestart.claims.rules import EXPONENT, bounded
from smartrestart.paper import formulas
from smartrestart.stats.estimate import exactly
from smartrestart.stats.fits import exponent

PAGE = "scaling"
EXCESS_EXPONENT = 0.25  # half of the smallest polynomial factor in these bounds, the square root
_Order = Callable[[float], float]  # of ln n; powers of n and of the variance cancel
_PROOFS: dict[int, tuple[_Order, _Order, _Order]] = {  # mu~, T, and the claimed runtime
    5: (lambda log: log, lambda _: 1, lambda log: log**2),
    7: (lambda log: log, lambda _: 1, lambda log: log**2),
    9: (lambda log: math.log(log) * log, lambda log: log, lambda log: math.log(log) * log**3),
}


def _growth(series: Sequence[scaling.Series], pool: Pool) -> Finding:
    parts = {f"{s.label}, O({s.order})": scaling.excess_exponent(pool, s) for s in series}
    quantity = "the fitted exponent of the runtime over the claimed order"
    return bounded(quantity, EXPONENT, parts, high=EXCESS_EXPONENT)


def _follows(theorem: int, _: Pool) -> Finding:
    """Puts the proof's own mu~ and T into Theorem 3, at b = 1/ln^2 n and for huge n."""
    size, time, claimed = _PROOFS[theorem]
    logs = np.geomspace(1e20, 1e30, 5)
    over = [formulas.smart_bound(size(x), time(x), 0.99, x**-2, 2) / claimed(x) for x in logs]
    excess = exactly(round(exponent(logs, over).value, 2) + 0.0)
    quantity = "the power of ln n by which Theorem 3's bound exceeds the claimed order"
    return bounded(quantity, EXPONENT, {"": excess}, high=0)


def _claim(theorem: int, variant: str) -> Claim:
    series = [s for s in scaling.SERIES if (s.theorem, s.variant) == (theorem, variant)]
    how = "smart restarts take" if theorem % 2 else "a well-chosen fixed size takes"
    orders = " or ".join(dict.fromkeys(f"O({s.order})" for s in series))
    ending = ", depending on b" * (theorem % 2)
    axis, revised = series[0].axis, "It also covers b = 1/ln² n." * (theorem % 2)
    if (theorem, variant) == (7, "umda_dlb"):
        revised += f" Only sizes from n = {scaling.DLB_ASYMPTOTIC_FROM} on may refute it."
    if (theorem, variant) == (6, "umda_dlb"):
        revised = "It must also hold for a larger constant, at which runs do not get trapped."
    return Claim(
        f"theorem{theorem}-{variant.replace('_', '-')}",
        f"Theorem {theorem}",
        f"{scaling.TITLES[variant]}: {how} {orders} evaluations{ending}.",
        partial(_growth, series),
        [tilted(axis, "n" if axis == "n" else "(σ²)", 1, lambda _: True)],
        revised=revised,
    )


def claims() -> Iterator[Claim]:
    cases = dict.fromkeys((series.theorem, series.variant) for series in scaling.SERIES)
    for theorem, variant in sorted(cases, key=lambda case: case[0]):
        yield _claim(theorem, variant)
    for theorem in _PROOFS:
        yield Claim(
            f"theorem{theorem}-proof",
            f"Theorem {theorem}",
            f"At b = 1/ln² n, Theorem {theorem}'s order follows from the bound in its proof.",
            partial(_follows, theorem),
            kind=ARITHMETIC,
        )
