"""An arm's tallies as its outcomes read them: from a given day on, with each member's inputs."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
from pydantic import BaseModel

from ctsim.arrays import Array, Arrays
from ctsim.scenarios.paths import value_at

# Before the name of a tally: what it stood at when the days that count began.
EARLIER = "earlier:"
# Before a dotted path: the value that each member has there.
INPUT = "input:"
_MOST_KEPT_BYTES = 10_000_000


def own_values(tallies: Arrays, path: str, scenario: BaseModel) -> Array:
    """An input by member: their own where it is uncertain, and otherwise the scenario's."""
    if INPUT + path in tallies:
        return tallies[INPUT + path]
    return np.full(len(tallies["infections"]), value_at(scenario, path))


def with_earlier(run: Arrays, cut_short: Arrays) -> Arrays:
    """A run's tallies, with the totals of the same run cut short. Daily ones need no such help."""
    totals = {name: tally for name, tally in cut_short.items() if tally.shape == run[name].shape}
    return {**run, **{EARLIER + name: tally for name, tally in totals.items()}}


class Joined(Mapping[str, Array]):
    """Several sets of arrays as one. None is read before it is asked for.

    Reading unpacks, and outcomes, costs and curves read much the same, so a small run's are kept.
    """

    def __init__(self, *parts: Arrays) -> None:
        self._parts = {name: part for part in parts for name in part}
        self._kept: dict[str, Array] = {}
        self._room = _MOST_KEPT_BYTES

    def __getitem__(self, name: str) -> Array:
        if name in self._kept:
            return self._kept[name]
        array = self._parts[name][name]
        if array.nbytes <= self._room:
            self._room -= array.nbytes
            self._kept[name] = array = array.view()
            array.flags.writeable = False
        return array

    def __contains__(self, name: object) -> bool:
        return name in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)


class Since(Joined):
    """Stacked tallies as if nothing had been counted before a day.

    Those in `standing` describe a state, such as who is still infected, and stay as they are.
    """

    def __init__(self, tallies: Arrays, day: int, standing: Collection[str]) -> None:
        super().__init__(tallies)
        self.whole, self.day, self._standing = tallies, day, standing

    def __getitem__(self, name: str) -> Array:
        tally = self.whole[name]
        if name in self._standing or name.startswith(INPUT):
            return tally
        if EARLIER + name in self.whole:
            return tally - self.whole[EARLIER + name]
        tally = tally.copy()
        tally[:, : self.day] = 0
        return tally


def of_whole_run(tallies: Arrays) -> Arrays:
    """For what describes the run itself, whichever days count, such as whether it took off."""
    return tallies.whole if isinstance(tallies, Since) else tallies


def first_counted_day(tallies: Arrays) -> int:
    return tallies.day if isinstance(tallies, Since) else 0
