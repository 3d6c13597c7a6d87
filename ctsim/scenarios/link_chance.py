"""The chance that a case infects one acquaintance, as a formula."""

import math
from typing import NamedTuple

import numpy as np

from ctsim.arrays import Array


class Duration(NamedTuple):
    """A time in days, taken to be gamma-distributed. Sums are of independent times."""

    mean: Array | float
    variance: Array | float

    def then(self, other: "Duration") -> "Duration":
        return Duration(self.mean + other.mean, self.variance + other.variance)

    def survival(self, hazard: Array | float) -> Array:
        """The chance that nothing happens in this time, at so many events a day."""
        scale = np.maximum(self.variance / np.maximum(self.mean, 1e-9), 1e-9)
        return np.exp(-self.mean / scale * np.log1p(hazard * scale))


def link_chance(daily: Array, latent: Duration, infectious: Duration, growth: float) -> Array:
    """For each daily chance of infection, that over a whole illness. An infection that comes t days
    after the case's own counts exp(−`growth` × t), so that such counts add up to 1 in an epidemic
    that grows at this rate."""
    daily = daily.clip(1e-15, 1 - 1e-6)
    hazard = growth - np.log1p(-daily)
    days_at_risk = (1 - infectious.survival(hazard)) / -np.expm1(-hazard)
    return latent.survival(growth) * daily * days_at_risk


def growth_and_ratio(form: str, value: float) -> tuple[float, float]:
    """For an R or a doubling time: the discount for `link_chance`, and the R to aim at."""
    return (math.log(2) / value, 1.0) if form == "doubling_days" else (0.0, value)
