"""A policy that begins on a given day, and must leave the days before it as they were."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any

from ctsim.errors import RequestError
from ctsim.population.request import PopulationScenario
from ctsim.population.request.measures import Measures
from ctsim.scenarios.dates import in_days
from ctsim.scenarios.paths import within
from ctsim.schema import Notice, per_year_of_age
from ctsim.studies import varying
from ctsim.studies.simulators import Scenario

Moment = int | datetime.date

# These have days of their own, or only say how a run is counted.
_TIMELESS = ("phases", "vaccination", "costs", "hospital.icu_beds_per_1000")
# What a vaccination does only from its first dose on.
_OF_THE_ROLLOUT = {"coverage", "doses_per_day", "from_day", "order", "days_to_protection"}


def from_then_on(
    scenario: Scenario,
    moment: Moment,
    values: Mapping[str, Any],
    pointers: Mapping[str, str],
    place: str,
) -> tuple[dict[str, Any], dict[str, str]]:
    """The changes that make a policy begin then, and where in the request each came from."""
    if not isinstance(scenario, PopulationScenario):
        raise RequestError.at(place, "Only the population model can change its measures midway.")
    start = {"from_day": moment} if isinstance(moment, int) else {"from_date": moment.isoformat()}
    changes: dict[str, Any] = {"outcomes_from": _later(scenario, moment, scenario.outcomes_from)}
    causes = {}
    phases = values.get("phases", [phase.model_dump(mode="json") for phase in scenario.phases])
    for path, value in values.items():
        target = path
        if path.partition(".")[0] in Measures.model_fields:
            if isinstance(phases, list):  # Anything else is refused as it stands.
                changes["phases"] = [*phases, {**start, "set": {}}]
                target = f"phases.{len(phases)}.set.{path}"
        elif not any(within(path, timeless) for timeless in _TIMELESS):
            groups = ", ".join(f"`{name}`" for name in (*Measures.model_fields, *_TIMELESS))
            detail = f"This would change the days before the policy begins. It can set {groups}."
            raise RequestError.at(pointers[path], detail)
        changes.setdefault(target, value)
        causes[target] = pointers[path]
    if _starts_vaccinating(scenario, values):
        unset = {"from_day": None, "from_date": None}
        changes |= {f"vaccination.{name}": value for name, value in (unset | start).items()}
    return changes, causes


def check_same_past(scenario: Scenario, policy: Scenario, moment: Moment, pointer: str) -> None:
    assert isinstance(scenario, PopulationScenario)
    assert isinstance(policy, PopulationScenario)
    before, after = (_past(each, each.day_of(moment)) for each in (scenario, policy))
    if changed := [name for name in before if before[name] != after[name]]:
        detail = f"This changes `{changed[0]}` before the policies begin. Keep the scenario's own "
        raise RequestError.at(pointer, detail + "up to that day.")


def overridden(
    policy: Scenario, moment: Moment | None, values: Mapping[str, Any]
) -> Iterator[Notice]:
    """A policy holds only until one of the scenario's phases sets the same field."""
    if not isinstance(policy, PopulationScenario) or "phases" in values:
        return
    first = policy.day_of(moment or 0) + (moment is not None)
    for day, phase in zip(policy.phase_days, policy.phases, strict=True):
        again = [
            path
            for path, value in values.items()
            if varying.clashes(path, phase.set) and phase.set.get(path) != value
        ]
        if again and first <= day < policy.days:
            yield Notice(
                code="changed_by_later_phase",
                detail=f"The scenario's phase from day {day} sets `{again[0]}` again, so the "
                "policy's own value holds only until then.",
            )
            return


def _later(scenario: Scenario, moment: Moment, other: Moment | None) -> int | str:
    if other is not None and type(other) is type(moment):
        moment = max(moment, other)
    elif other is not None and scenario.start_date:
        moment = max(moment, other, key=scenario.day_of)
    return moment if isinstance(moment, int) else moment.isoformat()


def _starts_vaccinating(scenario: PopulationScenario, values: Mapping[str, Any]) -> bool:
    """Whether a policy gives doses where the scenario has none, and does not say from when."""
    own = {path.partition(".")[2] for path in values if path.startswith("vaccination.")}
    if isinstance(group := values.get("vaccination"), Mapping):
        own |= set(group)
    has_doses = scenario.vaccination is not None and scenario.vaccination.doses_per_day > 0
    return "doses_per_day" in own and not has_doses and not own & {"from_day", "from_date"}


def _past(scenario: PopulationScenario, day: int) -> dict[str, Any]:
    dated = in_days(scenario, scenario.start_date)
    phases = [phase for phase in dated.phases if (phase.from_day or 0) < day]
    vaccination, protection = dated.vaccination, None
    if vaccination and vaccination.doses_per_day and (vaccination.from_day or 0) < day:
        protection = vaccination.model_dump()
    elif vaccination and per_year_of_age(vaccination.already).any():
        protection = vaccination.model_dump(exclude=_OF_THE_ROLLOUT)
    return {"phases": phases, "vaccination": protection}
