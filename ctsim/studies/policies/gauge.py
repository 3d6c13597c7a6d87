"""From a trial's members to what the surrogate learns of it: how far past the goal, how surely."""

import math
from collections.abc import Sequence

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import generator
from ctsim.studies.goals import Goal
from ctsim.studies.policies.evidence import Place, Quota, Seen
from ctsim.studies.policies.figures import Figure

_RESAMPLES = 200


class Gauge:
    def __init__(self, goal: Goal, seed: int, confirming: int) -> None:
        self._goal, self._random = goal, generator("gauge", seed)
        self._sign = 1 if goal.at_most is not None else -1
        self._excesses = np.empty(0)
        # The goal picks one of the confirming members. This is the quantile that is its median.
        rank = math.ceil(round((goal.confidence or 0) * confirming, 9))
        self._level = max(rank - 1 / 3, 0) / (confirming + 1 / 3)
        quota = Quota(members=confirming, may_miss=confirming - max(rank, 1))
        self.quota = None if goal.confidence is None else quota

    def learn_from(self, figures: Sequence[Figure]) -> None:
        """Note which values members take on either side of the goal."""
        self._excesses = np.concatenate([self._excesses, *map(self._excess_of, figures)])

    def read(self, place: Place, figure: Figure, cost: Figure) -> tuple[Seen, float | None]:
        """What is seen at a place, and its metric as it is reported."""
        goal, metric = self._goal, figure.pooled.value
        excess, error = None if metric is None else -goal.slack(metric), _standard_error(figure)
        if goal.confidence is not None:
            metric = excess = goal.figure_of(figure.by_member).value
            if self._can_only_be_met:
                excess, error = self._missing(self._excess_of(figure))
            elif metric is not None:
                excess, error = self._quantile(self._excess_of(figure))
        members = len(figure.by_member)
        seen = Seen(
            place=place,
            members=members,
            missed=members - int(np.count_nonzero(self._excess_of(figure) <= 0)),
            excess=excess,
            excess_error=error,
            cost=cost.pooled.value,
            cost_error=_standard_error(cost),
        )
        return seen, metric

    def _excess_of(self, figure: Figure) -> Array:
        return self._sign * figure.by_member - self._goal.slack(0)

    @property
    def _can_only_be_met(self) -> bool:
        """Like "no day over capacity", which no member can beat."""
        return bool(np.nanmin(self._excesses, initial=1) == 0)

    def _missing(self, excesses: Array) -> tuple[float, float]:
        """The share of members that miss, less the share that may, with its standard error.

        Both are on the arcsine scale, where a share's noise is the same at every level.
        """
        count = len(excesses)
        share = (count - np.count_nonzero(excesses <= 0) + 3 / 8) / (count + 3 / 4)
        seen, allowed = np.arcsin(np.sqrt([share, 1 - self._level]))
        return float(seen - allowed), 0.5 / math.sqrt(count + 0.5)

    def _quantile(self, excesses: Array) -> tuple[float, float]:
        """With its standard error. The goal's own rule picks one member, which among few is too
        good as a rule, so this one interpolates."""
        scores = self._smoothed(np.nan_to_num(excesses, nan=np.nanmax(excesses)))
        samples = [scores, *self._random.choice(scores, (_RESAMPLES, len(scores)))]
        quantiles = np.quantile(samples, self._level, axis=1, method="median_unbiased")
        return float(quantiles[0]), float(quantiles[1:].std())

    def _smoothed(self, excesses: Array) -> Array:
        """Patients come whole, so a quantile jumps, and its jumps would pass for noise. Each member
        is spread evenly over one such step, and stays on its side of the goal."""
        hits, misses = self._excesses[self._excesses <= 0], self._excesses[self._excesses > 0]
        if not (hits.any() and len(misses)):
            return excesses
        return excesses - self._random.uniform(hits.max(), misses.min(), len(excesses))


def _standard_error(figure: Figure) -> float:
    defined = figure.by_member[~np.isnan(figure.by_member)]
    return float(defined.std(ddof=1) / math.sqrt(len(defined))) if len(defined) > 1 else 0
