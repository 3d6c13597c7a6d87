"""How an epidemic grows once it has settled, with nobody immune and no measures."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ctsim.arrays import Array
from ctsim.draws import stream_key
from ctsim.population.fitting.place_outbreaks import (
    ELSEWHERE,
    GENERATIONS,
    PLACES,
    Offspring,
    count_offspring,
)
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.request import PopulationScenario
from ctsim.progress import Checkpoint

_OUTBREAKS_BETWEEN_CHECKPOINTS = 20_000
# Days are told apart for so many times the mean course of an infection.
_COURSES = 15
_MOST_DAYS = 2000
_LEAST_R, _MOST_R = 1e-6, 1e4
_FASTEST_GROWTH = 20  # a day

# Whether somebody infected in one place (row) starts a new outbreak in another (column).
_STARTS = 1 - np.diag(np.arange(PLACES) != ELSEWHERE)


class Growth(NamedTuple):
    sustained: float  # the ratio between generations
    days_per_generation: float  # the time in which infections grow by that ratio
    generation_times: Array  # the share of infections, by days since the infector's own
    without_symptoms: float  # the share whose infector had no clinical symptoms at the time


def standard_error(outbreaks: int) -> float:
    """Of the sustained R from so many outbreaks, as a share of it. Measured between runs."""
    return 1.5 / math.sqrt(outbreaks)


def affordable(outbreaks: float, number: float) -> int:
    """Fewer where R is high, since each is then much larger."""
    return math.ceil(outbreaks / max(number / 2.2, 1) ** 1.5)


def settled_growth(
    scenario: PopulationScenario,
    workspaces: Workspaces,
    checkpoint: Checkpoint,
    transmission_rate: float,
    outbreaks: int,
    *luck: int,
) -> Growth | None:
    """None if nobody is infected. Another `luck` gives other random numbers."""
    if transmission_rate == 0:
        return None
    disease = scenario.disease
    course = disease.latent_days + disease.presymptomatic_days + disease.symptomatic_days
    days = min(math.ceil(_COURSES * (course + 1)), _MOST_DAYS)
    work, batches = partial(count_offspring, days=days), []
    for done in range(0, outbreaks, _OUTBREAKS_BETWEEN_CHECKPOINTS):
        checkpoint()
        key = stream_key("places", scenario.population.seed, done, *luck)
        count = min(outbreaks - done, _OUTBREAKS_BETWEEN_CHECKPOINTS)
        batches += workspaces.run(scenario, transmission_rate, key, count, work)
    *tables, first_cases = (np.sum(parts, axis=0) for parts in zip(*batches, strict=True))
    # From here on, a table holds what one first case leads to.
    means = (np.einsum("pa...,a->pa...", table, 1 / first_cases.clip(1)) for table in tables)
    offspring = Offspring._make([*means, first_cases])
    return _growth_of(offspring) if offspring.by_generation.any() else None


def _growth_of(offspring: Offspring) -> Growth:
    """Euler and Lotka's equation, by generations and then by days: discounted at the right rate,
    each outbreak leads to exactly one more."""
    per_generation = _discount(offspring.by_generation, math.log(_LEAST_R), math.log(_MOST_R))
    weights = np.exp(-per_generation * np.arange(GENERATIONS))
    starts = _settled_mix(_next_outbreaks(offspring.by_generation, per_generation))
    mix = starts.reshape(PLACES, -1, 1) * weights
    if not np.any(mix * offspring.by_interval.sum(axis=-1)):
        mix = np.ones_like(mix)  # No chain goes on, so there is no settled mix.
    intervals = np.einsum("pag,pagd->d", mix, offspring.by_interval)
    generation_times = intervals / intervals.sum()
    days = float(generation_times @ np.arange(len(intervals)))
    if per_generation > 1e-3:
        days = per_generation / _discount(offspring.by_day, 0, _FASTEST_GROWTH)
    without_symptoms = float(np.sum(mix * offspring.without_symptoms) / intervals.sum())
    sustained = math.exp(per_generation) if per_generation > math.log(_LEAST_R) else 0.0
    return Growth(sustained, days, generation_times, without_symptoms)


def _discount(infections: Array, lowest: float, highest: float) -> float:
    def excess(rate: float) -> float:
        return math.log(_ratio(_next_outbreaks(infections, rate)) + 1e-300)

    if excess(lowest) <= 0:
        return lowest
    return highest if excess(highest) >= 0 else float(brentq(excess, lowest, highest, xtol=1e-7))


def _next_outbreaks(infections: Array, rate: float) -> Array:
    """How many outbreaks one leads to, by place and age band, discounted along the last axis."""
    cases = np.einsum("pabt,t->pab", infections, np.exp(-rate * np.arange(infections.shape[-1])))
    return np.einsum("pab,pq->paqb", cases, _STARTS).reshape(PLACES * cases.shape[1], -1)


def _ratio(matrix: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _settled_mix(matrix: Array) -> Array:
    """Of parents (rows), after many generations of offspring (columns)."""
    values, vectors = np.linalg.eig(matrix.T)
    return np.abs(vectors[:, np.argmax(values.real)])
