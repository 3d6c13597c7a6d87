import pytest

from ctsim.errors import RequestError
from ctsim.population.fitting.reproduction import reproduction_number, solve_transmission_rate
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.model import MODEL
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on
from tests.library.population.towns import CLOCKWORK, fit_of, scenario_with, town_of

# Everybody has two colleagues, and one day at work in which to infect them.
RING = town_of([(person, (person + 1) % 100, "work") for person in range(100)])
AT_WORK = scenario_with(CLOCKWORK, {"disease.setting_risk.work": 1})


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_r_counts_the_cases_who_infect_nobody(rate):
    # A second-generation case has one colleague left. Among those who infect at all, R would be 1.
    assert reproduction_number(AT_WORK, Workspaces(RING), carry_on, rate) == pytest.approx(
        rate, abs=0.02
    )


@pytest.mark.parametrize("wanted", [0, 1e-9, 0.05, 0.6, 1])
def test_the_solved_rate_is_the_known_one(wanted):
    rate = solve_transmission_rate(AT_WORK, Workspaces(RING), carry_on, wanted)
    assert min(rate, 1) == pytest.approx(wanted, abs=0.02)
    assert (rate == 0) == (wanted == 0)


def test_an_r_that_cannot_be_reached_is_refused_with_the_highest():
    with pytest.raises(RequestError, match=r"^/disease/reproduction_number: .* highest is 1\.0\."):
        solve_transmission_rate(AT_WORK, Workspaces(RING), carry_on, 1.2)


def test_a_solved_rate_gives_its_r_with_other_random_numbers():
    scenario = scenario_with({"population.size": 3000, "disease.reproduction_number": 1.7})
    rate, town = fit_of(scenario).transmission, build_town(scenario.population)
    other_luck = scenario_with({"population.seed": 1})
    assert reproduction_number(other_luck, Workspaces(town), carry_on, rate) == pytest.approx(
        1.7, abs=0.02
    )
    given = fit_of(scenario_with({"population.size": 3000, "disease.transmission_rate": rate}))
    assert given.description["reproduction_number"] == pytest.approx(1.7, abs=0.02)


def test_the_fit_depends_on_neither_the_seed_nor_the_measures():
    values = {
        "seed": 5,
        "days": 9,
        "outbreak": {"initial_immunity": 0.5, "imports_per_day": 1},
        "contacts.scale.work": 0,
        "app.adoption": 1,
        "manual_tracing": {},
        "phases": [{"from_day": 0, "set": {"contacts.scale.school": 0}}],
        "hospital": {},
    }
    assert MODEL.fit_inputs(scenario_with(values)) == MODEL.fit_inputs(scenario_with())


def test_solving_can_be_cancelled():
    calls = iter(range(3))
    with pytest.raises(StopIteration):
        solve_transmission_rate(AT_WORK, Workspaces(RING), lambda: next(calls), 0.5)
