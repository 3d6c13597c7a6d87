"""Doubt about inputs: a range for each, by dotted path."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from ctsim.errors import FieldError, RequestError
from ctsim.scenarios.paths import number_type, overlap, pointer_of, with_values, within
from ctsim.schema import Identifier, Number, Request
from ctsim.schema.fields import TAG_PREFIX
from ctsim.schema.parsing import pointer_to

MOST_UNCERTAIN = 50


class LikelyRange(Request):
    """A range with a most likely value. It is drawn from as a PERT distribution."""

    low: Number
    """The lowest value that you think possible."""
    likely: Number | None = None
    """The most likely value. Null: all values of the range are equally likely."""
    high: Number
    """The highest value that you think possible."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low > self.high:
            raise RequestError.at("/high", "Must be at least `low`.")
        if self.likely is not None and not self.low <= self.likely <= self.high:
            raise RequestError.at("/likely", "Must be between `low` and `high`.")
        return self


def _in_order(pair: list[float]) -> list[float]:
    if pair[0] > pair[1]:
        raise ValueError("Give the lower end first.")
    return pair


def _form_of_range(value: Any) -> str:
    return TAG_PREFIX + ("object" if isinstance(value, Mapping | LikelyRange) else "pair")


def _form_of_ranges(value: Any) -> str:
    return TAG_PREFIX + ("word" if isinstance(value, str) else "ranges")


if TYPE_CHECKING:
    Range = list[float] | LikelyRange
    Uncertain = dict[str, Range] | Literal["typical"]
else:
    _Pair = Annotated[list[Number], Field(min_length=2, max_length=2), AfterValidator(_in_order)]
    Range = Annotated[
        Annotated[_Pair, Tag(TAG_PREFIX + "pair")]
        | Annotated[LikelyRange, Tag(TAG_PREFIX + "object")],
        Discriminator(_form_of_range),
    ]
    _Ranges = Annotated[dict[Identifier, Range], Field(max_length=MOST_UNCERTAIN)]
    Uncertain = Annotated[
        Annotated[_Ranges, Tag(TAG_PREFIX + "ranges")]
        | Annotated[Literal["typical"], Tag(TAG_PREFIX + "word")],
        Discriminator(_form_of_ranges),
    ]


class Doubt(NamedTuple):
    """One uncertain input, checked against its scenario."""

    low: float
    likely: float | None
    high: float
    whole: bool

    @property
    def centre(self) -> float:
        middle = (self.low + self.high) / 2 if self.likely is None else self.likely
        return round(middle) if self.whole else middle


def doubts_of(
    certain: Request, ranges: Mapping[str, Range], fixed: Mapping[str, str]
) -> dict[str, Doubt]:
    """`fixed` has the paths that cannot be uncertain, each with the reason."""
    doubts = {}
    for path, given in ranges.items():
        pointer = pointer_to(["uncertain", path])
        for barred, reason in fixed.items():
            if within(path, barred):
                raise RequestError.at(pointer, f"This cannot be uncertain: {reason}.")
        low, likely, high = (
            (given[0], None, given[1])
            if isinstance(given, list)
            else (given.low, given.likely, given.high)
        )
        doubts[path] = Doubt(low, likely, high, number_type(certain, path, pointer) is int)
    return doubts


def at_ends(certain: Any, doubts: Mapping[str, Doubt]) -> list[Any]:
    """The scenario with every input at its lowest, and with every one at its highest."""
    try:
        return [
            with_values(certain, {path: getattr(doubt, end) for path, doubt in doubts.items()})
            for end in ("low", "high")
        ]
    except RequestError as error:
        raise RequestError(_at_its_range(fault, doubts) for fault in error.errors) from None


def _at_its_range(fault: FieldError, doubts: Mapping[str, Doubt]) -> FieldError:
    causes = [path for path in doubts if overlap(pointer_of(path), fault.pointer)]
    if causes:
        return FieldError(pointer_to(["uncertain", causes[0]]), f"At one end: {fault.detail}")
    return FieldError("/uncertain", f"At one end of the ranges, {fault}")
