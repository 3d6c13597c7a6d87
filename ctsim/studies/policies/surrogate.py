"""Gaussian processes that stand in for the simulator, and say where a search should look next.

A *place* has a whole number for each lever, from 0 to that lever's `steps`. The *excess* is how far
the goal's metric is past the goal, so a place meets the goal where it is at most 0.
"""

import warnings
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern, WhiteKernel
from threadpoolctl import threadpool_limits

from ctsim.arrays import Array
from ctsim.draws import generator
from ctsim.studies.policies.evidence import MARGINS, Evidence, Place, Proposed, Round
from ctsim.studies.policies.odds import Line, line_from_counts

_SPREAD_CANDIDATES = 256
# Candidates near the best place so far, at these distances as shares of each lever's range.
_NEAR_CANDIDATES = np.repeat([0.01, 0.03, 0.1, 0.3], 64)
_NEIGHBOURS = 8
# Metrics within this many standard errors are as good as each other.
_ALIKE = 0.25

# The matrices are small, and the number of threads must not change their last digits.
_on_one_thread = threadpool_limits.wrap(limits=1, user_api="blas")


@_on_one_thread
def next_places(evidence: Evidence, this: Round) -> Proposed:
    surrogate = _Surrogate(evidence)
    places = [
        surrogate.cheapest(MARGINS[0]),
        *surrogate.promising(this.places - this.trade_offs - 1, MARGINS[0]),
        *surrogate.trade_offs(this.trade_offs),
    ]
    return Proposed(places=places, has_margin=surrogate.has_margin(places[0]))


@_on_one_thread
def shortlist(evidence: Evidence) -> Proposed:
    """The policies to confirm in turn, from the cheapest to the safest."""
    surrogate = _Surrogate(evidence)
    places = list(dict.fromkeys([*map(surrogate.cheapest, MARGINS), surrogate.safest()]))
    return Proposed(places=places, has_margin=surrogate.has_margin(places[0]))


class _Surface:
    """One quantity over the unit cube, from noisy values with known standard errors."""

    def __init__(self, points: Array, values: Array, errors: Array) -> None:
        self._centre, self.spread = values.mean(), values.std() or 1.0
        bend = Matern(np.ones(points.shape[1]), (0.05, 30), nu=2.5)
        # A closure's cost is close to a straight line, which a stationary kernel extends badly.
        slope = ConstantKernel(0.3, (1e-4, 1e2)) * DotProduct(1, "fixed")
        kernel = ConstantKernel(0.3, (1e-5, 1e2)) * bend + slope + WhiteKernel(1e-3, (1e-8, 1))
        self._process = GaussianProcessRegressor(
            kernel, alpha=(errors / self.spread) ** 2, optimizer=_likeliest
        )
        with warnings.catch_warnings():
            # A lever with no effect rightly drives its length to the bound.
            warnings.simplefilter("ignore", ConvergenceWarning)
            self._process.fit(points - 0.5, (values - self._centre) / self.spread)
        # What the values scatter by beyond their known errors, as a variance.
        self.scatter = self._process.kernel_.k2.noise_level * self.spread**2

    def mean(self, points: Array) -> Array:
        return self._centre + self.spread * self._process.predict(points - 0.5)

    def upper(self, points: Array, deviations: float, noise: float) -> Array:
        """So many standard deviations above the mean, of a new value with this standard error."""
        mean, doubt = self._process.predict(points - 0.5, return_std=True)
        spread = np.sqrt(((self.spread * doubt) ** 2 - self.scatter).clip(min=0) + noise**2)
        return self._centre + self.spread * mean + deviations * spread

    def draws(self, points: Array, count: int, random: np.random.Generator) -> Array:
        mean, covariance = self._process.predict(points - 0.5, return_cov=True)
        covariance += 1e-8 * np.eye(len(points))
        drawn = random.multivariate_normal(mean, covariance, count, method="cholesky")
        return self._centre + self.spread * drawn


class _Surrogate:
    def __init__(self, evidence: Evidence) -> None:
        self._steps = np.array(evidence.steps)
        self._tried = np.array([seen.place for seen in evidence.seen]) / self._steps
        self._random = generator("surrogate", evidence.seed, len(evidence.seen))
        self._levels, errors = _levels_of(evidence)
        self._excess = _Surface(self._tried, self._levels, errors)
        costs = _worst_where_undefined([seen.cost for seen in evidence.seen], 0)
        cost_errors = np.array([seen.cost_error for seen in evidence.seen])
        self._cost = _Surface(self._tried, costs, cost_errors)
        spread = qmc.Sobol(len(self._steps), seed=self._random).random(_SPREAD_CANDIDATES)
        # Stretched, since the best value of most levers is at one of its ends.
        self._candidates = np.vstack([self._tried, (1.3 * spread - 0.15).clip(0, 1)])
        counted = line_from_counts(evidence, self._excess.mean(self._tried))
        self._line = counted or Line(0, self._noise_near_the_goal(evidence, errors))

    def _noise_near_the_goal(self, evidence: Evidence, errors: Array) -> float:
        """Of a run with new members, from the standard errors of trials."""
        best = self._cheapest_within(self._excess.mean)
        nearest = np.argsort(((self._tried - best) ** 2).sum(axis=1))[:_NEIGHBOURS]
        members = np.array([seen.members for seen in evidence.seen])
        of_one = np.average((errors**2 * members)[nearest], weights=members[nearest])
        # Scatter is the luck of few members, unless a trial can only pass or fail.
        lucky = evidence.judged_on if _is_pass_or_fail(evidence) else np.median(members)
        return float(np.sqrt((of_one + lucky * self._excess.scatter) / evidence.judged_on))

    def cheapest(self, deviations: float) -> Place:
        """The cheapest place whose metric, run again, should meet the goal by so many standard
        deviations. If there is none, the cheapest that is about as near as any."""
        nearest = self._bound(deviations, 0)(self._candidates).min()
        level = nearest + _ALIKE * self._line.noise if nearest > 0 else 0
        return self._place(self._cheapest(deviations, level))

    def safest(self) -> Place:
        bound = self._bound(1, 0)
        return self._place(self._lowest(bound, lambda points: np.zeros(len(points))))

    def has_margin(self, place: Place) -> bool:
        return bool(self._bound(MARGINS[0], 0)(np.array([place]) / self._steps)[0] <= 0)

    def promising(self, count: int, deviations: float) -> list[Place]:
        """Thompson sampling: the best candidate under each of some draws from the surrogate."""
        shifts = self._random.normal(size=(len(_NEAR_CANDIDATES), len(self._steps)))
        near = self._cheapest(deviations) + _NEAR_CANDIDATES[:, None] * shifts
        points = self._on_steps(np.vstack([near, self._candidates[len(self._tried) :]]))
        excesses = self._excess.draws(points, count, self._random)
        excesses += deviations * self._line.noise - self._line.level
        costs = self._cost.draws(points, count, self._random)
        chosen: list[int] = []
        for excess, cost in zip(excesses, costs, strict=True):
            order = np.lexsort((cost, excess.clip(min=0)))
            chosen.append(next((index for index in order if index not in chosen), order[0]))
        return [self._place(points[index]) for index in chosen]

    def trade_offs(self, count: int) -> list[Place]:
        """The cheapest place for each of some other goals, stricter and looser."""
        loosest = self._excess.mean(self._candidates)[self._cost.mean(self._candidates).argmin()]
        levels = np.linspace(self._levels.min(), loosest, count + 1)[1:]
        return [self._place(self._cheapest(0, level - self._line.level)) for level in levels]

    def _bound(self, deviations: float, level: float) -> Callable[[Array], Array]:
        noise, most = self._line.noise, self._line.level + level
        return lambda points: self._excess.upper(points, deviations, noise) - most

    def _cheapest(self, deviations: float, level: float = 0) -> Array:
        return self._cheapest_within(self._bound(deviations, level))

    def _cheapest_within(self, bound: Callable[[Array], Array]) -> Array:
        return self._lowest(lambda points: self._cost.mean(points) / self._cost.spread, bound)

    def _lowest(self, aim: Callable[[Array], Array], bound: Callable[[Array], Array]) -> Array:
        """Where `aim` is least with `bound` at most 0, or else where `bound` is least."""

        def best_of(points: Array) -> Array:
            return points[np.lexsort((aim(points), bound(points).clip(min=0)))[0]]

        start = best_of(self._candidates)
        polished = minimize(
            lambda point: aim(point[None])[0],
            start,
            jac=_gradient_of(aim),
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints={
                "type": "ineq",
                "fun": lambda point: -bound(point[None]),
                "jac": lambda point: -_gradient_of(bound)(point),
            },
            options={"maxiter": 30},
        ).x
        corners = np.array(list(product((0, 1), repeat=len(start))))
        around = (np.floor(np.nan_to_num(polished) * self._steps) + corners) / self._steps
        return best_of(self._on_steps(np.vstack([around, start])))

    def _on_steps(self, points: Array) -> Array:
        return np.unique(np.rint(points.clip(0, 1) * self._steps), axis=0) / self._steps

    def _place(self, point: Array) -> Place:
        return tuple(np.rint(point * self._steps).astype(int).tolist())


def _likeliest(surprise: Callable[..., Any], start: Array, bounds: Array) -> tuple[Array, float]:
    """As scikit-learn fits a kernel, but not to digits that no data could tell."""
    found = minimize(surprise, start, jac=True, bounds=bounds, options={"ftol": 1e-6})
    return found.x, found.fun


def _gradient_of(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Central differences in one call, which costs scikit-learn as much as a single point."""

    def gradient(point: Array) -> Array:
        shifts = 1e-4 * np.eye(len(point))
        above, below = np.split(function(np.vstack([point + shifts, point - shifts])), 2)
        return (above - below) / 2e-4

    return gradient


def _levels_of(evidence: Evidence) -> tuple[Array, Array]:
    """The excesses and their errors, on a scale that is even near the goal and logarithmic far
    from it: a peak can be a hundred times its goal, and such trials must not set the shape."""
    excess = _worst_where_undefined([seen.excess for seen in evidence.seen], evidence.goal_size)
    errors = np.array([seen.excess_error for seen in evidence.seen])
    sizes = np.abs(excess[excess != 0])
    scale = (evidence.goal_size or (np.median(sizes) if len(sizes) else 1)) / 2
    levels, above, below = (np.arcsinh((excess + shift) / scale) for shift in (0, errors, -errors))
    if _is_pass_or_fail(evidence):
        levels = np.where(excess == 0, -1, 1 + levels)
    return levels, (above - below) / 2


def _is_pass_or_fail(evidence: Evidence) -> bool:
    """A mean of no days over capacity can be met, but never beaten by a margin."""
    return min((seen.excess for seen in evidence.seen if seen.excess is not None), default=1) == 0


def _worst_where_undefined(values: Sequence[float | None], at_least: float) -> Array:
    numbers = np.array(values, dtype=float)
    worst = np.max(numbers, initial=at_least or 1, where=~np.isnan(numbers))
    return np.nan_to_num(numbers, nan=worst)
