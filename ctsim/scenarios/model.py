"""What a simulator provides in order to run as a scenario."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ctsim.arrays import Array, Arrays
from ctsim.estimates import POSITIVE, Bounds
from ctsim.progress import Checkpoint
from ctsim.scenarios.common import ScenarioBase
from ctsim.schema import Notice, Result

Scenario = TypeVar("Scenario", bound=ScenarioBase)

# Gives the arrays of a dataset, by the id or path that a scenario names it with.
DatasetLoader = Callable[[str], Arrays]


class Fit(Result):
    """What is derived once for all arms and replicates of a scenario."""

    transmission: float
    """The transmission rate or probability that the arms run with."""
    people: int
    """How many people there are."""
    description: dict[str, Any]
    """The summary's `model`."""
    warnings: list[Notice] = []
    """What could mislead about the network or the fit."""


class OwnRun(NamedTuple):
    """One member in one arm."""

    arm: Any  # with the member's own inputs
    replicate: int
    transmission: float
    history: dict[str, Any] | None = None


def own_runs(arm: ScenarioBase, fit: Fit, replicates: Iterable[int | OwnRun]) -> list[OwnRun]:
    """A bare number is a replicate with no inputs of its own."""
    return [
        each if isinstance(each, OwnRun) else OwnRun(arm, each, fit.transmission)
        for each in replicates
    ]


class Ratio(NamedTuple):
    """A quantity by replicate. It is pooled as a ratio of sums; with a constant denominator that
    is the plain mean. A boolean numerator marks a yes-or-no outcome."""

    numerator: Array
    denominator: Array | float = 1.0
    bounds: Bounds = POSITIVE

    @property
    def denominators(self) -> Array:
        """One for each numerator."""
        return np.broadcast_to(self.denominator, self.numerator.shape)


class Measures(NamedTuple):
    """What one arm's replicates came to."""

    outcomes: dict[str, Ratio]
    breakdowns: dict[str, dict[str, Ratio]]


@dataclass(frozen=True)
class Model(Generic[Scenario]):
    """A simulator. An *arm* is a scenario of the same class, and its *tallies* are raw counts.

    Tallies of one replicate have the same names and shapes in every replicate of an arm. Where
    they are read, they are stacked: the first axis is the replicate.
    """

    # Resets whatever cannot alter the fit, so that scenarios share one where they can.
    fit_inputs: Callable[[Scenario], Scenario]
    # Raises `RequestError` for an R that cannot be reached.
    fit: Callable[[Scenario, DatasetLoader, Checkpoint], Fit]
    # `scenario`, `without_app` and `no_measures`, each with whatever it does not use reset, so that
    # arms that must give the same numbers are equal, and are run once.
    arms: Callable[[Scenario], dict[str, Scenario]]
    # The tallies of each replicate in turn.
    simulate: Callable[
        [Scenario, Fit, Iterable[int | OwnRun], DatasetLoader, Checkpoint], Iterator[Arrays]
    ]
    # Each member's transmission, from the central fit and from solves for a few pilot members.
    member_rates: Callable[
        [Scenario, Fit, Sequence[Scenario], Sequence[Scenario], DatasetLoader, Checkpoint],
        list[float],
    ]
    # The tallies that are a state or a maximum, not a count of events. `outcomes_from` keeps them.
    standing: frozenset[str]
    # A rough cost of one replicate, from which batches are sized.
    seconds_per_replicate: Callable[[Scenario, Fit], float]
    measure: Callable[[Scenario, Fit, Arrays], Measures]
    # Each series by replicate and day, one at a time to bound the memory.
    curves: Callable[[Scenario, Fit, Arrays], Iterator[tuple[str, Ratio]]]
    # What could mislead about a request, known before it is run.
    warnings: Callable[[Scenario], list[Notice]]
    # The ways of tracing that are on, in words, by the code of the warning that they found nobody.
    tracing: Callable[[Scenario], dict[str, str]]
    # The outcome that `peak_reduction` is of.
    peak_outcome: str
    # False if cases keep coming from outside, so that no number of days is enough.
    can_end: Callable[[Scenario], bool] = lambda _: True
