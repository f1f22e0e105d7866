"""Data on which each kind of rule must pass, fail, or stay undecided."""

import math

import numpy as np
import pytest

from smartrestart.analysis import assumption, tightness
from smartrestart.analysis.pool import Part, Pool
from smartrestart.claims import CLAIMS, judge
from smartrestart.claims.claim import ARITHMETIC, CONTRADICTED, HOLDS, INCONCLUSIVE, Claim
from smartrestart.claims.distortions import slower
from smartrestart.claims.rules import (
    MOST_CLAIMS,
    agreeing,
    bounded,
    never_seen,
    same_count,
    same_median,
    same_number,
)
from smartrestart.paper import formulas
from smartrestart.paper.cells import scenarios
from smartrestart.stats import quantiles
from smartrestart.stats.capped_runs import Runtimes
from smartrestart.stats.estimate import exactly
from smartrestart.stats.fits import exponent, share
from smartrestart.stats.means import LogMean, mean
from smartrestart.stats.quantiles import median, median_ratio

runs = Runtimes.of


def pool_of(cells):
    return Pool({cell: [Part("", "", own)] for cell, own in cells.items()})


def around(centre, count=50, cap=math.inf):
    return runs(centre * np.linspace(0.8, 1.2, count), cap)


SIZES = np.geomspace(100, 10_000, 9)
WOBBLE = np.resize([1, 1.2], 9)


@pytest.mark.parametrize(
    ("estimate", "verdict"),
    [
        (median(around(0.5)), HOLDS),
        (median(around(1)), INCONCLUSIVE),
        (median(around(2)), CONTRADICTED),
        (median(around(2, count=4)), INCONCLUSIVE),
        (median(around(2, cap=0.5)), INCONCLUSIVE),  # a cap must not fake a fast run
        (mean(around(0.5)), HOLDS),
        (mean(around(2)), CONTRADICTED),
        (mean(around(2, cap=0.5)), INCONCLUSIVE),
        (median_ratio(around(1), around(9, cap=5)), HOLDS),
        (median_ratio(around(9, cap=5), around(1)), CONTRADICTED),
        (median_ratio(around(9, cap=5), around(7, cap=5)), INCONCLUSIVE),
        (exponent(SIZES, SIZES**0.5 * WOBBLE), HOLDS),
        (exponent(SIZES, SIZES**1.5 * WOBBLE), CONTRADICTED),
        (share([True] * 40 + [False] * 10).over(0.5), CONTRADICTED),
        (quantiles.spread(runs(np.geomspace(1, 1000, 200))).over(1.5), CONTRADICTED),
    ],
)
def test_limits(estimate, verdict):
    assert bounded("x", "", {"": estimate}, high=1).verdict == verdict


def test_all_cases_or_most():
    def verdict(values, **options):
        return bounded("x", "", {str(v): exactly(v) for v in values}, low=1, **options).verdict

    assert verdict([0, 2, 3]) == CONTRADICTED
    assert verdict([0, 2, 3], typically=True) == HOLDS
    assert verdict([0, 0.5, 3], typically=True) == CONTRADICTED


def test_the_papers_own_numbers():
    assert [same_median(m, 10, around(100, 400)).verdict for m in (105, 116, 130)] == [
        HOLDS,
        INCONCLUSIVE,
        CONTRADICTED,
    ]
    assert same_median(100, 20, around(100, 3)).verdict == INCONCLUSIVE
    flags = np.array([True] * 20 + [False] * 80)
    assert [same_count(k, 20, flags).verdict for k in (5, 11, 18)] == [
        HOLDS,
        INCONCLUSIVE,
        CONTRADICTED,
    ]
    assert [same_number(2.2e17, x, 2).verdict for x in (2.19e17, 2.3e17)] == [HOLDS, CONTRADICTED]


def test_theorem_1_is_tight_and_the_introductions_version_is_false():
    at = (2, 1025, 1, 1, 2)
    assert tightness.synthetic_runtime(*at) == 3_497_300
    assert round(formulas.smart_bound(*at)) == 3_502_083
    assert round(formulas.smart_bound(*at, introduction=True)) == 1_404_933
    assert formulas.smart_bound(2, 10, 0.75, 1, 2) == math.inf


@pytest.mark.parametrize(("failures", "established"), [(0, True), (15, False)])
def test_assumption_is_judged_on_trials_that_did_not_choose_it(failures, established):
    curve = []
    for size in (4, 8, 16, 32, 64):
        times = [10**6 if size == 4 or trial >= 50 - failures else 10 * size for trial in range(50)]
        curve.append((size, runs(times, 10**5)))
    fit = assumption.fit_assumption(tuple(curve))
    assert (fit.size, fit.time) == (8, 12.5)
    assert (fit.safe_p > 0.75) == established


def test_a_false_majority_rarely_holds():
    """Two of five cases are inside, and three just outside. Uncorrected, 14% would pass."""
    rng, passed = np.random.default_rng(0), 0
    for _ in range(1000):
        logs = [-9, -9, *rng.normal(0, 1, 3)]
        parts = {str(x) + str(i): LogMean(x, x, 1).estimate for i, x in enumerate(logs)}
        passed += bounded("x", "", parts, high=1, typically=True).verdict == HOLDS
    assert 20 < passed < 65


def test_agreement_and_events_that_the_paper_never_saw():
    verdicts = [agreeing("x", {"": LogMean(z, z, 1).estimate}).verdict for z in (2, 3, 4)]
    assert verdicts == [HOLDS, INCONCLUSIVE, CONTRADICTED]
    verdicts = [
        never_seen(20, [np.arange(200) < k, np.zeros(900, bool)]).verdict for k in (2, 50, 100)
    ]
    assert verdicts == [HOLDS, INCONCLUSIVE, CONTRADICTED]


def test_an_undecided_claim_says_what_it_would_take():
    finding = bounded("x", "", {"": LogMean(-0.01, -0.01, 0.02**2, seconds=600).estimate}, high=1)
    assert finding.verdict == INCONCLUSIVE
    assert "12 times" in finding.to_decide and "1.8 h" in finding.to_decide


def test_a_median_between_two_humps_is_costly_to_decide():
    """Its interval all but clears the limit, yet the share in each hump is barely known."""
    humps = runs([10.0] * 480 + [20.0] * 520)
    finding = bounded("x", "", {"": median(humps)}, high=19.9)
    assert finding.verdict == INCONCLUSIVE and "roughly 8 times" in finding.to_decide


def test_the_interval_of_a_mean_exists_at_any_level():
    estimate = mean(runs([1.0] * 50 + [100.0]))
    assert all(0 < estimate.interval(a)[0] <= estimate.interval(a)[1] for a in (1e-9, 0.3, 0.499))


@pytest.mark.parametrize(
    ("cap", "verdict", "detected"), [(math.inf, HOLDS, "runs 3."), (2, INCONCLUSIVE, "")]
)
def test_a_check_that_no_distortion_could_fail_does_not_hold(cap, verdict, detected):
    cell = scenarios()[0].static(2)

    def check(pool):
        return bounded("x", "", {"": median(pool[cell])}, high=3)

    claim = Claim("x", "", "", check, [slower("runs", lambda _: True)])
    finding, text = judge(claim, pool_of({cell: around(1, cap=cap)}), "paper")
    assert (finding.verdict, text[:7]) == (verdict, detected)


@pytest.mark.parametrize(
    ("shape", "verdict"),
    [
        (lambda mu: mu + 1024 / mu, HOLDS),
        (lambda mu: 1000, CONTRADICTED),
        (lambda mu: mu, CONTRADICTED),
        (lambda mu: (mu + 1024 / mu) * (5 if mu == 128 else 1), CONTRADICTED),
    ],
)
def test_only_a_curve_with_one_dip_is_unimodal(shape, verdict):
    cells = {s.static(mu): around(shape(mu), 100) for s in scenarios("onemax") for mu in s.sizes}
    (claim,) = (claim for claim in CLAIMS if claim.id == "unimodal-onemax")
    assert claim.check(pool_of(cells)).verdict == verdict


def test_the_correction_covers_all_claims_and_each_can_be_put_to_the_test():
    assert len({claim.id for claim in CLAIMS}) == len(CLAIMS)
    assert sum(bool(claim.distortions) for claim in CLAIMS) <= MOST_CLAIMS
    for claim in CLAIMS:
        needs_no_trials = judge(claim, Pool({}), "paper")[0].verdict in (HOLDS, CONTRADICTED)
        assert needs_no_trials == (not claim.distortions), claim.id
        assert needs_no_trials or claim.kind != ARITHMETIC
