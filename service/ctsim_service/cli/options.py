"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ctsim.errors import CtsimError

AsJson = Annotated[bool, Option("--json", help="Print JSON in place of the tables.")]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="Write the report, the CSV files and a plot here.")
]
Elsewhere = Annotated[
    str | None,
    Option(metavar="URL", help="Send the work to a service. Its key is read from CTSIM_API_KEY."),
]
Cores = Annotated[int | None, Option(min=1, help="Cores to use.", show_default="all")]


def check_one_place(server: str | None, cores: int | None) -> None:
    if server and cores:
        raise CtsimError("--cores applies to work on this machine: leave it out with --server.")
