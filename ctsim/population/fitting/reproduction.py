"""The reproduction number that a transmission rate gives, and the rate that gives a number."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ctsim.draws import stream_key
from ctsim.errors import RequestError
from ctsim.population.fitting.generations import count_generations
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.request import PopulationScenario
from ctsim.population.request.disease import MOST_TRANSMISSION_RATE
from ctsim.progress import Checkpoint
from ctsim.scenarios.doubt.member_rates import rounded

# Four of these are the 0.02 that is promised. Past LARGE_R they grow in proportion.
_STANDARD_ERROR = 0.005
LARGE_R = 5
_ROUGH_ERROR = 0.015  # as a share of R
_USUAL_RATE_PER_CASE = 0.06
_LEAST_RATE = 1e-12
_MOST_CORRECTIONS = 6
_FIRST_OUTBREAKS = 200
_CASES_BETWEEN_CHECKPOINTS = 2_000_000
# Bounds the work where R is in the tens, or nearly nobody is infected.
_MOST_CASES = 30_000_000
_CASES_PER_OUTBREAK = 10  # what starting one costs

ADVICE = (
    "A disease that reaches people in passing needs more acquaintances: raise "
    "`population.saturation_degree.community`."
)


def reproduction_number(
    scenario: PopulationScenario,
    workspaces: Workspaces,
    checkpoint: Checkpoint,
    transmission_rate: float,
    error: float = _STANDARD_ERROR,
) -> float:
    """Small outbreaks are added until the standard error is under `error`."""
    if transmission_rate == 0:
        return 0.0
    sums, products = np.zeros(2), np.zeros((2, 2))
    done, count = 0, _FIRST_OUTBREAKS
    while True:
        checkpoint()
        key = stream_key("generations", scenario.population.seed, done)
        sizes = np.hstack(
            workspaces.run(scenario, transmission_rate, key, count, count_generations)
        )
        sums += sizes.sum(axis=1)
        products += (sizes[:, None] * sizes).sum(axis=2)
        done += count
        second, third = sums
        number = third / max(second, 1)
        # One case more in the sum of squares keeps a few barren outbreaks from looking exact.
        squares = 1 + number**2 * products[0, 0] - 2 * number * products[0, 1] + products[1, 1]
        shortfall = squares / (max(second, 1) * error * max(number / LARGE_R, 1)) ** 2
        cases = _CASES_PER_OUTBREAK * done + second + third
        if shortfall <= 1 or cases > _MOST_CASES * (_STANDARD_ERROR / error) ** 2:
            return float(number)
        growth = min(shortfall - 0.98, 10, _CASES_BETWEEN_CHECKPOINTS / cases)
        count = math.ceil(done * growth)


def solve_transmission_rate(
    scenario: PopulationScenario, workspaces: Workspaces, checkpoint: Checkpoint, wanted: float
) -> float:
    def refusal(reached: float) -> RequestError:
        return unreachable("reproduction_number", reached)

    return solve(partial(reproduction_number, scenario, workspaces, checkpoint), wanted, refusal)


def unreachable(field: str, highest: float) -> RequestError:
    detail = f"No transmission rate gives this R here. The highest is {highest:.1f}. {ADVICE}"
    return RequestError.at(f"/disease/{field}", detail)


def solve(
    measured: Callable[[float, float], float],
    wanted: float,
    refusal: Callable[[float], RequestError],
    finest: float = _STANDARD_ERROR,
) -> float:
    """The rate at which an R, `measured` for a rate and a standard error, is the `wanted` one.

    Rough measurements bracket the rate and give the slope. Finer ones then correct it. Past
    `LARGE_R`, errors are those at that R, and grow in proportion.
    """
    if wanted == 0:
        return 0.0

    @cache
    def rough(rate: float) -> float:
        return measured(rate, _ROUGH_ERROR * min(max(wanted, 1), LARGE_R))

    low = high = _USUAL_RATE_PER_CASE * max(wanted, 0.1)
    while low > _LEAST_RATE and rough(low) >= wanted:
        low, high = low / 2, low
    while rough(high) < wanted and high < MOST_TRANSMISSION_RATE:
        low, high = high, min(2 * high, MOST_TRANSMISSION_RATE)
    rate, slope = high, 0.0
    if rough(low) < wanted <= rough(high):
        slope = (rough(high) - rough(low)) / (high - low)
        rate = low + (wanted - rough(low)) / slope

    for error in (4 * finest, finest):
        near = 4 * error * max(wanted / LARGE_R, 1)
        for _ in range(_MOST_CORRECTIONS):
            reached = measured(rate, error)
            miss = wanted - reached
            if rate == MOST_TRANSMISSION_RATE and miss > near:
                raise refusal(reached)
            step = miss / slope if slope else math.copysign(rate, miss) * (abs(miss) > near)
            rate = min(max(rate + step, rate / 2), 2 * rate, MOST_TRANSMISSION_RATE)
            if abs(miss) <= near or (slope and abs(step) < rate / 50):
                break
    return rounded(rate)
