"""Where on a surrogate's scale a goal with `confidence` holds, from counts of members that missed.

Such a goal holds when enough members meet it, which is binomial whatever the metric is like. A
quantile's standard error is no guide to that: it is rough in a small trial, and too wide in a tail.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, logit, ndtr
from sklearn.linear_model import LogisticRegression

from ctsim.arrays import Array
from ctsim.studies.policies.evidence import MARGINS, Evidence, Quota

# With fewer members than this on either side of the goal, the counts place no line.
_FEWEST_A_SIDE = 5
_NEAR_IN_LOG_ODDS = 1.5


class Line(NamedTuple):
    """The level at which half of all runs with new members meet the goal, and their noise."""

    level: float
    noise: float


def line_from_counts(evidence: Evidence, levels: Array) -> Line | None:
    """`levels` are the surrogate's at each trial. None if the counts cannot tell."""
    if evidence.quota is None:
        return None
    missed = np.array([seen.missed for seen in evidence.seen])
    met = np.array([seen.members for seen in evidence.seen]) - missed
    even, noise = _log_odds_that_hold(evidence.quota)
    noise *= math.sqrt(evidence.quota.members / evidence.judged_on)
    line, weights = None, np.ones(len(levels))
    # Log odds are straight only over a short way, so the second fit heeds trials near the margin.
    for _ in range(2):
        if not (fitted := _log_odds_by_level(levels, weights * missed, weights * met)):
            break
        intercept, slope = fitted
        line = Line((even - intercept) / slope, noise / slope)
        off = intercept + slope * levels - (even - MARGINS[0] * noise)
        weights = np.exp(-((off / _NEAR_IN_LOG_ODDS) ** 2) / 2)
    return line


def _log_odds_by_level(levels: Array, missed: Array, met: Array) -> tuple[float, float] | None:
    """The intercept and the slope, if more members miss at higher levels."""
    if min(missed.sum(), met.sum()) < _FEWEST_A_SIDE:
        return None
    odds = LogisticRegression(C=1e4, solver="newton-cholesky").fit(
        np.tile(levels, 2)[:, None], np.repeat([1, 0], len(levels)), np.concatenate([missed, met])
    )
    intercept, slope = float(odds.intercept_[0]), float(odds.coef_[0, 0])
    return (intercept, slope) if slope > 0 else None


def _log_odds_that_hold(quota: Quota) -> tuple[float, float]:
    """A member's log odds of missing when half of all runs hold, and their standard deviation.

    They are skewed, so it is measured at the usual margin.
    """
    shares = betaincinv(
        quota.may_miss + 1, quota.members - quota.may_miss, [0.5, ndtr(-MARGINS[0])]
    )
    even, safe = logit(shares).tolist()
    return even, (even - safe) / MARGINS[0]
