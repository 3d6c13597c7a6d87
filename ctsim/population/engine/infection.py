"""A disease's numbers in the form that the kernels read."""

import math
from typing import NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import geometric_scale
from ctsim.jit import loop
from ctsim.population.engine.stages import stage_tables
from ctsim.population.request.disease import Disease
from ctsim.population.town.network import RATE_LEVELS, SETTINGS
from ctsim.schema import per_year_of_age

# Stands in for the age of somebody who cannot be infected, whose susceptibility is 0.
NOT_SUSCEPTIBLE = 255

# A link's *pressure* is its setting's risk times the target's susceptibility. The chance of
# infection in a day's contact is that times the source's *hazard*.
_ODDS = np.dtype(
    [(name, float) for name in ("hazard", "most_pressure", "scale", "most_resistance")], align=True
)
# Skips any run's trials, and cannot overflow.
_LARGEST_SCALE = 1e15


class Infection(NamedTuple):
    stage_scales: tuple[float, ...]  # these two are what `stage_tables` gives
    stage_table: Array
    stay_home_share: float
    dispersion: float  # 0 for none
    subclinical_share: Array  # by age
    susceptibility: Array  # by age, and 0 at NOT_SUSCEPTIBLE
    risk: Array  # by kind of link
    odds: Array  # _ODDS, by whether the source is clinical, and by span of links


def infection_of(disease: Disease, transmission_rate: float) -> Infection:
    by_age = per_year_of_age(disease.susceptibility)
    risks = [float(getattr(disease.setting_risk, setting)) for setting in SETTINGS]
    odds = np.zeros((2, 2), dtype=_ODDS)
    for clinical, infectiousness in enumerate([disease.subclinical_infectiousness, 1.0]):
        for span, risk in enumerate([risks[0], max(risks[1:])]):
            hazard, most_pressure = transmission_rate * infectiousness, risk * by_age.max()
            odds[clinical, span] = (hazard, most_pressure, *attempt_odds(hazard, most_pressure))
    return Infection(
        *stage_tables(disease),
        stay_home_share=float(disease.stay_home_share),
        dispersion=float(disease.dispersion or 0),
        subclinical_share=per_year_of_age(disease.subclinical_share),
        susceptibility=np.append(by_age, np.zeros(NOT_SUSCEPTIBLE + 1 - len(by_age))),
        risk=np.repeat(risks, RATE_LEVELS),
        odds=odds,
    )


@loop
def attempt_odds(hazard: float, most_pressure: float) -> tuple[float, float]:
    """The `geometric_scale` of the chance of an attempt, and the most resistance that one meets."""
    chance = min(hazard * most_pressure, 1.0)
    if chance == 0:
        return _LARGEST_SCALE, math.inf
    return min(geometric_scale(chance), _LARGEST_SCALE), chance / hazard
