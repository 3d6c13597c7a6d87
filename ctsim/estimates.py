"""Estimates with 95% confidence intervals, from replicates that may be paired."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ctsim.arrays import Array
from ctsim.schema import Result

_NORMAL_QUANTILE = 1.959963984540054


class Estimate(Result):
    """A value with its 95% confidence interval. What is undefined is null."""

    value: float | None
    """The best estimate."""
    low: float | None
    """The lower end of the interval."""
    high: float | None
    """The upper end of the interval."""


class Bounds(NamedTuple):
    """What a quantity can be at all. No interval reaches past this."""

    least: float = -math.inf
    most: float = math.inf


ANY = Bounds()
POSITIVE = Bounds(least=0)
SHARE = Bounds(0, 1)


@dataclass(frozen=True)
class Statistic:
    """A smooth function of means, with each replicate's influence on it (the delta method).

    Replicates at the same position count as one draw, which is how pairing narrows an interval.
    """

    value: float
    influence: Array
    replicates: int

    @classmethod
    def mean(cls, values: Array, first_position: int = 0) -> "Statistic":
        count = len(values)
        # A constant's mean is that constant exactly, with no interval made of rounding errors.
        mean = float(values[0] if (values == values[0]).all() else values.mean())
        influence = np.zeros(first_position + count)
        influence[first_position:] = (values - mean) / math.sqrt(count * max(count - 1, 1))
        return cls(mean, influence, count)

    def __sub__(self, other: "Statistic") -> "Statistic":
        return self._combined(other, self.value - other.value, 1, -1)

    def __mul__(self, factor: float) -> "Statistic":
        return Statistic(self.value * factor, self.influence * factor, self.replicates)

    def __truediv__(self, other: "Statistic") -> "Statistic":
        if other.value == 0:
            return self._combined(other, math.nan, 0, 0)
        ratio = self.value / other.value
        return self._combined(other, ratio, 1 / other.value, -ratio / other.value)

    def estimate(self, bounds: Bounds = ANY) -> Estimate:
        if math.isnan(self.value):
            return Estimate(value=None, low=None, high=None)
        if self.replicates < 2:
            return Estimate(value=self.value, low=None, high=None)
        margin = _quantile(self.replicates) * math.sqrt(float(np.sum(self.influence**2)))
        return Estimate(
            value=self.value,
            low=max(self.value - margin, bounds.least),
            high=min(self.value + margin, bounds.most),
        )

    def _combined(
        self, other: "Statistic", value: float, slope: float, other_slope: float
    ) -> "Statistic":
        influence = np.zeros(max(len(self.influence), len(other.influence)))
        influence[: len(self.influence)] = slope * self.influence
        influence[: len(other.influence)] += other_slope * other.influence
        return Statistic(value, influence, min(self.replicates, other.replicates))


def cost_per_gain(cost: Statistic, gain: Statistic) -> Estimate:
    """A ratio whose denominator may be near zero, with Fieller's interval.

    With no gain there is no ratio, and with a gain that could be noise there is no interval.
    """
    if gain.value <= 0:
        return Estimate(value=None, low=None, high=None)
    ratio = cost.value / gain.value
    replicates = min(cost.replicates, gain.replicates)
    spread = _quantile(max(replicates, 2)) ** 2
    square = gain.value**2 - spread * float(np.sum(gain.influence**2))
    if replicates < 2 or square <= 0:
        return Estimate(value=ratio, low=None, high=None)
    linear = cost.value * gain.value - spread * float(np.sum(cost.influence * gain.influence))
    constant = cost.value**2 - spread * float(np.sum(cost.influence**2))
    root = math.sqrt(max(linear**2 - square * constant, 0))
    low, high = (linear - root) / square, (linear + root) / square
    return Estimate(value=ratio, low=min(low, ratio), high=max(high, ratio))


def proportion(successes: float, trials: float) -> Estimate:
    """A share of independent trials, with Wilson's interval, which is not empty at 0 or 1."""
    if trials == 0:
        return Estimate(value=None, low=None, high=None)
    share = successes / trials
    if trials < 2:
        return Estimate(value=share, low=None, high=None)
    weight = _NORMAL_QUANTILE**2 / trials
    centre = (share + weight / 2) / (1 + weight)
    margin = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return Estimate(
        value=share,
        low=min(max(centre - margin, 0), share),
        high=max(min(centre + margin, 1), share),
    )


@lru_cache(maxsize=64)
def _quantile(replicates: int) -> float:
    return float(stdtrit(replicates - 1, 0.975))
