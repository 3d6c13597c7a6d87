"""What sweeps and thresholds share: a scenario at other values, and whose fault an error is."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ctsim.errors import FieldError, RequestError
from ctsim.population.request.disease import Disease
from ctsim.proximity.request.disease import ProximityDisease
from ctsim.scenarios.paths import overlap, pointer_of, with_values
from ctsim.schema import parse
from ctsim.studies.runner import Point, PointError, Runner
from ctsim.studies.simulators import Scenario

_FIXED = ("model", "dataset", "calibration", "name")
_LONGEST_LABEL = 200
_WAYS_TO_GIVE_TRANSMISSION = {
    f"disease.{name}"
    for disease in (Disease, ProximityDisease)
    for name in disease.alternatives or ()
}


def check_path(path: str, pointer: str) -> None:
    if path.partition(".")[0] in _FIXED:
        raise RequestError.at(
            pointer, "`model`, `dataset`, `calibration` and `name` cannot be varied."
        )
    try:
        pointer_of(path)
    except RequestError as error:
        raise error.under(pointer) from None


def leaving_certain(given: Any, paths_in: Callable[[Mapping[str, Any]], Iterable[Any]]) -> Any:
    """A request as given, with `"typical"` filled in for all but what the request itself varies."""
    scenario = given.get("scenario") if isinstance(given, Mapping) else None
    if not isinstance(scenario, Mapping) or scenario.get("uncertain") != "typical":
        return given
    try:
        ranges = parse(Scenario, scenario).uncertain
        paths = [path for path in paths_in(given) if isinstance(path, str)]
        kept = {path: ends for path, ends in ranges.items() if not clashes(path, paths)}
    except (RequestError, TypeError, AttributeError):
        return given  # Its fault is reported with all the others.
    return {**given, "scenario": {**scenario, "uncertain": kept}}


def check_certain(scenario: Scenario, path: str, pointer: str) -> None:
    ranges = scenario.uncertain if isinstance(scenario.uncertain, dict) else {}
    for uncertain in ranges:
        if clashes(uncertain, [path]):
            raise RequestError.at(
                pointer,
                f"`{uncertain[:100]}` is in `uncertain`, so each member draws its own value. "
                "Take it out of there to vary it here.",
            )


def clashes(path: str, others: Iterable[str]) -> bool:
    """Whether one of the others sets the same input, if only in another way."""
    return any(
        overlap(path, other) or {path, other} <= _WAYS_TO_GIVE_TRANSMISSION for other in others
    )


def varied(scenario: Scenario, values: Mapping[str, Any], pointers: Mapping[str, str]) -> Scenario:
    """The scenario at these values. `pointers` says where in the request each path was given."""
    try:
        return with_values(scenario, {**values, "name": label(values)})
    except RequestError as error:
        raise blamed(error, values, pointers) from None


def evaluated(
    runner: Runner, scenario: Scenario, points: Sequence[Mapping[str, Any]], expected: int
) -> list[Point]:
    try:
        return runner.points([varied(scenario, values, {}) for values in points], expected)
    except PointError as error:
        raise blamed(error.cause, points[error.place], {}) from None


def blamed(
    error: RequestError, values: Mapping[str, Any], pointers: Mapping[str, str]
) -> RequestError:
    """A scenario's errors, moved to the value that caused them or else under `/scenario`."""
    errors = []
    for pointer, detail in error.errors:
        causes = [path for path in pointers if overlap(pointer_of(path), pointer)]
        place = pointers[causes[0]] if causes else f"/scenario{pointer}"
        errors.append(FieldError(place, f"At {label(values)}: {detail}"))
    return RequestError(errors)


def label(values: Mapping[str, Any]) -> str:
    text = ", ".join(
        f"{json.dumps(path)[1:-1]} = {json.dumps(value)}" for path, value in values.items()
    )
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
