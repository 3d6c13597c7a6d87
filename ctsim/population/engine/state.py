"""Everything that one run reads and writes."""

from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.jit import copy_record, inline, prefetch, signed, unsigned
from ctsim.population.engine.calendar import Calendar, take_due
from ctsim.population.engine.immunity import Immunity
from ctsim.population.engine.infection import Infection
from ctsim.population.engine.rules import Phases
from ctsim.population.engine.streams import draw
from ctsim.population.engine.tallies import Tallies
from ctsim.population.town.network import Town

NOT_ISOLATED, AS_CASE, AS_CONTACT = range(3)

# As many as the longest window.
_REMEMBERED_DAYS = 30
_EPISODE_MIXER = np.uint64(0xD1342543DE82EF95)

# All zeros is somebody who was never infected or isolated. Two fit in a cache line.
PERSON = np.dtype(
    [
        # Bit k is set if they were isolated k + 1 days before `isolated_from`.
        ("earlier_isolation", np.uint32),
        ("place_in_list", np.uint32),  # of events or contacts, to find them there again
        ("infected_day", np.int16),
        ("infectious_day", np.int16),
        ("onset_day", np.int16),
        ("recovery_day", np.int16),
        ("isolated_from", np.int16),
        # The first day out. During an isolation it is the end of the term.
        ("isolated_until", np.int16),
        ("review_day", np.int16),
        ("tests_daily_until", np.int16),
        ("episode", np.uint8),  # which of their infections this is, from 1
        ("confirmed_episode", np.uint8),
        ("variant", np.uint8),
        ("clinical", np.bool_),
        ("stays_home", np.bool_),
        ("vaccinated", np.bool_),  # and protected, on the day of infection
        ("stays_while_ill", np.bool_),
        ("touched", np.bool_),
    ],
    align=True,
)
# What is asked about strangers is kept apart and small, to stay in the processor's cache.
STATUS = np.dtype(
    [
        ("age", np.uint8),
        # The age again, or NOT_SUSCEPTIBLE for somebody who can never be infected again.
        ("susceptible_age", np.uint8),
        ("isolation", np.uint8),
        ("occupation", np.uint8),  # the setting: WORK, SCHOOL or another
    ]
)
# Used only where people can be infected again.
PAST = np.dtype(
    [
        # Bit k is set if an earlier illness kept them home k + 1 days before `infected_day`.
        ("earlier_illness", np.uint32),
        ("infections", np.uint16),  # in this run
        ("immune_until", np.int16),
        ("spared_until", np.int16),  # by every variant: while infected, in hospital or dead
        ("variants_had", np.uint8),  # a bit for each that their immunity comes from
    ],
    align=True,
)


class Run(NamedTuple):
    key: np.uint64
    first_case_key: np.uint64
    town: Town
    infection: Infection
    immunity: Immunity
    care: Array  # `Hospital` as a record, or none
    phases: Phases
    activity_limits: Array  # by kind of link: `limits_of` its daily rate on the busiest day
    people: Array  # PERSON
    status: Array  # STATUS
    past: Array  # PAST
    touched: Array  # how many people's records have changed, and then whose
    calendar: Calendar
    tallies: Tallies
    # By day: what multiplies the transmission outside the home of those who become infectious.
    outside_factor: Array
    town_share: float  # of the region whose counts the request gives
    first_counted_day: int


@inline
def last_day(run: Run) -> int:
    return len(run.calendar.ends) - 1


@inline
def in_town(run: Run, count: float, stream: np.uint64, day: int) -> int:
    """The town's part of one of the region's counts, rounded up or down at random, without bias."""
    return int(count * run.town_share + draw(run.key ^ stream, 0, day))


@inline
def episode_key(key: np.uint64, person: Any) -> np.uint64:
    """The key for the draws of a person's latest infection, so that each has luck of its own."""
    return key ^ (np.uint64(max(signed(person.episode) - 1, 0)) * _EPISODE_MIXER)


@inline
def touch(run: Run, person: int) -> None:
    """To be called when a person's records change. Only theirs are cleared for the next run."""
    record, touched = run.people[person], run.touched
    touched[unsigned(touched[0] + 1)] = person
    touched[0] += not record.touched
    record.touched = True


@inline
def days_between(first: int, until: int, day: int) -> int:
    """The recent days from `first` and before `until`. Bit k stands for k + 1 days before `day`."""
    since_first = min(max(day - first, 0), _REMEMBERED_DAYS)
    since_until = min(max(day - until, 0), _REMEMBERED_DAYS)
    return (1 << since_first) - (1 << since_until)


@inline
def days_later(days: int, later: int) -> int:
    """Such bits, as seen from so many days later."""
    return days << min(later, _REMEMBERED_DAYS)


@inline
def take_one_each(run: Run, kind: int, day: int) -> int:
    """Like `take_due`, but of a person's events only the one with the lowest `reason` is kept."""
    due, count, kept = run.calendar.due, take_due(run.calendar, kind, day), 0
    for index in range(count):
        look_ahead(run, index, count)
        event = due[index]
        record = run.people[event.person]
        # `place_in_list` may be left from another list, so it is checked.
        if record.place_in_list < kept and due[record.place_in_list].person == event.person:
            first = due[record.place_in_list]
            first.reason = min(first.reason, event.reason)
        else:
            record.place_in_list = kept
            copy_record(event, due[kept])
            kept += 1
    return kept


@inline
def soon_due(run: Run, index: int, count: int) -> int:
    """In a loop over `count` due events, a person who comes soon, and so is worth prefetching."""
    return run.calendar.due[unsigned(min(index + 8, count - 1))].person


@inline
def look_ahead(run: Run, index: int, count: int) -> int:
    """Prefetch the records of the person who is `soon_due`, and say who it is."""
    person = soon_due(run, index, count)
    prefetch(run.people, person)
    prefetch(run.status, person)
    return person
