"""What decides who can be infected, by which variant: waning, escape and the vaccine."""

from typing import NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import geometric_scale
from ctsim.population.request import PopulationScenario
from ctsim.population.request.vaccination import Vaccination
from ctsim.population.request.variants import USUAL_FIRST_CASES, Variant

ORIGINAL = np.uint8(0)

_VARIANT = np.dtype(
    [
        (name, float)
        for name in (
            "from_day",
            "first_cases",
            "transmission",
            "severity",
            "immune_escape",
            # What the vaccine does against it. Each step applies to those who got past the last.
            "infection_blocked",
            "clinical_factor",
            "admission_factor",
            "transmission_blocked",
        )
    ]
)
# As a `geometric_scale`, it outlasts any run.
_FOR_GOOD = 1e15
_NO_VACCINATION, _THE_ORIGINAL = Vaccination(), Variant(name="-", first_cases=0)


class Immunity(NamedTuple):
    recurs: bool  # whether anybody can be infected twice
    waning_scale: float
    reinfection_severity: float
    variants: Array  # _VARIANT, from the original on
    last_arrival: int  # of a variant
    protection_scale: float
    protected_from: Array  # by person. Empty with no vaccination.


def immunity_of(scenario: PopulationScenario, protected_from: Array) -> Immunity:
    disease, vaccine = scenario.disease, scenario.vaccination or _NO_VACCINATION
    variants = [_THE_ORIGINAL, *scenario.variants]
    usual = USUAL_FIRST_CASES / scenario.population.town_share
    rows = [
        (
            variant.from_day,
            usual if variant.first_cases is None else variant.first_cases,
            variant.relative_transmission,
            variant.relative_severity,
            variant.immune_escape,
            *_steps(vaccine, 1 - variant.vaccine_escape),
        )
        for variant in variants
    ]
    return Immunity(
        recurs=bool(disease.immunity_days or any(variant.immune_escape for variant in variants)),
        waning_scale=_scale(disease.immunity_days),
        reinfection_severity=float(disease.reinfection_severity),
        variants=np.array(rows, dtype=_VARIANT),
        last_arrival=max(variant.from_day or 0 for variant in variants),
        protection_scale=_scale(vaccine.protection_days),
        protected_from=protected_from,
    )


def _steps(vaccine: Vaccination, kept: float) -> tuple[float, float, float, float]:
    """From a trial's protections, each of which includes the earlier ones."""
    infection = 1 - kept * vaccine.against_infection
    symptoms = min(1 - kept * vaccine.against_symptoms, infection)
    admission = min(1 - kept * vaccine.against_admission, symptoms)
    return (
        1 - infection,
        symptoms / infection if infection else 1,
        admission / symptoms if symptoms else 1,
        kept * vaccine.against_transmission,
    )


def _scale(mean_days: float | None) -> float:
    return geometric_scale(1 / mean_days) if mean_days else _FOR_GOOD
