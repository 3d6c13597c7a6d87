"""The FastAPI application, put together."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry, Histogram

from ctsim.version import VERSION
from ctsim_service.backend import Backend
from ctsim_service.housekeeping import chores_of
from ctsim_service.jobs.watcher import Watcher
from ctsim_service.metrics import WorkCollector
from ctsim_service.routes import catalogue, checking, formulas, health, known, webhooks
from ctsim_service.routes.jobs import add_job_routes
from ctsim_service.routes.posting import add_post_route
from ctsim_service.routes.reports import add_report_routes
from ctsim_service.routes.results import add_result_route, add_saved_route
from ctsim_service.web import openapi
from ctsim_service.web.access import authenticate
from ctsim_service.web.envelope import Envelope
from ctsim_service.web.errors import documented, handle_errors
from ctsim_service.web.lingering import Lingering
from ctsim_worker.kinds import CALIBRATIONS, KINDS, Kind

_DASHBOARD = Path(__file__).parent / "dashboard"
_DESCRIPTION = """\
What testing, isolation and a contact-tracing app would do to an epidemic, and at what cost.

Post `{}` to `/v1/scenarios`, follow the `Location` with `?wait=60`, and read `/efficacy`.
Shares run from 0 to 1. An estimate has a 95% confidence interval, and what is undefined is null.
"""


def create_app(backend: Backend) -> FastAPI:
    app = FastAPIOffline(
        title="ctsim",
        version=VERSION,
        description=_DESCRIPTION,
        redoc_url=None,
        swagger_ui_parameters={
            "validatorUrl": None,
            "defaultModelsExpandDepth": 0,
            "showExtensions": True,
        },
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.backend = backend
    app.state.watcher = Watcher(backend.database)
    app.state.chores = chores_of(backend)
    app.state.metrics = CollectorRegistry()
    app.state.metrics.register(WorkCollector(backend, app.state.chores))
    timings = Histogram(
        "ctsim_request_duration_seconds",
        "The time to answer, in this process.",
        ["route", "status"],
        registry=app.state.metrics,
    )
    app.add_middleware(Envelope, settings=backend.settings, timings=timings)
    app.add_middleware(Lingering)
    handle_errors(app)

    for router in (
        *map(_router_of, KINDS.values()),
        checking.router,
        formulas.router,
        catalogue.router,
        known.router,
        webhooks.router,
    ):
        app.include_router(
            router, dependencies=[Depends(authenticate)], responses=documented(401, 403)
        )
    app.include_router(health.router)
    app.mount("/dashboard", StaticFiles(directory=_DASHBOARD))
    app.add_route("/", lambda _: FileResponse(_DASHBOARD / "index.html"), include_in_schema=False)
    app.openapi = cache(lambda: openapi.document(app))  # type: ignore[method-assign]
    return app


def _router_of(kind: Kind) -> APIRouter:
    router = APIRouter(tags=[kind.name], responses=documented(503))
    add_post_route(router, kind)
    add_job_routes(router, kind)
    for name in kind.results:
        add_result_route(router, kind, name)
    if kind is CALIBRATIONS:
        add_saved_route(router)
    add_report_routes(router, kind)
    return router
