"""Performs one piece: claims it, does the work, stores the outcome, and hands on what follows."""

import json
import time
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, Row, select

from ctsim.cores import core_count, lending
from ctsim.errors import CtsimError
from ctsim.schema import Notice, parse
from ctsim.studies.work import Work
from ctsim_worker.holding import Holding
from ctsim_worker.kinds import DATASETS, KINDS
from ctsim_worker.logs import about, log
from ctsim_worker.problems import (
    NO_TEMPORARY_ROOM,
    Problem,
    ProblemError,
    is_out_of_room,
    problem_of,
)
from ctsim_worker.queue import WorkQueue
from ctsim_worker.runner import Waiting
from ctsim_worker.settings import Settings
from ctsim_worker.store import jobs as job_store
from ctsim_worker.store import leases, tasks
from ctsim_worker.store.database import Database
from ctsim_worker.store.keys import is_of_this_source
from ctsim_worker.store.leases import LeaseLostError, Piece
from ctsim_worker.store.tables import NO_PARENT, jobs

_MOST_ATTEMPTS = 3


class Performer:
    def __init__(self, name: str, settings: Settings, database: Database, queue: WorkQueue) -> None:
        self.name = name
        self.holding: Holding | None = None
        self._settings, self._database, self._queue = settings, database, queue

    def perform(self, piece: Piece) -> None:
        row = self._database.write(self._claim, piece)
        if row is None:
            return
        self.holding = Holding(piece, row, self.name, self._database, self._settings)
        subject = "job_id" if piece.table == "jobs" else "task_id"
        try:
            with about(worker=self.name, **{subject: piece.id}), suppress(LeaseLostError):
                self._attempt(self.holding)
        finally:
            self.holding = None
        self._hand_on(piece, row)

    def give_back(self) -> None:
        """Before a deliberate exit: another worker takes over at once, and no try is counted."""
        if holding := self.holding:
            holding.lost.set()
            with suppress(LeaseLostError):
                self._database.write(leases.release, holding.piece, self.name)
                self._queue.send([holding.piece], first=True)

    def _claim(self, connection: Connection, piece: Piece) -> Row[Any] | None:
        row = leases.claim(connection, piece, self.name, self._settings.lease_seconds)
        if row is not None and piece.table == "jobs" and row.status == "queued":
            job_store.mark_running(connection, piece.id)
        return row

    def _attempt(self, holding: Holding) -> None:
        try:
            if holding.row.attempts > _MOST_ATTEMPTS:
                raise ProblemError(
                    500,
                    f"A worker died on each of {_MOST_ATTEMPTS} tries at one piece of this job. "
                    "The usual cause is too little memory: ask for less, or give the workers more.",
                )
            (self._advance_job if holding.piece.table == "jobs" else self._run_task)(holding)
        except LeaseLostError:
            raise
        except (CtsimError, ProblemError) as error:
            self._fail(holding.piece, problem_of(error))
        except BaseException as error:  # A panic in polars is no `Exception`.
            log.exception("Work failed unexpectedly")
            self._fail(holding.piece, _unexpected(error, holding.piece))

    def _advance_job(self, holding: Holding) -> None:
        job, kind = holding.row, KINDS[holding.row.kind]
        try:
            finished = kind.plan(parse(kind.request, json.loads(job.request)), holding)
        except Waiting as waiting:
            # Sent before the release: if this job was just cancelled, another may need them.
            self._queue.send(waiting.pieces, first=waiting.first)
            self._database.write(leases.release, holding.piece, self.name)
            return
        warnings = [*self._database.read(_dataset_warnings, job), *finished.warnings]
        self._database.write(job_store.succeed, holding.piece, self.name, finished.blobs, warnings)
        seconds = round(time.time() - job.created_at, 3)
        log.info("Job succeeded", extra={"fields": {"kind": job.kind, "seconds": seconds}})

    def _run_task(self, holding: Holding) -> None:
        task = holding.row
        # One without inputs was removed and asked for at the same moment.
        if not is_of_this_source(task.id) or task.inputs is None:
            self._database.write(tasks.discard, task.id)
            return
        # Only a fit uses more than one. The job's other work waits for it, so they are often idle.
        with lending(core_count()):
            output = Work.from_text(task.inputs).run(holding.load_dataset, holding.checkpoint)
        stored = {"finished": True, "output": output, "inputs": None}
        self._database.write(leases.release, holding.piece, self.name, **stored)

    def _fail(self, piece: Piece, problem: Problem) -> None:
        def fail(connection: Connection) -> tuple[list[str], list[str]]:
            leases.while_held(connection, piece, self.name)
            failing = [piece.id]
            if piece.table == "tasks":
                failing = list(connection.scalars(tasks.jobs_needing(piece.id)))
            parents = job_store.stop(connection, jobs.c.id.in_(failing), problem)
            if piece.table == "tasks":
                tasks.discard(connection, piece.id)
            return failing, parents

        failed, parents = self._database.write(fail)
        for job_id in failed:
            # The reason stays out of the log: it can quote a line of an uploaded file.
            log.warning(
                "Job failed", extra={"fields": {"job_id": job_id, "status": problem.status}}
            )
        self._send_due(jobs.c.id.in_(parents))

    def _hand_on(self, piece: Piece, row: Row[Any]) -> None:
        # After the commit: of two pieces that end at once, at least one then sees both ended.
        if piece.table == "tasks":
            self._send_due(jobs.c.id.in_(tasks.jobs_needing(piece.id)))
            return
        self._send_due(jobs.c.id.in_([piece.id, row.parent_id]))
        if row.kind == DATASETS.name:
            self._database.scrub()

    def _send_due(self, which: Any) -> None:
        self._queue.send(self._database.read(leases.due, "jobs", which), first=True)


def _dataset_warnings(connection: Connection, job: Row[Any]) -> list[Notice]:
    """What was doubtful in a file is doubtful in whatever is computed from it."""
    if job.dataset_id is None or job.parent_id != NO_PARENT:
        return []
    # A calibration's own are repeated by the plan, in the library too.
    dataset = jobs.c.id == job.dataset_id, jobs.c.kind == DATASETS.name
    stored = connection.scalar(select(jobs.c.warnings).where(*dataset))
    return [Notice(**notice) for notice in json.loads(stored or "[]")]


def _unexpected(error: BaseException, piece: Piece) -> Problem:
    if is_out_of_room(error):
        return ProblemError(503, f"On a worker: {NO_TEMPORARY_ROOM} Then post it again.").problem
    if isinstance(error, MemoryError):
        detail = "A worker ran out of memory. Ask for less, or give the workers more."
    else:
        detail = (
            f"A fault in ctsim itself ({type(error).__name__}). "
            f"The worker's log has the traceback, under the id {piece.id}."
        )
    return ProblemError(500, detail).problem
