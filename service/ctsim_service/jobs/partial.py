"""A scenario's results from the replicates that are done so far. Nothing is run or stored."""

import json
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Row

from ctsim.arrays import Arrays, Packed
from ctsim.scenarios.results import Partial
from ctsim.schema import parse
from ctsim.studies.ensembles import ARMS, ensembles_of
from ctsim.studies.evaluation import Evaluation
from ctsim.studies.runner import Point
from ctsim.studies.simulators import Scenario
from ctsim.studies.work import Series, Tallies, Work, cover
from ctsim_service.jobs import results, views
from ctsim_worker.kinds import SCENARIOS
from ctsim_worker.problems import ProblemError
from ctsim_worker.store import blobs, tasks
from ctsim_worker.store.database import Database

# One alone shows no spread, and so gives no interval.
_FEWEST = 2


class _NotYetError(Exception):
    pass


def so_far(database: Database, owner: str, job_id: str, name: str) -> tuple[bytes, Partial | None]:
    """The result `name` as JSON, and how much it rests on unless that is all."""
    job = database.read(views.owned, owner, SCENARIOS, job_id)
    if job.status in ("succeeded", "failed"):
        return database.read(results.stored, owner, SCENARIOS, job_id, name), None
    try:
        evaluation, partial = _evaluation_of(job, _Finished(database))
    except _NotYetError:
        detail = f"The scenario is `{job.status}`, and fewer than {_FEWEST} replicates are done."
        raise ProblemError(409, detail) from None
    result = evaluation.efficacy if name == "efficacy" else getattr(evaluation, name)()
    return result.model_copy(update={"partial": partial}).model_dump_json().encode(), partial


def _evaluation_of(job: Row, finished: "_Finished") -> tuple[Evaluation, Partial]:
    """Of the first replicates, as far as every arm has them: any others would not be paired."""
    (ensemble,) = ensembles_of([parse(Scenario, json.loads(job.request))], finished)
    scenario = ensemble.scenario
    done = min(scenario.replicates, *map(finished.members_of, ensemble.keys.values()))
    if done < min(_FEWEST, scenario.replicates):
        raise _NotYetError
    fewer = replace(
        ensemble, scenario=scenario.changed(replicates=done), members=ensemble.members[:done]
    )
    tallies = finished.tallies([fewer.series(arm) for arm in ARMS])
    evaluation = Evaluation(fewer, dict(zip(ARMS, tallies, strict=True)))
    return evaluation, Partial(done=done, total=scenario.replicates)


class _Finished:
    """A runner that has only what the workers have stored."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def members_of(self, key: str) -> int:
        done = 0
        for batch in sorted(self._batches(key), key=lambda batch: batch.start):
            done = max(done, batch.stop) if batch.start <= done else done
        return done

    def load(self, name: str) -> Arrays:
        if (packed := self._database.read(blobs.read_blob, name, blobs.ARRAYS)) is None:
            raise _NotYetError
        return Packed(packed)

    def outputs(self, works: Sequence[Work]) -> list[bytes]:
        return self._outputs([tasks.work_id(work) for work in works])

    def tallies(self, series: Sequence[Series]) -> list[Arrays]:
        return [self._tallies(each) for each in series]

    def points(self, scenarios: Sequence[Scenario], expected: int) -> list[Point]:
        raise _NotYetError

    def _tallies(self, series: Series) -> Arrays:
        shares = cover(series.members, self._batches(series.key), series.members)
        names = [tasks.batch_id(series.key, share.batch) for share in shares]
        return Tallies(shares, self._outputs(names))

    def _batches(self, key: str) -> list[range]:
        return self._database.read(tasks.batches_of, key, tasks.FINISHED)

    def _outputs(self, task_ids: list[str]) -> list[bytes]:
        found = self._database.read(tasks.outputs, task_ids)
        if not found.keys() >= set(task_ids):
            raise _NotYetError
        return [found[task_id] for task_id in task_ids]
