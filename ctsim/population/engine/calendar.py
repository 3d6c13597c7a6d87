"""What is due on each day. A day's events of one kind fill pages, from a pool allocated once."""

from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.jit import copy_record, inline, unsigned

_KINDS = 7
BECOMES_INFECTIOUS, TEST, CONFIRMATION, RELEASE, NOTIFICATION, EXPOSURE, ISOLATION_REVIEW = range(
    _KINDS
)

# Later than any run's last day, and small enough for a person's record.
NEVER = 2**15 - 1

_PAGE = 32
# Page 0 is never used, so that zeroed memory is an empty calendar. Its first event is the dummy.
_NONE = 0

EVENT = np.dtype(
    [
        ("person", np.uint32),
        # An exposure's variant, or what `take_one_each` ranks a person's events by.
        ("reason", np.uint8),
        ("test", np.uint8),  # what the person wants a test for
        ("isolated_from", np.int16),  # which isolation a test or a release is to end
        # The rest is for exposures.
        ("source", np.uint32),
        ("source_infected_day", np.int16),
        ("setting", np.uint8),
        ("despite_isolation", np.bool_),
    ],
    align=True,
)
# An attempt infects if the setting's risk times the target's susceptibility exceeds `resistance`.
_ATTEMPT = np.dtype(
    [("source", np.uint32), ("link", np.uint32), ("resistance", np.float32), ("day", np.int32)],
    align=True,
)
# A link that tracing follows up. `days` has a bit for each day on which they met.
_LEAD = np.dtype([("link", np.uint32), ("days", np.uint32)])
_CONTACT = np.dtype([("person", np.uint32), ("heeds", np.bool_), ("warned", np.bool_)], align=True)
_POOL = np.dtype(
    [("free", np.uint32), ("used", np.uint32), ("in_use", np.int32), ("overflowed", np.bool_)],
    align=True,
)


class Calendar(NamedTuple):
    ends: Array  # by day and kind: one past its last event
    events: Array
    earlier: Array  # by page: the end of the page that was filled before it, or the next free one
    due: Array  # what `take_due` last took
    attempts: Array  # room for those that may become exposures
    leads: Array  # room for those that may become notifications
    contacts: Array  # room for those whom one case's tracing reaches
    lots: Array  # room for a draw for each event that is due
    pool: Array  # one _POOL


def new_calendar(days: int, capacity: int) -> Calendar:
    pages = capacity // _PAGE + 1
    return Calendar(
        ends=np.zeros((days, _KINDS), dtype=np.uint32),
        events=np.empty(pages * _PAGE, dtype=EVENT),
        earlier=np.empty(pages, dtype=np.uint32),
        due=np.empty(capacity, dtype=EVENT),
        attempts=np.empty(capacity, dtype=_ATTEMPT),
        leads=np.empty(capacity, dtype=_LEAD),
        contacts=np.empty(capacity, dtype=_CONTACT),
        lots=np.empty(capacity),
        pool=np.zeros(1, dtype=_POOL),
    )


@inline
def schedule(calendar: Calendar, kind: int, day: int, person: int) -> Any:
    """Add an event and return it. Past the last day, or with no room, it is a dummy."""
    event = calendar.events[unsigned(_next_position(calendar, kind, day))]
    event.person = person
    return event


@inline
def _next_position(calendar: Calendar, kind: int, day: int) -> int:
    if day >= len(calendar.ends):
        return _NONE
    end = calendar.ends[unsigned(day), kind]
    if end % _PAGE == 0:
        page = _new_page(calendar)
        if page == _NONE:
            return _NONE
        calendar.earlier[page] = end
        end = page * _PAGE
    calendar.ends[unsigned(day), kind] = end + 1
    return end


@inline
def _new_page(calendar: Calendar) -> int:
    pool = calendar.pool[0]
    page = pool.free
    if page != _NONE:
        pool.free = calendar.earlier[page]
    elif pool.used + 1 < len(calendar.earlier):
        pool.used += 1
        page = pool.used
    else:
        pool.overflowed = True
    pool.in_use += 1
    return page


@inline
def take_due(calendar: Calendar, kind: int, day: int) -> int:
    """Move a day's events of one kind to the front of `calendar.due`, and count them."""
    pool = calendar.pool[0]
    count, end = 0, calendar.ends[day, kind]
    calendar.ends[day, kind] = _NONE
    while end != _NONE:
        page = (end - 1) // _PAGE
        for position in range(page * _PAGE, end):
            copy_record(calendar.events[position], calendar.due[count])
            count += 1
        end = calendar.earlier[page]
        calendar.earlier[page] = pool.free
        pool.free = page
        pool.in_use -= 1
    return count


@inline
def has_work(calendar: Calendar) -> bool:
    return calendar.pool[0].in_use > 0 and not has_overflowed(calendar)


@inline
def has_overflowed(calendar: Calendar) -> bool:
    """If so, events were lost and the run must be made again."""
    return calendar.pool[0].overflowed
