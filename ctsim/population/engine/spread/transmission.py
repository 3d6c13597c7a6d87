"""Who is infected today: an exposure takes effect unless isolation blocks it or it is too late."""

from typing import Any

from ctsim.jit import copy_record, inline, prefetch, step
from ctsim.population.engine.calendar import EXPOSURE, take_due
from ctsim.population.engine.infection import NOT_SUSCEPTIBLE
from ctsim.population.engine.spread.illness import infect
from ctsim.population.engine.spread.protection import resists
from ctsim.population.engine.state import Run, look_ahead, touch
from ctsim.population.engine.streams import STREAMS, draw
from ctsim.population.town.network import SETTING_COUNT

# Marks, within one day, a target that an exposure has already reached.
_REACHED = NOT_SUSCEPTIBLE - 1


@inline
def meet(run: Run, day: int) -> int:
    """Leave in `due` the one exposure that infects each of today's targets, and count them."""
    due = run.calendar.due
    effective = 0
    count = take_due(run.calendar, EXPOSURE, day)
    for index in range(count):
        later = due[min(index + 16, count - 1)]
        prefetch(run.status, later.person)
        prefetch(run.status, later.source)
        exposure = due[index]
        prefetch(run.people, exposure.person)
        free = (run.status[exposure.source].isolation | run.status[exposure.person].isolation) == 0
        susceptible = run.status[exposure.person].susceptible_age != NOT_SUSCEPTIBLE
        takes_effect = susceptible & (free | exposure.despite_isolation)
        copy_record(exposure, due[effective])
        effective += takes_effect
    count = 0
    for index in range(effective):
        exposure = due[index]
        target = run.people[exposure.person]
        if resists(run, exposure.person, day, exposure.reason):
            continue
        if run.status[exposure.person].susceptible_age != _REACHED:
            touch(run, exposure.person)
            run.status[exposure.person].susceptible_age = _REACHED
            target.place_in_list = count
            copy_record(exposure, due[count])
            count += 1
        elif _claim(run, exposure) < _claim(run, due[target.place_in_list]):
            copy_record(exposure, due[target.place_in_list])
    return count


@inline
def _claim(run: Run, exposure: Any) -> float:
    """Of several who succeed on one day, the lowest draw is the infector."""
    rival = exposure.source * SETTING_COUNT + exposure.setting
    return draw(run.key ^ STREAMS.infector, exposure.person, rival)


@step
def meet_and_infect(run: Run, day: int) -> None:
    count = meet(run, day)
    for index in range(count):
        look_ahead(run, index, count)
        exposure = run.calendar.due[index]
        infect(run, exposure.person, day, exposure.reason)
        run.tallies.by_setting[exposure.setting].infections_by_setting += 1
        run.tallies.by_day[max(exposure.source_infected_day, 0)].offspring += 1
        run.tallies.totals[0].generation_days += day - exposure.source_infected_day
