"""Who is immune at the start: the trace of an earlier epidemic."""

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import generator, stream_key
from ctsim.jit import loop
from ctsim.population.arms import natural
from ctsim.population.engine.calendar import has_overflowed, has_work
from ctsim.population.engine.immunity import ORIGINAL
from ctsim.population.engine.infection import NOT_SUSCEPTIBLE
from ctsim.population.engine.spread.exposures import become_infectious
from ctsim.population.engine.spread.illness import infect
from ctsim.population.engine.spread.transmission import meet
from ctsim.population.engine.state import Run
from ctsim.population.engine.workspace import Workspace
from ctsim.population.request import PopulationScenario
from ctsim.population.town.network import Town
from ctsim.references import by_reference
from ctsim.scenarios.common import MOST_DAYS


def with_immune(town: Town, immune: Array) -> Array:
    """Everybody's age, or NOT_SUSCEPTIBLE for these people."""
    ages = town.age.copy()
    ages[immune] = NOT_SUSCEPTIBLE
    return ages


def order_of_infection(
    scenario: PopulationScenario, town: Town, transmission_rate: float, count: int
) -> Array:
    """The first so many whom the earlier epidemic infected. Fewer are the start of the list."""
    age, seed = town.age, scenario.population.seed
    workspace = Workspace(natural(scenario).changed(days=MOST_DAYS), town, transmission_rate)
    introductions = generator("introductions", seed).permutation(len(age))

    def spread(run: Run) -> Array:
        order = np.zeros(count, dtype=np.uint32)
        _spread(run, introductions, order)
        return order

    return workspace.run(stream_key("earlier epidemic", seed), age, spread)


@loop
def _spread(run: Run, introductions: Array, order: Array) -> None:
    run = by_reference(run)
    totals, immune = run.tallies.totals[0], len(order)
    for introduced in introductions:
        if totals.infections == immune or has_overflowed(run.calendar):
            return
        if run.status[introduced].susceptible_age == NOT_SUSCEPTIBLE:
            continue
        order[totals.infections] = introduced
        infect(run, introduced, -1, ORIGINAL)
        day = 0
        while has_work(run.calendar) and totals.infections < immune:
            become_infectious(run, day)
            for index in range(min(meet(run, day), immune - totals.infections)):
                order[totals.infections] = run.calendar.due[index].person
                infect(run, run.calendar.due[index].person, day, ORIGINAL)
            day += 1
