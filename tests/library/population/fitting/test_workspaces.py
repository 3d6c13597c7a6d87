import numpy as np
import pytest

from ctsim.cores import lending
from ctsim.population.fitting import workspaces
from ctsim.population.fitting.transmission import fit_transmission
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on
from tests.library.population.towns import scenario_with

SCENARIO = scenario_with({"population.size": 3000})
TOWN = build_town(SCENARIO.population)


def parts_of(pool, work=lambda run, numbers: numbers):
    return pool.run(SCENARIO, 0.1, np.uint64(0), 3001, work)


@pytest.mark.parametrize("form", ["reproduction_number", "sustained_reproduction_number"])
def test_a_fit_is_the_same_on_any_number_of_cores(form):
    scenario = scenario_with({"population.size": 3000, f"disease.{form}": 1.3})
    alone = fit_transmission(scenario, TOWN, carry_on)
    with lending(3):
        assert fit_transmission(scenario, TOWN, carry_on) == alone


@pytest.mark.parametrize(("most_people", "parts"), [(10**6, 3), (6000, 2), (1000, 1)])
def test_outbreaks_are_shared_as_far_as_memory_allows(monkeypatch, most_people, parts):
    monkeypatch.setattr(workspaces, "_MOST_PEOPLE", most_people)
    with lending(3):
        shared = parts_of(Workspaces(TOWN))
    assert len(shared) == parts
    assert [number for part in shared for number in part] == list(range(3001))


def test_a_workspace_is_given_back_after_an_error():
    pool = Workspaces(TOWN)
    with pytest.raises(ZeroDivisionError):
        parts_of(pool, lambda run, numbers: 1 / 0)
    assert parts_of(pool) == [range(3001)]
