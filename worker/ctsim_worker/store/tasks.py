"""Fits and batches: asked for by jobs, run once, and kept while any job needs them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, delete, exists, select, update

from ctsim.studies.work import Work
from ctsim.version import MODEL_VERSION
from ctsim_worker.store.database import insert_new
from ctsim_worker.store.keys import of_this_source
from ctsim_worker.store.leases import Piece
from ctsim_worker.store.tables import jobs, needs, tasks

# Both databases bound the number of values in one statement.
_IDS_AT_ONCE = 5000

FINISHED = tasks.c.finished


class Task(NamedTuple):
    id: str
    inputs: str | None
    # Of a batch: its arm, its replicates, and how many of them the job takes.
    arm_key: str | None = None
    replicates: range = range(0)
    taken: int = 0


def work_id(work: Work) -> str:
    return of_this_source(work.key)


def batch_id(arm_key: str, batch: range) -> str:
    return f"{of_this_source(arm_key)}-{batch.start}-{batch.stop}"


def batches_of(connection: Connection, arm_key: str, *which: ColumnElement[bool]) -> list[range]:
    of_arm = tasks.c.arm_key == of_this_source(arm_key)
    query = select(tasks.c.start, tasks.c.stop).where(of_arm, *which)
    return [range(start, stop) for start, stop in connection.execute(query)]


def demand(
    connection: Connection, job_id: str, priority: int, wanted: Sequence[Task]
) -> tuple[bool, list[Piece]]:
    """Make the job need these tasks. Whether all are finished, and which must be enqueued."""
    known = {
        row.id: row
        for ids in _in_parts([task.id for task in wanted])
        for row in connection.execute(
            select(tasks.c.id, tasks.c.finished, tasks.c.priority).where(tasks.c.id.in_(ids))
        )
    }
    new = [task for task in wanted if task.id not in known]
    if any(task.inputs is None for task in new):
        return False, []  # A batch that the plan had found is gone since, so it must plan again.
    owner = connection.execute(select(jobs.c.owner).where(jobs.c.id == job_id)).scalar_one()
    others = _not_needed_by(
        connection, owner, [row.id for row in known.values() if not row.finished]
    )
    # In one order everywhere, so that two jobs that insert the same tasks do not deadlock.
    insert_new(connection, tasks, [_row(task, priority) for task in sorted(new)])
    links = [{"job_id": job_id, "task_id": task.id, "replicates": task.taken} for task in wanted]
    insert_new(connection, needs, links)
    hurried = [row.id for row in known.values() if not row.finished and row.priority > priority]
    for ids in _in_parts(hurried):
        connection.execute(update(tasks).where(tasks.c.id.in_(ids)).values(priority=priority))
    # The arms' first replicates come first, so that an early answer can pair them.
    in_order = sorted(new, key=lambda task: task.replicates.start)
    unsent = dict.fromkeys([*hurried, *others, *(task.id for task in in_order)])
    pieces = [Piece("tasks", task_id, priority, owner) for task_id in unsent]
    return not new and all(row.finished for row in known.values()), pieces


def _not_needed_by(connection: Connection, owner: str, task_ids: Sequence[str]) -> list[str]:
    """These wait behind another owner's backlog."""
    own = select(needs.c.task_id).where(needs.c.job_id == jobs.c.id, jobs.c.owner == owner)
    needed = {
        task_id
        for ids in _in_parts(task_ids)
        for task_id in connection.scalars(own.where(needs.c.task_id.in_(ids)))
    }
    return [task_id for task_id in task_ids if task_id not in needed]


def outputs(connection: Connection, task_ids: Sequence[str]) -> dict[str, bytes]:
    finished = select(tasks.c.id, tasks.c.output).where(tasks.c.finished)
    return {
        task_id: output
        for ids in _in_parts(task_ids)
        for task_id, output in connection.execute(finished.where(tasks.c.id.in_(ids)))
    }


def jobs_needing(task_id: str) -> Select[Any]:
    return select(needs.c.job_id).where(needs.c.task_id == task_id)


def let_go(connection: Connection, job_ids: Select[Any], *, keep_finished: bool) -> None:
    """These jobs no longer need their tasks. Those that no other job needs are removed."""
    unwanted = delete(needs).where(needs.c.job_id.in_(job_ids))
    if keep_finished:
        unwanted = unwanted.where(exists().where(tasks.c.id == needs.c.task_id, ~tasks.c.finished))
    task_ids = sorted(set(connection.scalars(unwanted.returning(needs.c.task_id))))
    for ids in _in_parts(task_ids):
        # Locked first: of two jobs that let go at once, the second then sees that it is the last.
        listed = tasks.c.id.in_(ids)
        connection.execute(select(tasks.c.id).where(listed).order_by(tasks.c.id).with_for_update())
        connection.execute(
            delete(tasks).where(listed, ~exists().where(needs.c.task_id == tasks.c.id))
        )


def discard(connection: Connection, task_id: str) -> None:
    """Remove a task. The jobs that needed it plan again."""
    connection.execute(delete(needs).where(needs.c.task_id == task_id))
    connection.execute(delete(tasks).where(tasks.c.id == task_id))


def _row(task: Task, priority: int) -> dict[str, Any]:
    return {
        "id": task.id,
        "arm_key": task.arm_key and of_this_source(task.arm_key),
        "start": task.replicates.start,
        "stop": task.replicates.stop,
        "priority": priority,
        "model_version": MODEL_VERSION,
        "inputs": task.inputs,
    }


def _in_parts(ids: Sequence[str]) -> list[Sequence[str]]:
    return [ids[start : start + _IDS_AT_ONCE] for start in range(0, len(ids), _IDS_AT_ONCE)]
