"""The commands that ask a service: `run --server`, `jobs`, `get` and `cancel`."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ctsim.errors import CtsimError
from ctsim.progress import Progress
from ctsim_service.cli.options import AsJson, Out

if TYPE_CHECKING:
    from ctsim_service.cli.order import Order

_HERE = "http://127.0.0.1:8000"

Server = Annotated[
    str,
    Option(metavar="URL", envvar="CTSIM_SERVER", help="Its key is read from CTSIM_API_KEY."),
]
JobId = Annotated[str, Argument(metavar="ID", help="A job of any kind, as `ctsim jobs` lists it.")]


def run_on_server(order: "Order", url: str, progress: Progress) -> Any:
    from ctsim.client.service import connect, kind_of_file
    from ctsim.interface.files import with_dataset

    with connect(url) as service:
        request: Any = order.request
        if order.file:
            options = {"kind": kind_of_file(str(order.file), order.need, **order.reading)}
            dataset = service.read_dataset(order.file, progress=progress, **options | order.reading)
            print(f"The file is on the server as the dataset {dataset.id}.", file=sys.stderr)
            request = with_dataset(request, dataset.id)
        return service.run(order.route, request, progress=progress)


def jobs(
    kind: Annotated[str | None, Option(help="Only these, such as `sweeps`.")] = None,
    status: Annotated[str | None, Option(help="Only these, such as `running`.")] = None,
    name: Annotated[str | None, Option(help="Only those whose name holds this text.")] = None,
    limit: Annotated[int, Option(min=1, help="The most to list.")] = 20,
    as_json: AsJson = False,
    server: Server = _HERE,
) -> None:
    """List your jobs on a service, newest first."""
    from ctsim.client.service import connect
    from ctsim_service.cli.display import print_table

    found = connect(server).jobs(kind, status=status, q=name, limit=limit)
    if as_json:
        print(json.dumps(found, indent=2))
    elif found:
        print_table(["Id", "Kind", "Status", "Posted (UTC)", "Name"], map(_row, found))
    else:
        print("You have no such jobs there.")


def get(
    job_id: JobId,
    wait: Annotated[bool, Option(help="Wait for its end, or print how far it is.")] = True,
    as_json: AsJson = False,
    out: Out = None,
    server: Server = _HERE,
) -> None:
    """Print the answer of a job on a service, as `ctsim run` would. Ctrl-C leaves it running."""
    from ctsim.client.service import connect
    from ctsim_service.cli import display, output
    from ctsim_service.cli.showing import show

    service = connect(server)
    job = service.job(job_id)
    if not wait and job["finished_at"] is None:
        print(json.dumps(job, indent=2) if as_json else f"The job is {_status(job)}.")
        return
    if out and job["kind"] == "datasets":
        raise CtsimError("A dataset has no files to write: leave --out out.")
    if out:
        output.prepare(out)
    with display.progress_bar() as progress:
        answer = service.answer(job_id, progress=progress)
    display.print_warnings(answer.warnings)
    show(job["kind"], getattr(answer, "profile", answer), None, as_json=as_json, out=out)


def cancel(job_id: JobId, server: Server = _HERE) -> None:
    """Stop a job on a service. One that has ended stays as it is."""
    from ctsim.client.service import connect

    status = connect(server).cancel(job_id)["status"]
    print("The job is cancelled." if status == "cancelled" else f"The job had already {status}.")


def _row(job: dict[str, Any]) -> list[str]:
    posted = job["created_at"][:16].replace("T", " ")
    return [job["id"], job["kind"], _status(job), posted, job["name"] or ""]


def _status(job: dict[str, Any]) -> str:
    done, total = job["progress"]["done"], job["progress"]["total"]
    return f"running, {done:,} of {total:,}" if job["status"] == "running" else job["status"]
