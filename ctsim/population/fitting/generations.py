"""Small outbreaks from one random case each, in which only two generations transmit."""

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import subkey, uniform
from ctsim.jit import inline, loop, prefetch
from ctsim.population.engine.calendar import has_overflowed, has_work
from ctsim.population.engine.immunity import ORIGINAL
from ctsim.population.engine.infection import NOT_SUSCEPTIBLE
from ctsim.population.engine.spread.exposures import become_infectious
from ctsim.population.engine.spread.illness import infect
from ctsim.population.engine.spread.transmission import meet
from ctsim.population.engine.state import Run
from ctsim.population.engine.streams import STREAMS
from ctsim.population.town.network import prefetch_links
from ctsim.references import by_reference


def count_generations(run: Run, outbreaks: range) -> Array:
    """The sizes of the second and the third generation, in two rows, by outbreak."""
    sizes = np.zeros((2, len(outbreaks)))
    _count_generations(run, outbreaks.start, sizes, np.empty(len(run.town.age), dtype=np.int32))
    return sizes


@loop
def _count_generations(run: Run, start: int, sizes: Array, infected: Array) -> None:
    for number in range(start, start + sizes.shape[1]):
        _prefetch_first_cases(run, number + 1)
        outbreak = by_reference(Run(subkey(run.key, number), *run[1:]))
        size, second_generation = _two_generations(outbreak, infected)
        if has_overflowed(outbreak.calendar):
            return
        sizes[0, number - start] = second_generation
        sizes[1, number - start] = size - 1 - second_generation
        for person in infected[:size]:
            run.status[person].susceptible_age = run.town.age[person]


@inline
def _two_generations(run: Run, infected: Array) -> tuple[int, int]:
    """Lists everybody infected. Returns their number, and how many the first case infected."""
    infected[0] = first = first_case(run, run.key)
    infect(run, first, -1, ORIGINAL)
    size, second_generation, day = 1, 0, 0
    while has_work(run.calendar):
        become_infectious(run, day)
        for exposure in run.calendar.due[: meet(run, day)]:
            person = exposure.person
            infected[size] = person
            size += 1
            run.status[person].susceptible_age = NOT_SUSCEPTIBLE
            if exposure.source == first:
                infect(run, person, day, ORIGINAL)
                prefetch_links(run.town, person)
                second_generation += 1
        day += 1
    return size, second_generation


@inline
def first_case(run: Run, key: np.uint64) -> int:
    """Of the outbreak with this key."""
    return int(uniform(key ^ STREAMS.first_case, 0, 0) * len(run.town.age))


@inline
def _prefetch_first_cases(run: Run, number: int) -> None:
    """An outbreak has too few cases at a time to hide the wait for its own records."""
    prefetch_links(run.town, first_case(run, subkey(run.key, number)))
    later = first_case(run, subkey(run.key, number + 1))
    prefetch(run.town.first_link, 2 * later)
    prefetch(run.people, later)
    prefetch(run.status, later)
