"""Accepting a job: validate, commit, and only then enqueue."""

import hashlib
import json
from dataclasses import dataclass
from typing import IO, Any

from sqlalchemy import Connection, func, insert, select

from ctsim.errors import RequestError
from ctsim.scenarios.common import ScenarioBase
from ctsim.studies.calibration.checking import check_built_on
from ctsim.studies.simulators import model_of
from ctsim.studies.sweeps import Sweep
from ctsim_service.backend import Backend
from ctsim_service.callback_urls import allowed_url
from ctsim_service.jobs import limits, views
from ctsim_service.jobs.named import Named
from ctsim_service.jobs.views import Job
from ctsim_worker.kinds import Kind
from ctsim_worker.logs import log
from ctsim_worker.problems import ProblemError
from ctsim_worker.settings import Limits
from ctsim_worker.store import blobs
from ctsim_worker.store import jobs as job_store
from ctsim_worker.store.leases import Piece
from ctsim_worker.store.tables import NO_PARENT, callbacks, jobs


@dataclass(frozen=True)
class Submission:
    kind: Kind
    owner: str
    given: Any
    idempotency_key: str | None
    callback: str | None
    upload: IO[bytes] | None = None


def submit(backend: Backend, submission: Submission) -> Job:
    database, settings, kind = backend.database, backend.settings, submission.kind
    request = limits.parse_under(settings, kind.request, submission.given)
    if submission.callback is not None:
        allowed_url(submission.callback, settings.webhook_hosts)
    identity = _identity(submission)
    if identity and (first := database.read(_first_of, submission, identity)):
        return first
    named = database.read(Named, submission.owner, request)
    limits.check_size(settings, request, named)
    if not isinstance(request, Sweep):  # Each of its points was built to be measured.
        check_built_on(request, named.load)
    is_scenario = isinstance(request, ScenarioBase) and not request.is_partial
    row = job_store.new_row(
        job_store.new_ids(1)[0],
        request,
        model_of(request).warnings(request) if is_scenario else [],
        kind=kind.name,
        owner=submission.owner,
        priority=int(kind.priority),
        total=kind.total(request),
        dataset_id=named.needed and named.needed[1],
        **identity,
    )

    def accept(connection: Connection) -> tuple[Job, list[Piece]]:
        # Again: of two requests at one moment, the second breaks the unique index, and is retried.
        if identity and (first := _first_of(connection, submission, identity)):
            return first, []
        if named.needed:  # Locked, so that it is not deleted before this job shows its need.
            views.succeeded(connection, submission.owner, *named.needed, lock=True)
        pieces = job_store.create(connection, [row])
        if submission.callback:
            connection.execute(insert(callbacks), {"job_id": row["id"], "url": submission.callback})
        if submission.upload:
            blobs.write_blob(connection, row["id"], blobs.UPLOAD, submission.upload)
        check_room(connection, submission.owner, settings, besides=1)
        return views.jobs_by_id(connection, [row["id"]])[row["id"]], pieces

    job, pieces = database.write(accept)
    backend.queue.send(pieces)
    log.info("Job accepted", extra={"fields": {"job_id": job.id, "owner": submission.owner}})
    return job


def check_room(connection: Connection, owner: str, limits: Limits, *, besides: int = 0) -> None:
    if connection.dialect.name == "postgresql":  # An owner's posts are counted one at a time.
        connection.execute(select(func.pg_advisory_xact_lock(func.hashtext(owner))))
    own = jobs.c.owner == owner, jobs.c.parent_id == NO_PARENT
    if job_store.unfinished_count(connection, *own) - besides >= limits.max_unfinished_jobs:
        raise ProblemError(
            429,
            f"You have {limits.max_unfinished_jobs:,} unfinished jobs, the limit "
            "`max_unfinished_jobs`. Wait for some, or cancel them.",
            {"Retry-After": "5"},
        )


def _identity(submission: Submission) -> dict[str, str]:
    """The columns by which a repeated request is known."""
    if submission.idempotency_key is None:
        return {}
    text = json.dumps([submission.kind.name, submission.given], sort_keys=True)
    fingerprint = hashlib.sha256(text.encode())
    fingerprint.update((submission.callback or "").encode())
    if submission.upload:
        submission.upload.seek(0)
        while chunk := submission.upload.read(1 << 20):
            fingerprint.update(chunk)
    key = hashlib.sha256(submission.idempotency_key.encode())
    return {"idempotency_key": key.hexdigest(), "fingerprint": fingerprint.hexdigest()}


def _first_of(
    connection: Connection, submission: Submission, identity: dict[str, str]
) -> Job | None:
    first = connection.execute(
        select(jobs.c.id, jobs.c.fingerprint).where(
            jobs.c.owner == submission.owner, jobs.c.idempotency_key == identity["idempotency_key"]
        )
    ).first()
    if first is None:
        return None
    if first.fingerprint != identity["fingerprint"]:
        detail = "This `Idempotency-Key` was used for another request. Take a new key."
        raise RequestError.at("/Idempotency-Key", detail)
    return views.jobs_by_id(connection, [first.id]).get(first.id)
