"""Where a fit's small outbreaks run. No outbreak depends on another, so threads can share them."""

from collections.abc import Callable
from queue import LifoQueue

import numpy as np

from ctsim.cores import even_parts, side_by_side, thread_count
from ctsim.population.arms import natural
from ctsim.population.engine.state import Run
from ctsim.population.engine.workspace import Outcome, Workspace
from ctsim.population.request import PopulationScenario
from ctsim.population.town.network import Town
from ctsim.scenarios.common import MOST_DAYS

# In all workspaces together, so that a large town's fit needs no more memory than its replicates.
_MOST_PEOPLE = 1_000_000
# Fewer are over before a thread has started.
_FEWEST_TO_SHARE = 1000


class Workspaces:
    """One for each thread, made when it is first needed."""

    def __init__(self, town: Town) -> None:
        self._town = town
        self._most = min(thread_count(), max(_MOST_PEOPLE // len(town.age), 1))
        self._free: LifoQueue[Workspace | None] = LifoQueue()
        for _ in range(self._most):
            self._free.put(None)

    def run(
        self,
        scenario: PopulationScenario,
        transmission_rate: float,
        key: np.uint64,
        outbreaks: int,
        work: Callable[[Run, range], Outcome],
    ) -> list[Outcome]:
        """What `work` makes of so many outbreaks of the disease by itself, in parts by number."""
        scenario = natural(scenario).changed(days=MOST_DAYS)

        def run_part(numbers: range) -> Outcome:
            workspace = self._free.get()
            try:
                if workspace:
                    workspace.follow(scenario, transmission_rate)
                else:
                    workspace = Workspace(scenario, self._town, transmission_rate)
                return workspace.run(key, self._town.age, lambda run: work(run, numbers))
            finally:
                self._free.put(workspace)

        parts = min(thread_count(), self._most) if outbreaks >= _FEWEST_TO_SHARE else 1
        return side_by_side(run_part, even_parts(range(outbreaks), parts))
