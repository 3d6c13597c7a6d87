"""The trials of a search: policies run on members that are kept apart from those that confirm."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ctsim.arrays import Arrays, Packed, pack
from ctsim.progress import Checkpoint
from ctsim.scenarios.comparison import TOTAL, sampled_outcomes
from ctsim.scenarios.costs import COST, ITEMS, Costs, amounts_of, priced
from ctsim.scenarios.model import DatasetLoader, Measures, Ratio
from ctsim.scenarios.paths import with_values
from ctsim.studies.ensembles import Ensemble, centre_of, ensembles_of, whole
from ctsim.studies.evaluation import Evaluation
from ctsim.studies.policies.evidence import FEWEST_MEMBERS
from ctsim.studies.policies.figures import Arms
from ctsim.studies.policies.optimizations import Optimization
from ctsim.studies.runner import Runner
from ctsim.studies.simulating import Batch, plain
from ctsim.studies.simulators import Scenario, model_of
from ctsim.studies.work import Series, Work, digest

# Members with inputs of their own each need a transmission rate, so a search goes round a pool of
# so many times `replicates`.
_POOL_IN_REPLICATES = 8
# A calibration has no members to spare, so the search takes this share of them.
_SHARE_OF_A_CALIBRATION = 0.4
_BATCH_SECONDS = 0.5
_NO_TIME = 1e-9


class TrialBatch(Work):
    """A batch, of which only some outcomes, the totals, and what there is to pay for are kept.

    Its scenario is made whole here, since a plan is run again many times, and this only once.
    """

    batch: Batch
    outcomes: list[str]

    def run(self, load: DatasetLoader, checkpoint: Checkpoint) -> bytes:
        scenario, arm = plain(centre_of(whole(self.batch.scenario, load))), self.batch.arm
        batch = self.batch.model_copy(update={"scenario": scenario})
        tallies = Packed(batch.run(load, checkpoint))
        run = Evaluation(Ensemble(scenario, batch.fit, batch.members), {arm: tallies})
        kept = {TOTAL + name: total for name, total in run.totals[arm].items()}
        for name, ratio in run.measures[arm].outcomes.items():
            if name in self.outcomes:
                kept[name] = np.column_stack([ratio.numerator, ratio.denominators])
        amounts = amounts_of(run.counted(arm))
        return pack({**kept, "amounts": np.column_stack([amounts[item] for item in ITEMS])})


class Trials:
    """The first `confirming` members are left alone, and trials take the others in turn."""

    def __init__(self, request: Optimization, middle: Mapping[str, float], runner: Runner) -> None:
        self._runner, self.epidemics = runner, 0
        policy = request.at(middle)
        if policy.is_partial:
            (self._pool,) = ensembles_of([policy], runner)
            count = self._pool.scenario.replicates
            searching = max(math.floor(_SHARE_OF_A_CALIBRATION * count), FEWEST_MEMBERS)
            searching = max(searching, count - policy.replicates)
        else:
            searching = request.most_epidemics
            if policy.uncertain:
                searching = min(searching, _POOL_IN_REPLICATES * policy.replicates)
            count = policy.replicates + searching
            (self._pool,) = ensembles_of([policy.changed(replicates=count)], runner)
        self.confirming, self.searching = count - searching, searching
        self._next = self.confirming
        self._of_pool = {arm: self._pool.series(arm) for arm in request.arms}
        # Members bring their own values, so trials are spared the checks of every range.
        centres = {path: doubt.centre for path, doubt in policy.doubts.items()}
        centre = with_values(request.scenario.certain, centres).changed(name=None, costs=Costs())
        self._request = request.changed(scenario=centre)
        self._peak_outcome = model_of(policy).peak_outcome
        sampled = sampled_outcomes(self._peak_outcome).values() if len(request.arms) > 1 else ()
        self._outcomes = sorted({request.goal.metric, request.minimize, *sampled} - {COST})

    def run(self, policies: Sequence[Mapping[str, float]], members: int) -> list[Arms]:
        arms, taken = self._of_pool, [self._take(members) for _ in policies]
        series = [
            self._series(scenario, arm, places)
            for scenario, places in zip(map(self._request.at, policies), taken, strict=True)
            for arm in arms
        ]
        self.epidemics += members * len(series)
        outputs = iter(self._runner.tallies(series))
        return [self._read({arm: next(outputs) for arm in arms}, places) for places in taken]

    def _take(self, members: int) -> range:
        if self._next + members > self.confirming + self.searching:
            self._next = self.confirming
        self._next += members
        return range(self._next - members, self._next)

    def _series(self, policy: Scenario, arm: str, places: range) -> Series:
        pool = self._of_pool[arm]

        def batch(part: range) -> TrialBatch:
            own = pool.batch(places[part.start : part.stop]).model_copy(update={"scenario": policy})
            assert isinstance(own, Batch)
            return TrialBatch.model_construct(batch=own, outcomes=self._outcomes)

        key = digest(pool.key, policy.model_dump_json(), repr((arm, places, self._outcomes)))
        # Cut alike by every runner, since `peak_of_mean_incidence` depends on the whole batch.
        return Series(key, len(places), _NO_TIME, pool.batch_size(_BATCH_SECONDS), batch)

    def _read(self, kept: Mapping[str, Arrays], places: range) -> Arms:
        inputs = {path: own[places.start : places.stop] for path, own in self._pool.inputs.items()}
        measures, totals = {}, {}
        for arm, arrays in kept.items():
            outcomes = {
                name: Ratio(*arrays[name].T)
                for name in self._outcomes
                if name in arrays and not name.startswith(TOTAL)
            }
            amounts = dict(zip(ITEMS, arrays["amounts"].T, strict=True))
            parts = priced(amounts, self._pool.scenario.costs, inputs)
            outcomes[COST] = Ratio(np.sum(list(parts.values()), axis=0), self._pool.fit.people)
            measures[arm] = Measures(outcomes, {})
            totals[arm] = {
                name.removeprefix(TOTAL): arrays[name] for name in arrays if name.startswith(TOTAL)
            }
        return Arms(measures, totals, self._peak_outcome)
