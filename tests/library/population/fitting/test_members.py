import numpy as np
import pytest
from scipy.stats import qmc

from ctsim.errors import RequestError
from ctsim.population.fitting.growth import settled_growth
from ctsim.population.fitting.reproduction import reproduction_number
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.model import MODEL
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on
from tests.library.population.towns import fit_of, scenario_with

TOWN = {"population.size": 20_000}
ILLNESS = {"presymptomatic_days": (1.3, 3.3), "subclinical_infectiousness": (0.22, 0.8)}


def ensemble(ranges, base=TOWN):
    """The centre, and 64 members."""
    low, high = np.array(list(ranges.values())).T
    draws = [np.full(len(ranges), 0.5), *qmc.Sobol(len(ranges), seed=0).random(64)]
    paths = [f"disease.{name}" for name in ranges]
    values = (np.round(low + draw * (high - low), 6).tolist() for draw in draws)
    central, *members = (scenario_with(base, dict(zip(paths, v, strict=True))) for v in values)
    return central, members


def rates_of(central, members, pilots):
    return MODEL.member_rates(central, fit_of(central), members, pilots, None, carry_on)


def test_each_members_rate_gives_its_r_whoever_else_there_is():
    central, members = ensemble({"reproduction_number": (0.3, 1.5), **ILLNESS})
    rates, town = rates_of(central, members, members[:32]), build_town(central.population)
    for member, rate in zip(members[-3:], rates[-3:], strict=True):
        measured = reproduction_number(member, Workspaces(town), carry_on, rate, 0.01)
        assert measured == pytest.approx(member.disease.reproduction_number, abs=0.05)
    alone = rates_of(central, [members[50], central], members[:32])
    assert alone == [rates[50], fit_of(central).transmission]


def test_a_sustained_r_holds_while_the_illness_differs():
    central, members = ensemble(ILLNESS, TOWN | {"disease.sustained_reproduction_number": 1.2})
    rates, town = rates_of(central, members, members[:8]), build_town(central.population)
    assert max(rates) > 1.8 * min(rates)
    for place in (np.argmin(rates), np.argmax(rates)):
        growth = settled_growth(
            members[place], Workspaces(town), carry_on, rates[place], 15_000, 1000
        )
        assert growth.sustained == pytest.approx(1.2, abs=0.05)


def test_a_given_rate_is_the_members_own():
    central, members = ensemble({"transmission_rate": (0, 0.02)})
    assert rates_of(central, members, members) == [m.disease.transmission_rate for m in members]


def test_a_range_that_the_town_cannot_reach_is_refused():
    small = {"population.size": 500, "population.saturation_degree": {"work": 0, "school": 0}}
    central = scenario_with(small, {"disease.reproduction_number": 1})
    members = [scenario_with(small, {"disease.reproduction_number": 13})]
    with pytest.raises(RequestError, match=r"^/uncertain: .*reproduction_number` = 13"):
        rates_of(central, members, members)
