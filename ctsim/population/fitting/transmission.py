"""The transmission rate, however it was given, and every other way to say the same."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ctsim.errors import RequestError
from ctsim.population.fitting import reproduction
from ctsim.population.fitting.growth import Growth, affordable, settled_growth, standard_error
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.request import PopulationScenario
from ctsim.population.request.disease import Disease
from ctsim.population.request.following import has_added_acquaintances
from ctsim.population.town.network import Town
from ctsim.progress import Checkpoint
from ctsim.scenarios.doubt.member_rates import rounded
from ctsim.schema import Notice

# How many outbreaks measure the sustained R: at the end of a solve, and only to report it.
_TO_SOLVE, _TO_REPORT, _FEWEST = 100_000, 25_000, 1000
# Second-generation R is measured less finely where it is only reported.
_REPORTED_ERROR = 0.01
_QUANTILES = {"q05": 0.05, "q50": 0.5, "q95": 0.95}


class Transmission(NamedTuple):
    rate: float
    description: dict[str, Any]
    warnings: list[Notice]


def fit_transmission(
    scenario: PopulationScenario, town: Town, checkpoint: Checkpoint
) -> Transmission:
    form, given = scenario.disease.alternative
    workspaces = Workspaces(town)
    if form in ("sustained_reproduction_number", "doubling_days"):
        rate, growth = _solve_settled(scenario, workspaces, checkpoint)
        error = _REPORTED_ERROR * min(max(usual_ratio(scenario.disease) / 2, 1), 3)
        second = reproduction.reproduction_number(scenario, workspaces, checkpoint, rate, error)
    else:
        if form == "transmission_rate":
            rate = given
            second = reproduction.reproduction_number(scenario, workspaces, checkpoint, given)
        else:
            rate = reproduction.solve_transmission_rate(scenario, workspaces, checkpoint, given)
            second = given
        outbreaks = affordable(_TO_REPORT, second)
        growth = settled_growth(scenario, workspaces, checkpoint, rate, outbreaks)
    description = {
        "transmission_rate": rate,
        "reproduction_number": rounded(second),
        **_described(growth),
        form: given,
    }
    return Transmission(rate, description, list(_warnings(scenario, description)))


def wanted_ratio(disease: Disease, growth: Growth) -> float:
    """The sustained R that a disease asks for, by that name or by its doubling time."""
    form, given = disease.alternative
    if form == "doubling_days":
        return 2 ** min(growth.days_per_generation / given, 100)
    return float(given)


def usual_ratio(disease: Disease) -> float:
    """The R that a disease gives, or roughly the one behind its doubling time."""
    form, given = disease.alternative
    days = disease.latent_days + (disease.presymptomatic_days + disease.symptomatic_days) / 3
    return 2 ** min(days / given, 4) if form == "doubling_days" else float(given)


def _solve_settled(
    scenario: PopulationScenario, workspaces: Workspaces, checkpoint: Checkpoint
) -> tuple[float, Growth | None]:
    disease = scenario.disease
    form, scale = disease.alternative[0], usual_ratio(disease)
    most = affordable(_TO_SOLVE, scale)
    finest = standard_error(most) * min(max(scale, 1), reproduction.LARGE_R)
    latest: Growth | None = None

    def measured(rate: float, error: float) -> float:
        nonlocal latest
        outbreaks = most if error <= finest else max(most // 16, _FEWEST)
        latest = settled_growth(scenario, workspaces, checkpoint, rate, outbreaks)
        return scale * latest.sustained / wanted_ratio(disease, latest) if latest else 0.0

    def refusal(reached: float) -> RequestError:
        if form != "doubling_days":
            return reproduction.unreachable(form, reached)
        shortest = _described(latest)[form]
        limit = f"The shortest is {shortest:.2g} days." if shortest else "It never grows."
        detail = f"No transmission rate makes the epidemic double this fast here. {limit}"
        return RequestError.at(f"/disease/{form}", detail)

    rate = reproduction.solve(measured, scale, refusal, finest)
    return rate, latest._replace(sustained=wanted_ratio(disease, latest)) if latest else None


def _described(growth: Growth | None) -> dict[str, Any]:
    doubling = times = None
    if growth:
        days = np.arange(len(growth.generation_times))
        cumulative = growth.generation_times.cumsum()
        times = {
            "mean": rounded(float(growth.generation_times @ days)),
            **{name: int(np.searchsorted(cumulative, q)) for name, q in _QUANTILES.items()},
        }
        if growth.sustained > 1:
            doubling = rounded(growth.days_per_generation / math.log2(growth.sustained))
    return {
        "sustained_reproduction_number": rounded(growth.sustained) if growth else 0.0,
        "doubling_days": doubling,
        "generation_time_days": times,
        "share_before_or_without_symptoms": rounded(growth.without_symptoms) if growth else None,
    }


def _warnings(scenario: PopulationScenario, described: dict[str, Any]) -> Iterator[Notice]:
    form, given = scenario.disease.alternative
    if has_added_acquaintances(scenario.disease, scenario.population):
        yield Notice(
            code="acquaintances_added",
            detail=f"The usual contacts are too few for an R of {given:g}, so everybody has "
            f"{scenario.population.saturation_degree.community:g} acquaintances in the community. "
            "They stand for people who are infected in passing. The app and the tracers find them "
            "as they would any other, which may flatter tracing. To choose the number, give "
            "`population.saturation_degree.community`.",
        )
    second, doubling = described["reproduction_number"], described["doubling_days"]
    if form == "reproduction_number" and second <= 1 and doubling:
        yield Notice(
            code="grows_below_one",
            detail=f"`disease.reproduction_number` is {second:g}, yet with nobody immune and no "
            "measures the epidemic grows. That R is the second generation's. Later cases are more "
            "often people with many contacts, and each infects "
            f"{described['sustained_reproduction_number']:.2f}, so infections double every "
            f"{doubling:.0f} days. For the R that separates growth from decline at 1, give "
            "`disease.sustained_reproduction_number` instead.",
        )
