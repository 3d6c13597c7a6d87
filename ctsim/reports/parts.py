"""What a report and the command lay out."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # How many columns at the left name the row. The others hold figures.
    labels: int = 1
    # Whether its cells name fields between backticks, as warnings do.
    has_code: bool = False


class Chart(NamedTuple):
    figure: "Figure"
    # Says what it shows, also to a reader who cannot see it.
    caption: str


class Section(NamedTuple):
    """A part of a report's pages for the epidemiologist."""

    title: str
    parts: Sequence[str | Chart | Table]
