"""From values by replicate to outcomes and curves."""

import numpy as np

from ctsim.arrays import Array
from ctsim.estimates import Estimate, Statistic, proportion
from ctsim.scenarios.model import Ratio
from ctsim.scenarios.results import Curve, Outcome

_CURVE_LEVELS = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}


def by_replicate(ratio: Ratio) -> Array:
    """The ratio's own value in each replicate: NaN where it has no denominator."""
    undefined = np.full(ratio.numerator.shape, np.nan)
    defined = np.not_equal(ratio.denominator, 0)
    return np.divide(ratio.numerator, ratio.denominator, out=undefined, where=defined)


def pooled(ratio: Ratio) -> Statistic:
    return Statistic.mean(ratio.numerator) / Statistic.mean(ratio.denominators)


def estimate_of(ratio: Ratio) -> Estimate:
    if ratio.numerator.dtype == bool:
        return proportion(int(ratio.numerator.sum()), len(ratio.numerator))
    estimate = pooled(ratio).estimate(ratio.bounds)
    if np.count_nonzero(ratio.denominators) < 2:  # One replicate alone shows no spread.
        return Estimate(value=estimate.value, low=None, high=None)
    return estimate


def spread_of(values: Array) -> list[float | None]:
    """The 5th and the 95th percentile of those that are defined."""
    return with_nulls(_quantiles(values[:, None], [0.05, 0.95])[:, 0])


def outcome_of(ratio: Ratio) -> Outcome:
    q05, q95 = spread_of(by_replicate(ratio))
    return Outcome(**dict(estimate_of(ratio)), q05=q05, q95=q95)


def curve_of(ratio: Ratio) -> Curve:
    """`ratio` is by replicate and day."""
    mean = by_replicate(Ratio(ratio.numerator.sum(axis=0), ratio.denominators.sum(axis=0)))
    quantiles = _quantiles(by_replicate(ratio), list(_CURVE_LEVELS.values()))
    bands = dict(zip(_CURVE_LEVELS, map(with_nulls, quantiles), strict=True))
    return Curve(mean=with_nulls(mean), **bands)


def with_nulls(values: Array) -> list[float | None]:
    undefined = np.isnan(values)
    return (np.where(undefined, np.array(None), values) if undefined.any() else values).tolist()


def _quantiles(values: Array, levels: list[float]) -> Array:
    """`np.nanquantile` down each column, which itself loops over the columns in Python."""
    ordered = np.sort(values, axis=0)
    last = np.maximum(np.count_nonzero(~np.isnan(values), axis=0) - 1, 0)
    places = np.outer(levels, last)
    below = places.astype(int)
    columns = np.arange(values.shape[1])
    lower, upper = ordered[below, columns], ordered[np.minimum(below + 1, last), columns]
    return lower + (upper - lower) * (places - below)
