"""The measures in force on each day, in the form that the kernels read."""

from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.jit import inline, unsigned
from ctsim.population.engine.records import as_records
from ctsim.population.engine.streams import limits_of
from ctsim.population.request import PopulationScenario
from ctsim.population.request.measures import Measures

_SATURDAY = 5


class Phases(NamedTuple):
    rules: Array  # by phase: `Measures`, as `as_records` names its fields
    kind_of_day: Array  # by day: twice its phase, plus 1 at the weekend
    contact_scale: Array  # by kind of day and setting
    contacts_vary: bool  # False only if every scale is 1
    # On any day. Most cases and attempts can be passed over at one look.
    most_contact_scale: float
    most_adoption: float  # or 1, if a household may decide for its members
    most_clinical_detection: float
    most_subclinical_detection: float
    most_dropout: np.uint64  # as one of `limits_of`


def phases_of(scenario: PopulationScenario) -> Phases:
    timeline = scenario.timeline()
    rules = as_records(Measures, list(timeline.values()))
    by_day = np.searchsorted(list(timeline), np.arange(scenario.days), side="right") - 1
    contact_scale = rules["contacts_scale"].repeat(2, axis=0)
    contact_scale[1::2] *= rules["contacts_weekend_scale"]
    return Phases(
        rules,
        (2 * by_day + weekend_days(scenario)).astype(np.uint16),
        contact_scale,
        bool((contact_scale != 1).any()),
        max(float(contact_scale.max()), 1.0),
        1.0 if rules["app_household_clustering"].any() else float(rules["app_adoption"].max()),
        float(rules["testing_clinical_detection"].max()),
        float(rules["testing_subclinical_detection"].max()),
        limits_of(rules["isolation_daily_dropout"]).max(),
    )


def weekend_days(scenario: PopulationScenario) -> Array:
    """By day: whether it is a Saturday or a Sunday."""
    first = scenario.start_date.weekday() if scenario.start_date else 0
    return (first + np.arange(scenario.days)) % 7 >= _SATURDAY


@inline
def phase_on(phases: Phases, day: int) -> int:
    return phases.kind_of_day[unsigned(day)] >> np.uint16(1)


@inline
def rules_on(phases: Phases, day: int) -> Any:
    return phases.rules[phase_on(phases, day)]


@inline
def contact_scale_on(phases: Phases, day: int, setting: int) -> float:
    return phases.contact_scale[phases.kind_of_day[unsigned(day)], setting]
