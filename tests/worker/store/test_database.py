"""No wait on the database is endless, and a write that may have been lost can be made again."""

import socket
import threading
import time
from contextlib import ExitStack, closing, suppress

import psutil
import pytest
from sqlalchemy import text

from ctsim_worker.performer import Performer
from ctsim_worker.queue import WorkQueue
from ctsim_worker.settings import Settings
from ctsim_worker.store import leases
from ctsim_worker.store.causes import Cause, DatabaseAwayError
from ctsim_worker.store.database import Database
from ctsim_worker.store.schema import migrate
from tests.each_kind import requests_on, results_of
from tests.samples import TOWN, files_of_each_kind
from tests.stack import postgres_only

TOUCH = "UPDATE alembic_version SET version_num = version_num"


class Repeating(Database):
    """As if the connection were lost at every COMMIT, after it took."""

    def write(self, *args, **kwargs):
        super().write(*args, **kwargs)
        return super().write(*args, **kwargs)


def work_until_done(stack, database):
    performer = Performer("here", Settings(), database, WorkQueue(stack.queue_url()))
    while due := [piece for name in ("tasks", "jobs") for piece in database.read(leases.due, name)]:
        for piece in due:
            performer.perform(piece)


def test_every_write_of_a_worker_may_be_made_twice(new_stack, undisturbed):
    stack = new_stack(workers=0).start()
    client, database = stack.client, Repeating(stack.database_url)
    datasets = {
        kind: client.post("/v1/datasets", params={"kind": kind}, content=content).json()
        for kind, content in files_of_each_kind().items()
    }
    work_until_done(stack, database)
    jobs = {k: client.post(f"/v1/{k}", json=r).json() for k, r in requests_on(datasets).items()}
    work_until_done(stack, database)
    for kind, job in (jobs | {"datasets": datasets["proximity"]}).items():
        assert results_of(client, client.get(job["links"]["self"]).json()) == undisturbed[kind]


def test_batches_fall_due_with_every_arm_s_first_replicates_first(new_stack):
    stack = new_stack(workers=0).start()
    stack.client.post("/v1/scenarios", json=TOWN | {"replicates": 1000}).raise_for_status()
    database = stack.database
    performer = Performer("here", Settings(), database, WorkQueue(stack.queue_url()))
    for name in ("jobs", "tasks", "jobs"):  # The plan, its fit, and the plan again.
        performer.perform(*database.read(leases.due, name))
    start_of = dict(stack.query("SELECT id, start FROM tasks"))
    starts = [start_of[piece.id] for piece in database.read(leases.due, "tasks")]
    assert starts[:4] == [0, 0, 0, 4]
    assert starts == sorted(starts)


class CutAtCommit(threading.Thread):
    """A way to PostgreSQL that breaks once: as it answers the COMMIT of new jobs."""

    def __init__(self, port):
        super().__init__(daemon=True)
        self.listener, self._port, self.cuts = socket.create_server(("127.0.0.1", 0)), port, 0

    def run(self):
        with suppress(OSError):
            while True:
                ends = (
                    self.listener.accept()[0],
                    socket.create_connection(("127.0.0.1", self._port)),
                )
                asked = bytearray()
                for way in ((*ends, asked, True), (*reversed(ends), asked, False)):
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, target, asked, is_asking):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if is_asking:
                    asked += data
                elif b"INSERT INTO jobs" in asked and b"COMMIT" in data and not self.cuts:
                    self.cuts += 1
                    break
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)


@postgres_only
def test_a_connection_lost_at_commit_fails_no_sweep(new_stack, postgres):
    stack, way = new_stack(workers=0).start(), CutAtCommit(postgres.port)
    sweep = stack.client.post(
        "/v1/sweeps", json={"scenario": TOWN, "vary": {"seed": [1, 2]}}
    ).json()
    with closing(way.listener):
        way.start()
        url = stack.database_url.replace(str(postgres.port), str(way.listener.getsockname()[1]))
        work_until_done(stack, Database(url, patient=True))
    assert way.cuts == 1
    assert len(stack.result(sweep, "results")["rows"]) == 2
    assert len(stack.client.get(sweep["links"]["scenarios"]).json()["items"]) == 2


@pytest.fixture
def database(postgres):
    migrate(Database(url := postgres.new_database()))
    return Database(url, lease_seconds=3)


@postgres_only
def test_a_process_that_froze_halfway_through_sending_loses_its_locks(database):
    with suppress(Exception), ExitStack() as frozen:
        connection = frozen.enter_context(database.engine.connect()).connection.driver_connection
        frozen.enter_context(connection.pipeline())
        connection.execute(f"{TOUCH} RETURNING 1").fetchone()
        causes = []
        for _ in range(2):
            try:
                database.write(lambda to: to.execute(text(TOUCH)))
                causes.append(None)
            except DatabaseAwayError as error:
                causes.append(error.cause)
    assert causes == [Cause.LOCKED, None]


@postgres_only
def test_a_frozen_server_is_not_waited_for(database):
    server = psutil.Process(database.read(lambda to: to.scalar(text("SELECT pg_backend_pid()"))))
    server.suspend()
    try:
        started = time.monotonic()
        assert database.read(lambda to: to.scalar(text("SELECT pg_backend_pid()"))) != server.pid
        assert time.monotonic() - started > 4, "it was the frozen connection that was tried first"
    finally:
        server.resume()
