"""Outbreaks from one random case each, in which the others infect only where they were infected.

An epidemic in an endless town is a tree of such outbreaks: each case starts new ones in its other
places, where nobody is infected yet. So they tell how it would grow, however small the real town.
"""

from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import subkey, uniform
from ctsim.jit import inline, loop
from ctsim.population.engine.calendar import has_overflowed, has_work
from ctsim.population.engine.immunity import ORIGINAL
from ctsim.population.engine.infection import NOT_SUSCEPTIBLE
from ctsim.population.engine.spread.exposures import become_infectious
from ctsim.population.engine.spread.illness import infect
from ctsim.population.engine.spread.transmission import meet
from ctsim.population.engine.state import Run
from ctsim.population.engine.streams import STREAMS
from ctsim.population.fitting.generations import first_case
from ctsim.population.town.network import AGE_BAND_COUNT, age_band
from ctsim.references import by_reference

# Nobody has both a school and a workplace. Links elsewhere form no groups.
HOME, OCCUPATION, ELSEWHERE = range(3)
PLACES = 3
PLACE_OF_SETTING = np.array([HOME, OCCUPATION, OCCUPATION, ELSEWHERE, ELSEWHERE])

GENERATIONS = 24
# At this size, and at each doubling of it, half the outbreaks end and the others count double. It
# waits for the first case to recover, whose own infections weigh the most.
_FIRST_THINNING = 32

_CASE = np.dtype([("place", np.uint8), ("generation", np.uint8)])


class Offspring(NamedTuple):
    """Infections by place and the first case's age band, and then as below. The first case is
    generation 0, and is infected at time 0. The last generation or day holds all later ones."""

    by_generation: Array  # by age band and generation
    by_day: Array  # by age band and day
    by_interval: Array  # by generation, and the days since the infector's infection
    without_symptoms: Array  # by generation: those whose infector had no clinical symptoms
    first_cases: Array  # by age band alone


def count_offspring(run: Run, outbreaks: range, days: int) -> Offspring:
    start, people = (PLACES, AGE_BAND_COUNT), len(run.town.age)
    offspring = Offspring(
        np.zeros((*start, AGE_BAND_COUNT, GENERATIONS)),
        np.zeros((*start, AGE_BAND_COUNT, days)),
        np.zeros((*start, GENERATIONS, days)),
        np.zeros((*start, GENERATIONS)),
        np.zeros(AGE_BAND_COUNT),
    )
    cases, infected = np.empty(people, _CASE), np.empty(people, np.int32)
    _count_offspring(run, outbreaks.start, outbreaks.stop, offspring, cases, infected)
    return offspring


@loop
def _count_offspring(
    run: Run, start: int, stop: int, offspring: Offspring, cases: Array, infected: Array
) -> None:
    for number in range(start, stop):
        outbreak = by_reference(Run(subkey(run.key, number), *run[1:]))
        size = _outbreak(outbreak, offspring, cases, infected)
        if has_overflowed(outbreak.calendar):
            return
        for person in infected[:size]:
            run.status[person].susceptible_age = run.town.age[person]


@inline
def _outbreak(run: Run, offspring: Offspring, cases: Array, infected: Array) -> int:
    """Lists everybody infected, and returns their number."""
    key = run.key ^ STREAMS.first_case
    infected[0] = first = first_case(run, run.key)
    offspring.first_cases[age_band(run.town.age[first])] += 1
    cases[first].generation = 0
    infect(run, first, -1, ORIGINAL)
    size, weight, day = 1, 1, 0
    while has_work(run.calendar):
        become_infectious(run, day)
        for exposure in run.calendar.due[: meet(run, day)]:
            person, source = exposure.person, exposure.source
            place = PLACE_OF_SETTING[exposure.setting]
            if weight == 0 or (source != first and place != cases[source].place):
                run.status[person].susceptible_age = run.town.age[person]
                continue
            infected[size] = person
            size += 1
            cases[person].place = place
            cases[person].generation = min(cases[source].generation + 1, GENERATIONS - 1)
            _count(run, offspring, first, exposure, cases[person], day, weight)
            run.status[person].susceptible_age = NOT_SUSCEPTIBLE
            if place != ELSEWHERE:
                infect(run, person, day, ORIGINAL)
        while day >= run.people[first].recovery_day and 0 < weight * _FIRST_THINNING <= size:
            weight *= 2 * (uniform(key, 1, weight) < 0.5)
        day += 1
    return size


@inline
def _count(
    run: Run, offspring: Offspring, first: int, exposure: Any, case: Any, day: int, weight: int
) -> None:
    start = case.place, age_band(run.town.age[first])
    band, source = age_band(run.town.age[exposure.person]), run.people[exposure.source]
    last_day = offspring.by_day.shape[-1] - 1
    offspring.by_generation[start][band, case.generation] += weight
    offspring.by_day[start][band, min(day + 1, last_day)] += weight
    offspring.by_interval[start][case.generation, min(day - source.infected_day, last_day)] += (
        weight
    )
    if not source.clinical or day < source.onset_day:
        offspring.without_symptoms[start][case.generation] += weight
