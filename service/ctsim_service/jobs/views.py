"""Jobs as their owner sees them. To anybody else they do not exist."""

import json
import re
from collections.abc import Collection
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, Row, bindparam, case, func, select

from ctsim.errors import RequestError
from ctsim.schema import Notice, Result
from ctsim_service.web.prefix import public
from ctsim_worker.kinds import CALIBRATIONS, DATASETS, KINDS, Kind
from ctsim_worker.problems import Problem, ProblemError
from ctsim_worker.store.jobs import folded
from ctsim_worker.store.tables import NO_PARENT, UNFINISHED, jobs, needs, tasks

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

_ID = re.compile(r"[0-9a-f]{32}")


class Progress(Result):
    """How far a job is: in replicates over a scenario's arms, or in a sweep's scenarios."""

    done: int
    """How much is done."""
    total: int
    """How much there is. With `precision` it can grow."""


class Provenance(Result):
    """What computed a job's results."""

    ctsim: str
    """The version of ctsim."""
    model_version: int
    """Rises whenever the same request would give other numbers."""


class Job(Result):
    """A job of any kind: a scenario, a sweep, a dataset and so on."""

    id: str
    """The job's id."""
    name: str | None
    """The request's label."""
    status: Status
    """The last three are final."""
    progress: Progress
    """How far it is."""
    created_at: datetime
    """When it was accepted."""
    started_at: datetime | None
    """When a worker took it up."""
    finished_at: datetime | None
    """When it ended."""
    request: dict[str, Any]
    """The request with every default filled in. Posted again, it gives the same numbers."""
    warnings: list[Notice]
    """Why a result could mislead."""
    error: Problem | None
    """Why it failed."""
    provenance: Provenance
    """What computed its results."""
    links: dict[str, str]
    """The paths of the job itself, its events and its results."""

    @property
    def has_ended(self) -> bool:
        return self.status not in UNFINISHED


class Page(Result):
    """Some jobs, newest first."""

    items: list[Job]
    """The jobs."""
    next: str | None
    """The `cursor` of the next page, or null if this is the last."""


# Counted when it is read, so that a finished batch writes to none of the jobs that share it.
_children = jobs.alias("children")
_replicates_done = select(func.coalesce(func.sum(needs.c.replicates), 0)).where(
    needs.c.job_id == jobs.c.id, needs.c.task_id == tasks.c.id, tasks.c.finished
)
_children_done = select(func.count()).where(
    _children.c.parent_id == jobs.c.id, _children.c.status == "succeeded"
)
_done = case(
    (jobs.c.status == "succeeded", jobs.c.total),
    else_=jobs.c.done + _replicates_done.scalar_subquery() + _children_done.scalar_subquery(),
).label("done_so_far")
_with_progress = select(jobs, _done)
# Built once: it is run twenty times a second while anybody waits.
_states = select(jobs.c.id, jobs.c.status, _done, jobs.c.total).where(
    jobs.c.id.in_(bindparam("ids", expanding=True))
)


def owned(
    connection: Connection, owner: str, kind: Kind, job_id: str, *, lock: bool = False
) -> Row[Any]:
    query = select(jobs).where(jobs.c.id == job_id, jobs.c.owner == owner, jobs.c.kind == kind.name)
    query = query.with_for_update() if lock else query
    row = connection.execute(query).first() if _ID.fullmatch(job_id) else None
    if row is None:
        raise not_found(kind)
    return row


def succeeded(
    connection: Connection, owner: str, kind: Kind, job_id: str, **lock: bool
) -> Row[Any]:
    row = owned(connection, owner, kind, job_id, **lock)
    if row.status == "succeeded":
        return row
    if row.status == "failed":
        advice = Problem.model_validate_json(row.error).detail
    elif row.status == "cancelled":
        advice = "Post it again."
    else:
        advice = f"It is not ready yet: wait for it with GET {_path(row)}?wait=60."
    raise ProblemError(409, f"The {kind.singular}'s status is `{row.status}`. {advice}")


def not_found(kind: Kind) -> ProblemError:
    listed = public(f"/v1/{kind.name}")
    return ProblemError(404, f"There is no {kind.singular} of that id. {listed} lists yours.")


def job_of(connection: Connection, owner: str, kind: Kind, job_id: str) -> Job:
    found = jobs_by_id(connection, [owned(connection, owner, kind, job_id).id])
    if not found:
        raise not_found(kind)
    return found[job_id]


def jobs_by_id(connection: Connection, job_ids: Collection[str]) -> dict[str, Job]:
    rows = connection.execute(_with_progress.where(jobs.c.id.in_(job_ids)))
    return {row.id: _job(row) for row in rows}


def states(connection: Connection, job_ids: Collection[str]) -> dict[str, tuple[str, int, int]]:
    """What changes in each job while it runs."""
    rows = connection.execute(_states, {"ids": list(job_ids)})
    return {job_id: tuple(state) for job_id, *state in rows}


def page(
    connection: Connection,
    owner: str,
    kind: Kind,
    *,
    limit: int,
    cursor: str | None,
    status: Status | None,
    part_of_name: str | None,
    parent: tuple[Kind, str] | None = None,
) -> Page:
    parent_id = owned(connection, owner, *parent).id if parent else NO_PARENT
    query = _with_progress.where(
        jobs.c.owner == owner, jobs.c.kind == kind.name, jobs.c.parent_id == parent_id
    )
    if status:
        query = query.where(jobs.c.status == status)
    if part_of_name:
        query = query.where(jobs.c.folded_name.contains(folded(part_of_name), autoescape=True))
    if cursor is not None:
        if not _ID.fullmatch(cursor):
            raise RequestError.at("/cursor", "Must be the `next` of the page before.")
        query = query.where(jobs.c.id < cursor)
    rows = connection.execute(query.order_by(jobs.c.id.desc()).limit(limit + 1)).all()
    more = len(rows) > limit
    return Page(items=[_job(row) for row in rows[:limit]], next=rows[-2].id if more else None)


def _path(row: Row[Any]) -> str:
    return public(f"/v1/{row.kind}/{row.id}")


def _job(row: Row[Any]) -> Job:
    kind, path, request = KINDS[row.kind], _path(row), json.loads(row.request)
    links = {"self": path} | {name: f"{path}/{name}" for name in (*kind.results, "events")}
    if kind is not DATASETS:
        links |= {name: f"{path}/{name}" for name in ("findings", "report")}
    if kind is CALIBRATIONS:
        links["saved"] = f"{path}/saved"
    if kind.has_scenarios:
        links["scenarios"] = public(f"/v1/scenarios?{kind.singular}={row.id}")
    return Job(
        id=row.id,
        name=request.get("name"),  # One on a calibration holds only what was given.
        status=row.status,
        progress=Progress(done=min(row.done_so_far, row.total), total=row.total),
        created_at=row.created_at,
        started_at=row.started_at,
        finished_at=row.finished_at,
        request=request,
        warnings=json.loads(row.warnings),
        error=row.error and json.loads(row.error),
        provenance=Provenance(ctsim=row.ctsim_version, model_version=row.model_version),
        links=links,
    )
