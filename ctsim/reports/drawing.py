"""What all plots share. matplotlib is slow to import, so it waits for the first of them."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ctsim.arrays import Array
from ctsim.reports.words.figures import Ranged, exact
from ctsim.scenarios.catalogue import SHARE
from ctsim.schema import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which the colour-blind can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
BLUE, ORANGE = COLOURS[:2]
GREY = "#777777"

# Lines differ in more than colour, for a page printed in grey.
_DASHES = ["-", "--", "-.", ":"]
_MOST_IN_LEGEND = 14
_WIDTH_INCHES = 8.5
_LEGEND_ROW_INCHES = 0.2

# matplotlib's fonts and settings are shared by all threads.
LOCK = threading.RLock()


def panels(columns: int = 1, rows: int = 1, height: float = 3.4) -> tuple["Figure", list["Axes"]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(_WIDTH_INCHES, height * rows), layout="constrained")
    # Lets a notebook show the figure without pyplot and its global state.
    figure._repr_png_ = lambda: _saved(figure, "png")  # type: ignore[attr-defined]
    made = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in made:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e4e4e4")
        axes.set_axisbelow(True)
        axes.set_prop_cycle(color=COLOURS * len(_DASHES), linestyle=_DASHES * len(COLOURS))
    return figure, made


def as_svg(figure: "Figure") -> bytes:
    """Its text stays text, in the reader's fonts, and the same figure gives the same bytes."""
    from matplotlib import rc_context

    with (
        LOCK,
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "ctsim"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        return _saved(figure, "svg", metadata={"Date": None, "Creator": None})


def text(words: str, width: int = 80, lines: int = 3) -> str:
    """Wrapped, and never read as a formula or as a label to hide."""
    wrapped = textwrap.fill(words, width, max_lines=lines, placeholder=" …").replace("$", r"\$")
    return f" {wrapped}" if wrapped.startswith("_") else wrapped


def title(axes: "Axes", words: str) -> None:
    columns = axes.get_gridspec().ncols  # type: ignore[union-attr]
    axes.set_title(text(words, 95 // columns), loc="left", fontsize=11)


def legend(figure: "Figure", heading: str | None = None) -> None:
    """Of the first panel, under the figure."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if 0 < len(labels) <= _MOST_IN_LEGEND:
        columns = max(
            112 // (8 + max(len(line) for each in labels for line in each.split("\n"))), 1
        )
        heading = heading and text(heading)
        rows = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)
        figure.set_figheight(figure.get_figheight() + _LEGEND_ROW_INCHES * (rows - 1))
        figure.legend(
            handles, labels, loc="outside lower center", ncols=columns, title=heading, frameon=False
        )


def in_unit(axis: Any, unit: str = "") -> None:
    """Per cent for a share, and otherwise numbers in full."""
    axis.set_major_formatter(lambda value, _: exact(value, SHARE if unit == SHARE else ""))


def calendar(axes: "Axes", dates: Sequence[str]) -> Array:
    """Makes the horizontal axis one of dates, and gives their places."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    locator = AutoDateLocator(minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    labels = ConciseDateFormatter(locator)
    # Ticks that are days name their month too, and leave only the year to the corner.
    labels.formats[2] = labels.zero_formats[2] = "%d %b"
    labels.offset_formats[2] = "%Y"
    axes.xaxis.set_major_formatter(labels)
    return np.array(dates, "datetime64[D]")


def line(
    axes: "Axes", places: Any, values: Any, ends: Sequence[Any] = (), label: str = "", **style: Any
) -> None:
    """With a band between its `ends`, if they are given."""
    (drawn,) = axes.plot(places, np.array(values, float), label=text(label, 52, 2), **style)
    if len(ends):
        low, high = np.array(ends, float)
        axes.fill_between(places, low, high, color=drawn.get_color(), alpha=0.15, lw=0)


def estimates(
    axes: "Axes",
    places: Any,
    given: Iterable[Document],
    label: str = "",
    *,
    spread: bool = False,
    joined: bool = True,
) -> None:
    """Places that have no order are not joined by a line."""
    values, *ends = np.array([Ranged.of(each, spread=spread) for each in given], float).T
    if joined:
        line(axes, places, values, ends, label, marker=".")
    else:
        (dots,) = axes.plot(places, values, label=text(label, 52, 2), marker="o", lw=0)
        axes.vlines(places, ends[0], ends[1], color=dots.get_color(), linestyles="solid")


def bars(axes: "Axes", labels: Sequence[str], sizes: Sequence[Ranged], colours: Any = BLUE) -> None:
    """One under another, each with its range."""
    values, lows, highs = np.array(sizes, float).T
    places = np.arange(len(labels))
    axes.barh(places, values, 0.6, color=colours)
    axes.hlines(places, lows, highs, color="black", linestyles="solid", lw=1.2)
    axes.set_yticks(places, [text(label, 38, 2) for label in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)
    axes.grid(axis="x", color="#e4e4e4")


def _saved(figure: "Figure", kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, **options)
    return file.getvalue()
