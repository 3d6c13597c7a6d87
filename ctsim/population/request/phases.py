"""Changes to the measures from a given day."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import Field, JsonValue

from ctsim.errors import FieldError, RequestError
from ctsim.population.request.measures import Measures
from ctsim.scenarios.dates import Date, Day
from ctsim.scenarios.paths import overlap, pointer_of, with_values
from ctsim.schema import Identifier, Request
from ctsim.schema.base import suggestion
from ctsim.schema.parsing import pointer_to

# The measures in force from each day on which they change, in order, from day 0.
Timeline = dict[int, Measures]


class Phase(Request):
    """A change to the measures. It holds until a later phase changes the same field."""

    alternatives = ("from_day", "from_date")

    from_day: Day | None = None
    """The first day of the new measures."""
    from_date: Date | None = None
    """Their first date, in place of `from_day`. It needs the scenario's `start_date`."""
    set: dict[Identifier, JsonValue] = Field(max_length=100)
    """New values by dotted path, as in `{"app.adoption": 0.6, "contacts.scale.school": 0}`, for
    fields of `testing`, `isolation`, `app`, `manual_tracing` and `contacts`. The path of a whole
    group replaces all of it: `{"manual_tracing": null}` stops manual tracing."""


def timeline_of(first: Measures, phases: Sequence[Phase], days: Sequence[int]) -> Timeline:
    """`days` has the day on which each phase begins."""
    timeline, measures = {0: first}, first
    for index in sorted(range(len(phases)), key=days.__getitem__):
        try:
            timeline[days[index]] = measures = _applied(measures, phases[index].set)
        except RequestError as error:
            raise error.under(f"/phases/{index}/set") from None
    return timeline


def phases_of(timeline: Timeline) -> list[Phase]:
    """The fewest phases that lead through a timeline, in one fixed form."""
    phases, before = [], timeline[0]
    for day, measures in timeline.items():
        if changed := {name for name, group in measures if group != getattr(before, name)}:
            phases.append(Phase(from_day=day, set=measures.model_dump(include=changed)))
        before = measures
    return phases


def _applied(measures: Measures, values: Mapping[str, Any]) -> Measures:
    for path, value in values.items():
        group = path.partition(".")[0]
        if group not in Measures.model_fields:
            detail = f"`phases` cannot change `{group[:100]}`. "
            raise RequestError.at(
                pointer_to([path]), detail + suggestion(group, Measures.model_fields)
            )
        # A bad value is refused even where a longer path would overwrite it.
        if any(other.startswith(f"{path}.") for other in values):
            _applied(measures, {path: value})
    try:
        return with_values(measures, values)
    except RequestError as error:
        raise RequestError(_at_its_path(fault, values) for fault in error.errors) from None


def _at_its_path(fault: FieldError, values: Mapping[str, Any]) -> FieldError:
    """The error of a field, moved to the key of `set` that caused it."""
    if not fault.pointer:
        return fault
    for path in sorted(values, key=len, reverse=True):
        own = pointer_of(path)
        if overlap(fault.pointer, own):
            pointer = pointer_to([path]) + fault.pointer[len(own) :]
            return FieldError(pointer, f"As `{path[:100]}` in `phases`: {fault.detail}")
    return FieldError("", str(fault))
