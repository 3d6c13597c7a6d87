"""A scenario that is built on a calibration: the fitted history, with changes on top."""

import datetime
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from ctsim.errors import FieldError, RequestError
from ctsim.population.history.calibrated import Calibrated, not_before
from ctsim.population.request import PopulationScenario
from ctsim.population.request.measures import Measures
from ctsim.scenarios.dates import date_of
from ctsim.scenarios.paths import overlap, pointer_of, value_at, with_values, within
from ctsim.schema import Document, parse
from ctsim.schema.parsing import pointer_to

_FITTED_FOR = {
    "population": "the town",
    "disease": "the disease",
    "variants": "the disease",
    "outbreak": "the start",
    "start_date": "the start",
    "seed": "its own random numbers",
}
_TREATED_APART = ("model", "calibration", "days_ahead", "phases", "uncertain", "variants")


def built_on(calibrated: Calibrated, changes: PopulationScenario) -> PopulationScenario:
    """The whole scenario. What the changes set holds, even against the history's later phases."""
    history = parse(PopulationScenario, calibrated.scenario)
    given = changes.model_dump(mode="json")
    values = {
        path: value
        for path, value in _leaves(changes, given, history)
        if path.partition(".")[0] not in _TREATED_APART
    }
    if faults := [*_voiding(history, changes, values), *_too_many(calibrated, changes)]:
        raise RequestError(faults)
    values = {path: value for path, value in values.items() if not _fitted_for(path)}
    values |= _length(calibrated, changes, values)
    if changes.precision is not None:
        values["max_replicates"] = min(changes.max_replicates, len(calibrated.members))
    if new_variants := [each for each in given.get("variants", []) if _is_new(each, history)]:
        values["variants"] = [*calibrated.scenario["variants"], *new_variants]
    measures = {path: value for path, value in values.items() if _is_a_measure(path)}
    added = not_before(history.start_date or calibrated.from_date, given.get("phases", []))
    values["phases"] = [*_overruled(history, measures, added), *added]
    values["uncertain"] = _ranges(calibrated.scenario, given, values) or None
    try:
        return with_values(history.certain, values)
    except RequestError as error:
        earlier = len(history.phases)
        raise RequestError(
            FieldError(_shifted(pointer, -earlier), detail) for pointer, detail in error.errors
        ) from None


def _leaves(group: BaseModel, given: Document, known: Any) -> Iterator[tuple[str, Any]]:
    """What was given, by dotted path. A group that was off is given whole."""
    for name, value in given.items():
        inner, before = getattr(group, name), getattr(known, name, None)
        if isinstance(inner, BaseModel) and isinstance(before, BaseModel):
            yield from ((f"{name}.{path}", leaf) for path, leaf in _leaves(inner, value, before))
        else:
            yield name, value


def _fitted_for(path: str) -> str | None:
    return _FITTED_FOR.get(path.partition(".")[0])


def _is_a_measure(path: str) -> bool:
    return path.partition(".")[0] in Measures.model_fields


def _is_new(variant: Document, history: PopulationScenario) -> bool:
    return variant["name"] not in [each.name for each in history.variants]


def _voiding(
    history: PopulationScenario, changes: PopulationScenario, values: Mapping[str, Any]
) -> Iterator[FieldError]:
    def void(pointer: str, path: str) -> FieldError:
        return FieldError(
            pointer,
            f"The calibration was fitted for {_fitted_for(path)}, and changing `{path[:100]}` "
            "would void the fit. Change it in the calibration's `scenario`, and run that again.",
        )

    for path in values:
        if _fitted_for(path) and value_at(changes, path) != value_at(history, path):
            yield void(pointer_of(path), path)
    for place, variant in enumerate(changes.variants):
        arrives = history.day_of(variant.from_date or variant.from_day or 0)
        is_new = _is_new({"name": variant.name}, history)
        if variant not in history.variants and not (is_new and arrives >= history.days):
            yield void(f"/variants/{place}", "variants")
    if changes.uncertain == "typical":
        if not history.uncertain:
            yield FieldError(
                "/uncertain",
                "These ranges would void the fit, since every member was fitted with its own "
                'inputs. Put `"uncertain": "typical"` in the calibration\'s `scenario`.',
            )
        return
    fitted_with = history.uncertain if isinstance(history.uncertain, dict) else {}
    for path, ends in (changes.uncertain or {}).items():
        if _fitted_for(path) and ends != fitted_with.get(path):
            yield void(pointer_to(["uncertain", path]), path)


def _too_many(calibrated: Calibrated, changes: PopulationScenario) -> Iterator[FieldError]:
    members = len(calibrated.members)
    if "replicates" in changes.model_fields_set and changes.replicates > members:
        yield FieldError("/replicates", f"The calibration has only {members:,} members to run.")


def _length(
    calibrated: Calibrated, changes: PopulationScenario, values: Mapping[str, Any]
) -> Document:
    if not changes.days_ahead:
        return {}
    if values.get("days") or values.get("end_date"):
        raise RequestError.at("/days_ahead", "Give this or `days` or `end_date`, not both.")
    return {"end_date": date_of(calibrated.to_date, changes.days_ahead).isoformat()}


def _overruled(
    history: PopulationScenario, throughout: Document, added: list[Document]
) -> Iterator[Document]:
    """The history's phases, each setting again what the changes have set by its day."""

    def day_of(phase: Document) -> int:
        date = phase.get("from_date")
        return history.day_of(datetime.date.fromisoformat(date) if date else phase["from_day"])

    for phase in history.model_dump(mode="json", include={"phases"})["phases"]:
        earlier = sorted((each for each in added if day_of(each) <= day_of(phase)), key=day_of)
        values = phase["set"]
        for path, value in (
            item for each in [throughout, *(p["set"] for p in earlier)] for item in each.items()
        ):
            if any(overlap(path, own) for own in phase["set"]):
                values = {own: was for own, was in values.items() if not within(own, path)}
                values[path] = value
        yield {**phase, "set": values}


def _ranges(history: Document, given: Document, values: Mapping[str, Any]) -> Document:
    """An input that the changes set is certain. Ranges of their own are added."""
    phases = values["phases"]

    def still_drawn(path: str) -> bool:
        if found := re.fullmatch(r"phases\.([0-9]+)\.set\.(.+)", path):
            place, own = int(found[1]), found[2]
            return phases[place]["set"].get(own) == history["phases"][place]["set"].get(own)
        return not any(
            overlap(path, other) for other in values if other not in ("phases", "variants")
        )

    ranges = {
        path: ends for path, ends in (history["uncertain"] or {}).items() if still_drawn(path)
    }
    own = given.get("uncertain")
    for path, ends in own.items() if isinstance(own, dict) else ():
        ranges[_shifted(path, len(history["phases"]))] = ends
    return ranges


def _shifted(path: str, places: int) -> str:
    """A path or pointer into `phases`, with the phase's place moved."""
    return re.sub(
        r"^(/?phases[./])([0-9]+)",
        lambda found: f"{found[1]}{max(int(found[2]) + places, 0)}",
        path,
    )
