"""Runs the service until it is told to stop."""

import socket
import sys
import threading

import uvicorn

from ctsim.cores import core_count
from ctsim_service import readiness, reserve
from ctsim_service.app import create_app
from ctsim_service.backend import Backend
from ctsim_service.running import queue_server
from ctsim_service.running.folders import private_folder, sqlite_url
from ctsim_service.running.supervisor import Child, Queue, Worker, supervised
from ctsim_service.settings import ServiceSettings
from ctsim_service.web.access import is_loopback
from ctsim_worker.logs import log
from ctsim_worker.settings import SetupError
from ctsim_worker.store import leases
from ctsim_worker.store.causes import Cause, DatabaseAwayError
from ctsim_worker.store.schema import migrate


class _Server(uvicorn.Server):
    def __init__(self, backend: Backend, stopping: threading.Event) -> None:
        app = create_app(backend)
        config = uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=2)
        super().__init__(config)
        self._watcher, self._stopping = app.state.watcher, stopping
        for chore in app.state.chores:
            chore.start(stopping)

    async def on_tick(self, counter: int) -> bool:
        """A signal that came before uvicorn listened for them counts too."""
        return await super().on_tick(counter) or self._stopping.is_set()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._stopping.set()
        self._watcher.close()
        await super().shutdown(sockets)


def serve(settings: ServiceSettings, stopping: threading.Event) -> None:
    owns_database, owns_queue = settings.database_url is None, settings.redis_url is None
    workers = settings.workers if settings.workers is not None else core_count() * owns_queue
    with _listen(settings) as listener:
        database_url = settings.database_url or sqlite_url(settings.data_dir)
        with private_folder(settings.data_dir if owns_database else None) as folder:
            urls = {
                "database_url": database_url,
                "redis_url": settings.redis_url or queue_server.url_in(folder),
            }
            backend = Backend(settings.model_copy(update=urls))
            if owns_database:
                _prepare_database(backend)
            children: list[Child] = [Queue(folder)] if owns_queue else []
            children += [Worker(backend, folder) for _ in range(workers)]
            with supervised(children, stopping.is_set):
                server = _Server(backend, stopping)
                _announce(listener, workers, settings.root_path)
                server.run([listener])
            backend.database.engine.dispose()
    log.info("Stopped")


def _listen(settings: ServiceSettings) -> socket.socket:
    host, port = settings.host, settings.port
    if not (settings.api_keys or settings.no_auth or is_loopback(host)):
        raise SetupError(
            f"With no keys, ctsim listens on loopback only. To listen on {host!r}, set "
            "CTSIM_API_KEYS=name:secret, or pass --no-auth if all who reach it may use it."
        )
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0]
        raise SetupError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another --port or --host."
        ) from None
    # Connections inherit this. asyncio leaves it off here, which delays each answer by 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _prepare_database(backend: Backend) -> None:
    database = backend.database
    if readiness.database_fault(database) is Cause.FULL:
        reserve.give_up(database)
    migrate(database)
    try:
        database.write(leases.expire)  # We hold the folder, so whoever held work is gone.
    except DatabaseAwayError as error:
        raise SetupError(str(error)) from None


def _announce(listener: socket.socket, workers: int, root_path: str) -> None:
    host, port, *_ = listener.getsockname()
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    url += root_path
    log.info("Listening on %s", url, extra={"fields": {"url": url, "workers": workers}})
    if sys.stdout.isatty():
        print(f"\n  Dashboard      {url}\n  API reference  {url}/docs\n  Ctrl-C stops it.\n")
        print("  At a machine's first start, jobs wait a minute while the simulators compile.\n")
