"""The service's side of a plan: it asks for tasks and scenarios, and never waits for them."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from ctsim.arrays import Arrays
from ctsim.errors import FieldError, RequestError
from ctsim.scenarios.results import Efficacy, Summary
from ctsim.schema import Document, Notice
from ctsim.studies.ensembles import replicates_in
from ctsim.studies.runner import Point, PointError
from ctsim.studies.simulators import Scenario
from ctsim.studies.work import Series, Share, Tallies, Work, cover
from ctsim_worker.holding import Holding
from ctsim_worker.problems import Problem, ProblemError
from ctsim_worker.queue import Priority
from ctsim_worker.store import blobs, leases, tasks
from ctsim_worker.store import jobs as job_store
from ctsim_worker.store.leases import Piece
from ctsim_worker.store.tables import NO_PARENT, UNFINISHED, jobs
from ctsim_worker.store.tasks import Task

# A scenario with more work than this gives way to the quick ones.
_QUICK_SECONDS = 60
# Each is a row with the arm's inputs, and a message.
_MOST_BATCHES_AN_ARM = 1000
# A short one, so that `?partial=true` soon has something to show.
_FIRST_BATCH = 4


class Waiting(Exception):  # noqa: N818
    """The plan cannot go on yet. These pieces are new, and must be enqueued."""

    def __init__(self, pieces: Sequence[Piece], *, first: bool = True) -> None:
        self.pieces, self.first = pieces, first


class StoredRunner:
    def __init__(self, holding: Holding, expected: int = 0) -> None:
        """`expected` is the total of a plan that asks for its replicates round by round."""
        self._expected = expected
        self._holding, self._job = holding, holding.row
        self._database = holding.database
        self._points_asked = 0
        self._loaded: dict[str, Arrays] = {}

    def load(self, name: str) -> Arrays:
        if name not in self._loaded:
            self._loaded[name] = self._holding.load_dataset(name)
        return self._loaded[name]

    def outputs(self, works: Sequence[Work]) -> list[bytes]:
        wanted = [Task(tasks.work_id(work), work.as_text()) for work in works]
        return self._outputs(wanted, self._job.priority) if wanted else []

    def tallies(self, series: Sequence[Series]) -> list[Arrays]:
        covers: list[list[Share]] = []
        wanted: list[Task] = []
        for each in series:
            size = each.batch_size(self._holding.settings.batch_seconds)
            size = max(size, each.members // _MOST_BATCHES_AN_ARM)
            known = self._database.read(tasks.batches_of, each.key)
            is_watched = self._job.kind == "scenarios" and self._job.parent_id == NO_PARENT
            if is_watched and not known and min(size, each.members) > 2 * _FIRST_BATCH:
                known = [range(_FIRST_BATCH)]
            covers.append(cover(each.members, known, size))
            for batch, taken in covers[-1]:
                # A known batch may hold members that this series lacks. Its inputs are stored.
                inputs = each.batch(batch).as_text() if batch.stop <= each.members else None
                name = tasks.batch_id(each.key, batch)
                wanted.append(Task(name, inputs, each.key, batch, len(taken)))
        seconds = sum(each.members * each.seconds_a_member for each in series)
        priority = max(self._job.priority, Priority.LONG if seconds > _QUICK_SECONDS else 0)
        total = max(sum({task.id: task.taken for task in wanted}.values()), self._expected)
        outputs = iter(self._outputs(wanted, int(priority), total=total))
        return [Tallies(shares, [next(outputs) for _ in shares]) for shares in covers]

    def points(self, scenarios: Sequence[Scenario], expected: int) -> list[Point]:
        places = range(self._points_asked, self._points_asked + len(scenarios))
        self._points_asked = places.stop
        children = self._database.read(_children, self._job.id, places)
        if not children:
            pieces = self._database.write(self._create_children, scenarios, places)
            raise Waiting(pieces, first=places.start > 0)
        if any(child.status in UNFINISHED for child in children):
            raise Waiting([])
        return [self._point(child, place) for place, child in enumerate(children)]

    def _outputs(self, wanted: list[Task], priority: int, **columns: int) -> list[bytes]:
        distinct = list({task.id: task for task in wanted}.values())

        def demand(connection: Connection) -> tuple[bool, list[Piece]]:
            leases.while_held(connection, self._holding.piece, self._holding.holder, **columns)
            return tasks.demand(connection, self._job.id, priority, distinct)

        finished, pieces = self._database.write(demand)
        found = (
            self._database.read(tasks.outputs, [task.id for task in distinct]) if finished else {}
        )
        if len(found) < len(distinct):
            raise Waiting(pieces)
        return [found[task.id] for task in wanted]

    def _create_children(
        self, connection: Connection, scenarios: Sequence[Scenario], places: range
    ) -> list[Piece]:
        leases.while_held(connection, self._holding.piece, self._holding.holder)
        inherited = {name: getattr(self._job, name) for name in ("owner", "priority", "dataset_id")}
        inherited |= {"kind": "scenarios", "parent_id": self._job.id}
        ids = job_store.new_ids(len(places))
        rows = [
            job_store.new_row(
                job_id, scenario, place=place, total=replicates_in(scenario), **inherited
            )
            for job_id, scenario, place in zip(ids, scenarios, places, strict=True)
        ]
        return job_store.create(connection, rows)

    def _point(self, child: Row[Any], place: int) -> Point:
        self._holding.checkpoint()
        if child.status == "cancelled":
            raise ProblemError(409, f"Its scenario {child.id} was cancelled.")
        if child.status == "failed":
            problem = Problem.model_validate_json(child.error)
            if not problem.errors:
                raise ProblemError(problem.status, f"Its scenario {child.id}: {problem.detail}")
            faults = (FieldError(fault.pointer, fault.detail) for fault in problem.errors)
            raise PointError(place, RequestError(faults))
        summary, efficacy = (
            self._database.read(blobs.read_json, child.id, name) for name in ("summary", "efficacy")
        )
        if summary is None or efficacy is None:
            raise leases.LeaseLostError  # Only deleting this job deletes its scenarios.
        parsed = Summary.model_validate_json(summary)
        arm = parsed.arms["scenario"]
        return Point(
            child.id,
            arm.outcomes,
            Efficacy.model_validate_json(efficacy).against,
            [Notice(**notice) for notice in json.loads(child.warnings)],
            arm.totals or {},
            lambda: self._rows(child.id),
            parsed.model.get("calibration"),
        )

    def _rows(self, scenario_id: str) -> list[Document]:
        replicates = self._database.read(blobs.read_json, scenario_id, "replicates")
        if replicates is None:
            raise leases.LeaseLostError
        return json.loads(replicates)["rows"]


def _children(connection: Connection, parent_id: str, places: range) -> Sequence[Any]:
    return connection.execute(
        select(jobs.c.id, jobs.c.status, jobs.c.error, jobs.c.warnings)
        .where(jobs.c.parent_id == parent_id, jobs.c.place.between(places.start, places.stop - 1))
        .order_by(jobs.c.place)
    ).all()
