"""The transmission rates of members whose diseases differ."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ctsim.draws import stream_key
from ctsim.population import arms
from ctsim.population.fitting.formula import expected_miss, mixing_of
from ctsim.population.fitting.generations import count_generations
from ctsim.population.fitting.growth import affordable, settled_growth, standard_error
from ctsim.population.fitting.transmission import usual_ratio, wanted_ratio
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.request import PopulationScenario
from ctsim.population.request.disease import MOST_TRANSMISSION_RATE, Disease
from ctsim.population.town.network import Town
from ctsim.progress import Checkpoint
from ctsim.scenarios.doubt.member_rates import NOTHING_MEASURED, Miss, Solvable, miss_of, rates_of
from ctsim.scenarios.model import Fit

# The outbreaks that measure one pilot at full effort.
_OUTBREAKS, _SETTLED_OUTBREAKS = 10_000, 4000


def member_rates(
    central: PopulationScenario,
    fit: Fit,
    members: Sequence[PopulationScenario],
    pilots: Sequence[PopulationScenario],
    town: Town,
    checkpoint: Checkpoint,
) -> list[float]:
    """A member's rate depends on the centre, the pilots and itself, but on no other member."""
    central = arms.fit_inputs(central)

    def solvable() -> Solvable[Disease]:
        expected = partial(expected_miss, mixing_of(town))
        measured = partial(_miss, central, Workspaces(town), checkpoint)
        return Solvable(expected, measured, MOST_TRANSMISSION_RATE)

    def diseases(scenarios: Sequence[PopulationScenario]) -> list[Disease]:
        return [arms.fit_inputs(scenario).disease for scenario in scenarios]

    name = central.population.model_dump_json()
    return rates_of(
        name, solvable, central.disease, fit.transmission, diseases(members), diseases(pilots)
    )


def _miss(
    central: PopulationScenario,
    workspaces: Workspaces,
    checkpoint: Checkpoint,
    disease: Disease,
    rate: float,
    effort: float,
    luck: int,
) -> Miss:
    scenario = central.changed(disease=disease)
    most = _OUTBREAKS if disease.reproduction_number is not None else _SETTLED_OUTBREAKS
    outbreaks = affordable(effort * most, usual_ratio(disease))
    if disease.reproduction_number is not None:
        checkpoint()
        key = stream_key("pilots", scenario.population.seed, luck)
        sizes = np.hstack(workspaces.run(scenario, rate, key, outbreaks, count_generations))
        return miss_of(np.transpose(sizes), disease.reproduction_number)
    growth = settled_growth(scenario, workspaces, checkpoint, rate, outbreaks, luck)
    if growth is None or not growth.sustained:
        return NOTHING_MEASURED
    error = standard_error(outbreaks) / min(growth.sustained, 1)
    return Miss(math.log(growth.sustained / wanted_ratio(disease, growth)), error)
