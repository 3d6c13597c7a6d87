"""A transmission rate for each member, without a solve for each.

A formula says roughly how R follows the inputs and the rate. It is pinned to the solved rate at the
centre of the ranges. What it still misses is measured by simulation at a few *pilots*, and smoothed
over the inputs by a Gaussian process.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from scipy.optimize import brentq

from ctsim.arrays import Array
from ctsim.cores import side_by_side
from ctsim.errors import RequestError
from ctsim.scenarios.cache import Cache
from ctsim.schema import Request

Disease = TypeVar("Disease", bound=Request)

# The pilots are the first so many members, however many are run.
PILOTS = 32

# The share of the full effort in each round. Rounds past the second are for pilots that still miss.
_EFFORTS = (0.15, 1, 1, 1)
_SLOPE_STEP = 1.3
# How far off the slope may be, away from the centre.
_SLOPE_ERROR = 0.3
# A pilot that misses by more than this share of R, and more than chance can explain, is not met.
_FAR = 0.06
_SCALES = (1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3)
_LEAST_RATE = 1e-12

# For a member's position, what to add to the miss that the formula aims at.
_Correction = Callable[[Array], float]
_corrections: Cache[_Correction] = Cache(capacity=64)


class Miss(NamedTuple):
    """The logarithm of a measured R over the wanted one."""

    value: float
    standard_error: float


# Too few were infected to tell.
NOTHING_MEASURED = Miss(0.0, 100.0)


def miss_of(sizes: Array, wanted: float) -> Miss:
    """From the sizes of a generation and the next, in two columns, by outbreak."""
    parents, children = sizes.sum(axis=0)
    if not children:
        return NOTHING_MEASURED
    residuals = sizes[:, 1] - sizes[:, 0] * children / parents
    # The largest counts twice, so that a few outbreaks cannot look exact.
    error = math.sqrt(np.sum(residuals**2) + sizes[:, 1].max() ** 2) / children
    return Miss(math.log(children / parents / wanted), error)


@dataclass(frozen=True)
class Solvable(Generic[Disease]):
    """What a model knows about its R. A doubling time counts as the R that would give it."""

    # For a disease, the miss that the formula expects at each rate. It rises with the rate.
    expected: Callable[[Disease], Callable[[float], float]]
    # For a disease, a rate, a share of the full effort, and a number that picks the random numbers.
    # Several threads may call it at once.
    measured: Callable[[Disease, float, float, int], Miss]
    most_rate: float


def rounded(value: float) -> float:
    """So that it is the same on every machine, and can be typed into a request."""
    return float(f"{value:.4g}")


def rates_of(
    network: str,
    model: Callable[[], Solvable[Disease]],
    central: Disease,
    central_rate: float,
    members: Sequence[Disease],
    pilots: Sequence[Disease],
) -> list[float]:
    """`network` names the contacts. What the pilots teach is kept for later calls."""
    if central.alternative[0].startswith("transmission_"):
        return [float(member.alternative[1]) for member in members]
    if all(member == central for member in members):
        return [central_rate] * len(members)
    solvable = model()
    key = "\n".join(
        [network, repr(central_rate), *(d.model_dump_json() for d in (central, *pilots))]
    )
    guide = _Guide(solvable, central, central_rate, pilots)
    guide.correction = _corrections.get(key, 1, guide.learn)
    return list(map(guide.rate, members))


class _Formula(NamedTuple):
    expected: Callable[[float], float]
    rate: float  # before any correction
    # The disease's inputs, and that rate, which sums up much of them. The centre is at 0.
    position: Array


class _Guide(Generic[Disease]):
    """The formula, pinned to the centre, and its correction."""

    def __init__(
        self, model: Solvable[Disease], central: Disease, rate: float, pilots: Sequence[Disease]
    ) -> None:
        self._model, self._central, self._central_rate = model, central, rate
        self._anchor = model.expected(central)(rate) if rate else 0.0
        self._pilots = [pilot for pilot in pilots if pilot != central and pilot.alternative[1]]
        self._scale_inputs([central, *self._pilots])
        self.correction: _Correction = _no_correction

    def rate(self, disease: Disease) -> float:
        if disease == self._central:
            return self._central_rate
        if disease.alternative[1] == 0:
            return 0.0
        return rounded(self._corrected(self._formula_for(disease), self.correction))

    def _corrected(self, formula: _Formula, correction: _Correction) -> float:
        aim = self._anchor + correction(formula.position)
        return self._rate_for(formula.expected, aim, formula.rate)

    def _scale_inputs(self, diseases: Sequence[Disease]) -> None:
        numbers = [dict(_numbers(disease.model_dump())) for disease in diseases]
        self._centre = centre = numbers[0]
        spreads = {
            path: math.dist([each.get(path, at) for each in numbers], [at] * len(numbers))
            for path, at in centre.items()
        }
        self._spreads = {path: s / len(numbers) ** 0.5 for path, s in spreads.items() if s}

    def _formula_for(self, disease: Disease) -> _Formula:
        expected = self._model.expected(disease)
        own = self._centre | dict(_numbers(disease.model_dump()))
        inputs = [(own[path] - self._centre[path]) / s for path, s in self._spreads.items()]
        rate = self._rate_for(expected, self._anchor, self._central_rate)
        position = np.array([*inputs, 4 * math.log(rate / (self._central_rate or rate))])
        return _Formula(expected, rate, position)

    def _rate_for(self, expected: Callable[[float], float], aim: float, near: float) -> float:
        @cache
        def excess(log_rate: float) -> float:
            return expected(math.exp(log_rate)) - aim

        least, most = math.log(_LEAST_RATE), math.log(self._model.most_rate)
        near = math.log(near or self._model.most_rate)
        direction, step = (1 if excess(near) < 0 else -1), min(1.5 * abs(excess(near)) + 1e-4, 1)
        while (far := min(max(near + direction * step, least), most)) != near:
            if direction * excess(far) >= 0:
                return math.exp(brentq(excess, near, far, xtol=1e-4))
            near, step = far, 2 * step
        return min(math.exp(near), self._model.most_rate)

    def learn(self) -> _Correction:
        if not self._pilots:
            return _no_correction
        pilots, slope = self._pilots, self._slope()
        correction: _Correction = _no_correction
        formulas = list(map(self._formula_for, pilots))
        positions = np.array([formula.position for formula in formulas])
        # For each pilot, the sums behind the weighted mean of its measured corrections.
        weights, sums = np.zeros((2, len(pilots)))

        def measure(turn: int, place: int) -> tuple[float, Miss]:
            rate, luck = self._corrected(formulas[place], correction), turn * len(pilots) + place
            return rate, self._model.measured(pilots[place], rate, _EFFORTS[turn], 1 + luck)

        for turn in range(len(_EFFORTS)):
            unmet = []
            measured = side_by_side(partial(measure, turn), range(len(pilots)))
            for place, (rate, (miss, error)) in enumerate(measured):
                pilot, formula = pilots[place], formulas[place]
                weight = slope**2 / (error**2 + (_SLOPE_ERROR * miss) ** 2)
                weights[place] += weight
                sums[place] += weight * (formula.expected(rate) - self._anchor - miss / slope)
                if abs(miss) > _FAR + 4 * error:
                    unmet.append(pilot)
            correction = _smoothed(positions, sums / weights, 1 / weights)
            if turn and not unmet:
                return correction
        form, value = unmet[0].alternative
        raise RequestError.at(
            "/uncertain",
            f"No transmission rate was found that gives `disease.{form}` = {value:.3g} with the "
            "other values of that member. The contacts here may not allow it. Narrow the ranges "
            "under `disease`.",
        )

    def _slope(self) -> float:
        """How much the measured miss moves with the expected one."""
        model, central, rate = self._model, self._central, self._central_rate
        if not rate:
            return 1.0
        rates = rate / _SLOPE_STEP, min(rate * _SLOPE_STEP, model.most_rate)
        low, high = (model.measured(central, each, 1, 0).value for each in rates)
        expected_low, expected_high = map(model.expected(central), rates)
        return min(max((high - low) / max(expected_high - expected_low, 1e-9), 0.25), 2)


def _no_correction(position: Array) -> float:
    return 0.0


def _numbers(fields: Any, path: str = "") -> Iterator[tuple[str, float]]:
    if isinstance(fields, dict):
        for name, value in fields.items():
            yield from _numbers(value, f"{path}.{name}")
    elif isinstance(fields, int | float):
        yield path, fields


def _smoothed(positions: Array, values: Array, variances: Array) -> _Correction:
    """A quadratic through 0 at the centre, with each order as large as the values bear out."""
    products = positions @ positions.T
    # All the values share the error of the solve at the centre.
    noise = np.diag(variances) + np.median(variances) / 8

    def covariance(scales: tuple[float, float], products: Array) -> Array:
        return scales[0] ** 2 * products + (scales[1] * products / 4) ** 2

    def surprise(scales: tuple[float, float]) -> float:
        matrix = covariance(scales, products) + noise
        return float(values @ np.linalg.solve(matrix, values) + np.linalg.slogdet(matrix)[1])

    scales = min(product(_SCALES, _SCALES), key=surprise)
    weights = np.linalg.solve(covariance(scales, products) + noise, values)
    return lambda position: float(covariance(scales, positions @ position) @ weights)
