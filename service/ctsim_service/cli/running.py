"""`ctsim run`: one request, here or on a server."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ctsim.errors import CtsimError
from ctsim_service.cli.options import AsJson, Cores, Elsewhere, Out, check_one_place


class Formula(StrEnum):
    TRACING = "tracing"
    GROWTH = "growth"
    GROWTH_MAP = "growth-map"


def run(
    file: Annotated[
        str,
        Argument(help="A request in a JSON or YAML file, or a preset's name. - reads stdin."),
    ],
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="Override a field: app.adoption=0.6."),
    ] = None,
    reading: Annotated[
        list[str] | None,
        Option(
            "--read", metavar="OPTION=VALUE", help="How to read `dataset`: seconds_per_tick=20."
        ),
    ] = None,
    formula: Annotated[
        Formula | None, Option(help="The request is for this efficacy formula.")
    ] = None,
    sensitivity: Annotated[
        str | None,
        Option(metavar="METRIC", help="Show which uncertain input matters most to this figure."),
    ] = None,
    against: Annotated[
        str | None,
        Option(metavar="ARM", help="For an effect in --sensitivity: without_app or no_measures."),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
    server: Elsewhere = None,
    cores: Cores = None,
) -> None:
    """Run a request, here or on a service, and print a table. `dataset` may be a file's path."""
    from ctsim.interface.answers import doubt_about
    from ctsim_service.cli import display, output, request_files
    from ctsim_service.cli.order import Order, run_here
    from ctsim_service.cli.remote import run_on_server
    from ctsim_service.cli.showing import show

    check_one_place(server, cores)
    route, request = request_files.asked(file, formula, settings or [])
    options = dict(map(request_files.split_setting, reading or []))
    order = Order(route, request, Path(file).parent, options)
    if (sensitivity or against) and route != "scenarios":
        raise CtsimError("--sensitivity and --against apply to a scenario.")
    if out:
        output.prepare(out)
    with display.progress_bar() as progress:
        if server:
            answer = run_on_server(order, server, progress)
        else:
            answer = run_here(order, cores, progress)
    display.print_warnings(getattr(answer, "warnings", []))
    doubt = None
    try:
        if sensitivity or against:
            doubt = doubt_about(answer, sensitivity, against)
    finally:  # A mistyped metric does not lose the run.
        show(route, answer, doubt, as_json=as_json, out=out)
