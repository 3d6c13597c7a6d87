import numpy as np
import pytest
from scipy.stats import binom, norm

from ctsim.studies.policies.evidence import MARGINS, Evidence, Quota, Seen
from ctsim.studies.policies.odds import line_from_counts
from ctsim.studies.policies.surrogate import shortlist

MEMBERS = 10_000
NINE_IN_TEN = Quota(members=100, may_miss=10)


def evidence_of(excesses, shares, quota=NINE_IN_TEN):
    """Trials evenly along one lever, which costs more as it rises."""
    places = np.linspace(0, 1000, len(shares)).round().astype(int).tolist()
    rest = {"members": MEMBERS, "excess_error": 0.01, "cost_error": 0}
    seen = [
        Seen(place=(place,), missed=round(share * MEMBERS), excess=excess, cost=place, **rest)
        for place, excess, share in zip(places, excesses, shares, strict=True)
    ]
    return Evidence(
        steps=(1000,), seen=seen, goal_size=1, judged_on=quota.members, quota=quota, seed=0
    )


@pytest.mark.parametrize(("members", "may_miss"), [(100, 10), (20, 4), (400, 200), (50, 0)])
def test_reruns_hold_as_often_as_the_margin_says(members, may_miss):
    levels = np.linspace(-5, 3, 41)
    quota = Quota(members=members, may_miss=may_miss)
    line = line_from_counts(evidence_of(levels, norm.cdf(levels), quota), levels)
    share = norm.cdf(line.level - MARGINS[0] * line.noise)
    assert binom.cdf(may_miss, members, share) == pytest.approx(norm.cdf(MARGINS[0]), abs=0.015)


@pytest.mark.parametrize("bias", [-0.2, 0.2])
def test_the_counts_put_right_a_metric_that_small_trials_misjudge(bias):
    def share(lever):
        return norm.cdf(1 - 5 * lever)

    levers = np.linspace(0, 1, 30)
    ((place,), *_) = shortlist(evidence_of(0.456 - levers + bias, share(levers))).places
    assert 0.93 < binom.cdf(10, 100, share(place / 1000)) < 0.99


@pytest.mark.parametrize("shares", [[0, 0, 0], [1, 1, 1], [0.9, 0.5, 0.1]])
def test_counts_that_do_not_rise_with_the_metric_place_no_line(shares):
    levels = np.arange(3.0)
    assert line_from_counts(evidence_of(levels, shares), levels) is None
