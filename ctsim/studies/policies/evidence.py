"""What a search has seen, and how it spends its budget. It knows places, and no scenario."""

from collections.abc import Iterator
from typing import NamedTuple

from ctsim.draws import generator
from ctsim.schema import Result

# A whole number for each lever, from 0 to that lever's steps.
Place = tuple[int, ...]

FEWEST_MEMBERS = 3
# By how many standard deviations each policy on the shortlist should meet the goal when it is run
# again. With 1.8, about one run in thirty misses. The safest policy of all comes after these.
MARGINS = (1.8, 4, 8)


class Seen(Result):
    """One trial. The excess is how far its metric is past the goal."""

    place: Place
    members: int
    # How many of them missed the goal.
    missed: int
    excess: float | None
    excess_error: float
    cost: float | None
    cost_error: float


class Quota(Result):
    """A goal with `confidence` holds on so many members if no more than `may_miss` of them miss."""

    members: int
    may_miss: int


class Evidence(Result):
    """All that the surrogate needs."""

    steps: Place
    seen: list[Seen]
    goal_size: float
    # The answer must hold on so many new members.
    judged_on: float
    # None for a goal on the mean.
    quota: Quota | None
    seed: int


class Proposed(Result):
    places: list[Place]
    # Whether the first of them should meet the goal by the usual margin.
    has_margin: bool


class Round(NamedTuple):
    places: int
    members: int
    # How many of the places are for the frontier, not for the goal.
    trade_offs: int = 0


def rounds_of(budget: int, levers: int, most_members: int) -> Iterator[Round]:
    """Many places with few members at first, and at last a few places with many."""
    middle = 2 + 2 * levers
    shares = [
        (0.25, 8 + 8 * levers, 0),
        *[(0.1, middle, 0)] * 3,
        (0.15, middle + 6, 6),
        (0.1, middle, 0),
        *[(0.1, 3, 0)] * 2,
    ]
    left, planned = budget, 1.0
    for share, wanted, trade_offs in shares:
        spent = min(round(left * share / planned), left)
        planned -= share
        if places := min(wanted, spent // FEWEST_MEMBERS):
            members = min(spent // places, most_members)
            left -= places * members
            yield Round(places, members, min(trade_offs, places // 2))


def first_places(steps: Place, count: int, seed: int) -> list[Place]:
    """Spread evenly, with a fifth of each lever's values at its ends, where the best often is."""
    from scipy.stats import qmc  # It is slow to import.

    points = qmc.LatinHypercube(len(steps), seed=generator("search", seed)).random(count)
    stretched = (1.25 * points - 0.125).clip(0, 1)
    return [tuple(place) for place in (stretched * steps).round().astype(int).tolist()]
