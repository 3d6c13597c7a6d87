from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ctsim.population.engine import workspace
from ctsim.population.engine.infection import NOT_SUSCEPTIBLE
from ctsim.population.fitting.immunity import order_of_infection, with_immune
from ctsim.population.fitting.reproduction import reproduction_number
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.model import MODEL
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on
from ctsim.scenarios.cache import Cache
from tests.library.population.towns import (
    SMALL,
    STATES,
    as_lists,
    fit_of,
    link_table,
    scenario_with,
    stacked,
    story,
    tallies_of,
)

SCENARIO = scenario_with(SMALL)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"days": 1},
        {"outbreak.initial_infections": 0},
        {"outbreak.initial_infections": 2700},
        {"outbreak": {"initial_infections": 0, "initial_immunity": 1, "imports_per_day": 9}},
    ],
)
def test_the_states_add_up_to_the_population_on_every_day(values):
    scenario = scenario_with(SMALL, values)
    tallies = tallies_of(scenario)
    curves = dict(MODEL.curves(scenario, fit_of(scenario), tallies))
    states = np.array([curves[name].numerator / curves[name].denominator for name in STATES])
    assert states.shape == (6, 3, scenario.days)
    assert states.min() >= 0
    assert np.allclose(states.sum(axis=0), 1000)
    assert np.allclose(states[1:5, :, -1].sum(axis=0) * 3, tallies["still_infected"])
    assert np.array_equal(tallies["new_infections"].sum(axis=1), tallies["infections"])


def test_the_breakdowns_add_up_to_their_outcomes():
    towns = [{"name": "City", "size": 2000}, {"name": "Suburb", "size": 1000}]
    scenario = scenario_with(SMALL, {"population": {"municipalities": towns}, "manual_tracing": {}})
    tallies = tallies_of(scenario)
    outcomes, breakdowns = MODEL.measure(scenario, fit_of(scenario), tallies)

    def total(name):
        return sum(group.numerator for group in breakdowns[name].values()) / 1000

    infections, contacts = outcomes["attack_rate"].numerator, outcomes["contacts_per_case"]
    assert list(breakdowns["infections_by_municipality"]) == ["City", "Suburb"]
    assert np.array_equal(total("infections_by_municipality"), infections)
    assert np.array_equal(total("infections_by_age"), infections)
    assert np.array_equal(total("infections_by_setting"), infections - 15)
    assert np.array_equal(total("cases_by_age"), contacts.denominator)
    for name in ("contacts_by_age", "contacts_by_setting", "contacts_by_route"):
        assert np.array_equal(total(name), contacts.numerator)


def test_the_arms_are_identical_until_the_first_isolation():
    scenario = scenario_with(SMALL, {"testing.result_delay_days": 15})
    arms = [tallies_of(scenario, 5, arm) for arm in MODEL.arms(scenario)]
    for replicate in range(5):
        first = np.flatnonzero(arms[0]["isolated_cases"][replicate])[0]
        infections = [arm["new_infections"][replicate] for arm in arms]
        assert len({tuple(daily[:first]) for daily in infections}) == 1
        assert len({tuple(daily) for daily in infections}) == 3


def test_a_phase_changes_nothing_before_its_day():
    changes = {"app.adoption": 1, "isolation.daily_dropout": 0.5, "testing.clinical_detection": 1}
    later = tallies_of(scenario_with(SMALL, {"phases": [{"from_day": 25, "set": changes}]}))
    for name in ("new_infections", "new_confirmed", "isolated_contacts"):
        differs = (later[name] != tallies_of(SCENARIO)[name]).any(axis=0)
        assert 25 <= np.flatnonzero(differs)[0] <= 27


def test_an_app_with_no_testing_changes_nothing_but_coverage():
    scenario = scenario_with(SMALL, {"testing": {"clinical_rate": 0, "subclinical_detection": 0}})
    app, nothing = tallies_of(scenario), tallies_of(scenario, arm="no_measures")
    differing = {name for name in app if not np.array_equal(app[name], nothing[name])}
    assert differing == {"app_users", "people_with_app"}


def test_replicates_do_not_depend_on_batches_or_threads():
    def batch(replicates):
        return list(MODEL.simulate(SCENARIO, fit_of(SCENARIO), replicates, None))

    whole = as_lists(stacked(batch(range(12))))
    with ThreadPoolExecutor(3) as threads:
        parts = threads.map(batch, [range(5), range(5, 6), range(6, 12)])
    assert as_lists(stacked(each for part in parts for each in part)) == whole


@pytest.mark.parametrize("values", [{}, {"disease.immunity_days": 5}])
def test_a_small_outbreak_leaves_nothing_behind_for_the_next(values):
    small = {"days": 12, "outbreak": {"initial_immunity": 0.01}, "isolation.daily_testing_days": 9}
    scenario = scenario_with(SMALL, small, values)
    fit = fit_of(scenario)
    alone = [next(MODEL.simulate(scenario, fit, [number], None)) for number in range(30)]
    assert as_lists(stacked(MODEL.simulate(scenario, fit, range(30), None))) == as_lists(
        stacked(alone)
    )


@pytest.mark.parametrize("same", [False, True])
def test_the_first_cases_can_be_the_same_people_in_every_replicate(same):
    values = {"disease.transmission_rate": 0, "outbreak.same_first_cases": same}
    tallies = tallies_of(scenario_with(SMALL, values))
    assert len(np.unique(tallies["infections_by_age"], axis=0)) == (1 if same else 3)
    assert len(np.unique(tallies["new_onsets"], axis=0)) == 3


def test_a_large_towns_users_are_counted_in_a_sample():
    values = {"app.adoption": 0.3, "days": 1}
    tallies = story([(0, 250_000, "work")], values, first=None).tallies
    assert tallies["app_users"] == pytest.approx(75_000, rel=0.015)
    assert tallies["people_with_app"] == pytest.approx(0.3 * 250_001)


def test_vaccines_variants_and_weekends_stay_in_every_arm_and_out_of_the_fit():
    values = {
        "vaccination.already": 0.5,
        "variants": [{"name": "B"}],
        "disease.immunity_days": 90,
        "contacts.weekend_scale.school": 0,
    }
    scenario = scenario_with(SMALL, values)
    for arm in MODEL.arms(scenario).values():
        assert (arm.vaccination, arm.variants) == (scenario.vaccination, scenario.variants)
        assert (arm.disease, arm.contacts) == (scenario.disease, scenario.contacts)
    assert MODEL.fit_inputs(scenario) == MODEL.fit_inputs(SCENARIO)


def after_earlier_epidemic(town, rate):
    return with_immune(town, order_of_infection(SCENARIO, town, rate, SCENARIO.immune_people))


def test_a_calendar_that_overflows_grows_and_loses_nothing(monkeypatch):
    def results():
        town = build_town(SCENARIO.population)
        immunity = after_earlier_epidemic(town, 0.25).tolist()
        number = reproduction_number(SCENARIO, Workspaces(town), carry_on, 0.25, error=0.1)
        return immunity, number, as_lists(tallies_of(SCENARIO))

    expected = results()
    monkeypatch.setattr(workspace, "_SPARE_EVENTS", 200 - SCENARIO.people)
    assert results() == expected


@pytest.mark.parametrize("rate", [0, 0.25])
def test_exactly_the_share_is_immune_and_an_epidemic_clusters_it(rate):
    town = build_town(SCENARIO.population)
    immune = after_earlier_epidemic(town, rate) == NOT_SUSCEPTIBLE
    person, other, setting, _ = link_table(town)
    among_housemates = immune[other[immune[person] & (setting == 0)]].mean()
    assert immune.sum() == 300
    assert among_housemates > 0.2 if rate else among_housemates < 0.14


def test_the_cache_drops_what_was_used_longest_ago_but_never_the_last():
    cache, made = Cache(capacity=10), []
    for key, size in [
        ("a", 5),
        ("b", 5),
        ("a", 5),
        ("c", 5),
        ("a", 5),
        ("b", 5),
        ("z", 99),
        ("z", 99),
    ]:
        cache.get(key, size, lambda key=key: made.append(key) or key)
    assert made == ["a", "b", "c", "b", "z"]
