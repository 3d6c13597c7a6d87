"""A worker process: RQ's loop, a heartbeat and the reconciler, each on a thread."""

import gc
import os
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

from redis import RedisError
from rq import Queue, SimpleWorker
from rq.serializers import JSONSerializer
from rq.timeouts import TimerDeathPenalty

from ctsim.interface.warming import USUAL_STEPS, load_sampler
from ctsim_worker.logs import log
from ctsim_worker.performer import Performer
from ctsim_worker.queue import Message, WorkQueue, connect, piece_named
from ctsim_worker.running import presence
from ctsim_worker.running.chores import Chore, PutOffError, in_background
from ctsim_worker.running.reconciler import reconcile
from ctsim_worker.settings import Settings, SetupError
from ctsim_worker.store.database import Database

_GRACE_SECONDS = 3


class _Listener(SimpleWorker):
    """It does not fork, so compiled kernels and built towns last from one piece to the next."""

    death_penalty_class = TimerDeathPenalty
    max_connection_wait_time = 2.0

    def __init__(self, work_queue: WorkQueue, **options: Any) -> None:
        self._work_queue = work_queue
        names = [queue.name for queue in work_queue.in_turn()]
        super().__init__(names, serializer=JSONSerializer, **options)

    @property
    def _ordered_queues(self) -> list[Queue]:
        """RQ reads this each time that it asks for a message."""
        return self._work_queue.in_turn()

    @_ordered_queues.setter
    def _ordered_queues(self, _: list[Queue]) -> None:
        pass

    def subscribe(self) -> None:
        """No commands come through Redis: a cancellation is read from the database."""

    def _install_signal_handlers(self) -> None:
        """The main thread has them, and stays free to answer."""

    def _set_ip_address(self, connection: Any) -> None:
        """RQ would fetch the list of all Redis clients for it."""
        self.ip_address = "unknown"


def work(settings: Settings, name: str, stopping: threading.Event) -> NoReturn:
    """Work until `stopping` is set, and then end the process."""
    if not (settings.database_url and settings.redis_url):
        raise SetupError(
            "A worker needs CTSIM_DATABASE_URL and CTSIM_REDIS_URL. "
            "Without them, `ctsim serve` starts workers of its own."
        )
    database = Database(settings.database_url, patient=True, lease_seconds=settings.lease_seconds)
    redis_url = settings.redis_url
    queue = WorkQueue(redis_url)
    performer = Performer(name, settings, database, queue)
    started, cold_steps = threading.Event(), [*USUAL_STEPS]

    def heartbeat() -> None:
        if holding := performer.holding:
            holding.renew()

    def listen() -> None:
        database.read(lambda _: None)  # It takes no message while it could do nothing with one.
        if not started.is_set():
            log.info("Worker started", extra={"fields": {"worker": name, "pid": os.getpid()}})
            started.set()
        _listen(redis_url, queue, performer, stopping)

    def announce() -> None:
        trouble = database.waits_for() or next(filter(None, (c.fault for c in chores)), None)
        if started.is_set() or trouble:
            presence.announce(queue.redis, name, presence.State(trouble, len(cold_steps)))

    def warm_up() -> None:
        """While the first request is being typed. A machine's workers start at different ends."""
        try:
            with suppress(RedisError):
                if not queue.take_turn(f"warming:{presence.machine()}", 30):
                    cold_steps.reverse()
            while cold_steps:
                cold_steps[0]()
                cold_steps.pop(0)
            if not performer.holding:  # A job that is waiting may not need it.
                load_sampler()
                gc.collect()
            if not performer.holding:  # Else a job's data might never be collected.
                gc.freeze()  # Each full collection would walk numba, scipy and pydantic again.
            log.info("Worker warmed up", extra={"fields": {"worker": name}})
        finally:
            cold_steps.clear()

    def leave() -> None:
        performer.give_back()
        presence.withdraw(queue.redis, name)
        while performer.holding:  # Let it reach a checkpoint, and remove its temporary files.
            time.sleep(0.05)

    chores = [
        Chore("listening", listen, 1),
        Chore("heartbeat", heartbeat, min(1, settings.lease_seconds / 4)),
        Chore("reconciler", lambda: reconcile(database, queue), 0.5),
        Chore("fading", queue.fade_charges, 0.5),
    ]
    for chore in [*chores, Chore("presence", announce, 0.25)]:
        chore.start(stopping)
    in_background("warm-up", warm_up)
    stopping.wait()
    in_background("leaving", leave).join(_GRACE_SECONDS)
    log.info("Worker stopped", extra={"fields": {"worker": name}})
    os._exit(0)  # A kernel cannot be interrupted, and nothing that it holds is needed.


def _listen(url: str, queue: WorkQueue, performer: Performer, stopping: threading.Event) -> None:
    class PieceMessage(Message):
        def _execute(self) -> None:
            if not (piece := piece_named(self.id)):
                return
            if stopping.is_set():
                queue.send([piece], first=True)
                time.sleep(_GRACE_SECONDS)
                return
            began = time.monotonic()
            performer.perform(piece)
            with suppress(RedisError):
                queue.charge(piece.owner, time.monotonic() - began)

    # RQ waits for a message 15 s less than this, before it looks for new owners.
    listener = _Listener(queue, connection=connect(url), job_class=PieceMessage, worker_ttl=16)
    listener.work(logging_level="WARNING")
    raise PutOffError("RQ's loop ended, and is started again.")
