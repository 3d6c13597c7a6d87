import re
from functools import cache

import numpy as np
import pytest
from scipy.stats import qmc

from ctsim.errors import RequestError
from ctsim.progress import carry_on
from ctsim.proximity.model import MODEL
from tests.library.proximity.recordings import DAY, club, dataset, fit_of, load, scenario_of

CLUB = club()


def described(dataset=CLUB, **fields):
    return fit_of(scenario_of(dataset, **fields)).description


@cache
def strangers():
    """Everybody meets one stranger in each of 24 bins a day."""
    people, days, random = 3000, 20, np.random.RandomState(0)
    contacts = [
        (when, a, b)
        for when in range(0, days * DAY, 12)
        for a, b in random.permutation(people).reshape(-1, 2).tolist()
    ]
    return dataset(contacts, people, days)


def test_r_is_that_of_a_branching_process_where_no_contact_is_wasted():
    # R is the chance times the contacts of 5.2 days.
    model = described(strangers(), disease={"transmission_probability": 0.008})
    assert model["reproduction_number"] == pytest.approx(0.008 * 24 * 5.2, rel=0.025)


def test_r_counts_the_cases_who_infect_nobody():
    # A second generation is always a couple's other half, with nobody left to infect.
    couples = dataset([(100, one, one + 1) for one in range(0, 20, 2)], 20, 1)
    assert described(couples, disease={"transmission_probability": 1})["reproduction_number"] == 0


def test_r_is_undefined_with_no_second_generation():
    assert described(disease={"transmission_probability": 0})["reproduction_number"] is None


@pytest.mark.parametrize("wanted", [0.3, 1.1])
def test_the_solved_probability_gives_the_r_asked_for(wanted):
    solved = described(disease={"reproduction_number": wanted})
    again = described(disease={"transmission_probability": solved["transmission_probability"]})
    assert again["reproduction_number"] == pytest.approx(wanted, rel=0.02)


def test_the_probability_is_solved_on_the_observed_network_and_with_no_measures():
    disease = {"reproduction_number": 1.1}
    other = {"network": {"kind": "randomized"}, "seed": 5, "testing": {"relative_rate": 9}}
    one, two = described(disease=disease), described(disease=disease, **other)
    assert one["transmission_probability"] == two["transmission_probability"]
    assert two["network"]["activity_cv"] < one["network"]["activity_cv"] / 3


def test_an_r_out_of_reach_is_an_error_that_names_one_within_reach():
    with pytest.raises(RequestError, match="does not reach R = 9") as caught:
        described(disease={"reproduction_number": 9})
    (error,) = caught.value.errors
    assert error.pointer == "/disease/reproduction_number"
    highest = float(re.search(r"highest there is ([\d.]+\d)", error.detail)[1])
    model = described(disease={"reproduction_number": highest})
    assert model["reproduction_number"] == pytest.approx(highest, rel=0.02)


def test_solving_stops_when_its_checkpoint_raises():
    def cancel():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_of(scenario_of(CLUB), cancel)


def test_the_work_of_measuring_r_is_bounded_however_long_the_illness():
    disease = dict.fromkeys(["latent_days", "presymptomatic_days", "symptomatic_days"], 100)
    calls = []
    scenario = scenario_of(CLUB, disease=disease | {"transmission_probability": 1})
    fit_of(scenario, lambda: calls.append(1))
    assert 10 < len(calls) < 40


def test_the_doubling_time_is_that_of_a_branching_process():
    model = described(strangers(), disease={"transmission_probability": 0.016})
    growth = np.log(2) / model["doubling_days"]
    # Euler and Lotka's equation for two latent stages and two infectious ones.
    infectious = (1 - 1 / (1 + 1.2 * growth) / (1 + 4 * growth)) / growth
    assert 0.016 * 24 * infectious / (1 + 1.2 * growth) ** 2 == pytest.approx(1, rel=0.03)


def test_a_doubling_time_is_solved_for_or_refused():
    solved = described(disease={"doubling_days": 15})
    assert solved["doubling_days"] == pytest.approx(15, rel=0.03)
    again = described(disease={"reproduction_number": solved["reproduction_number"]})
    assert again["doubling_days"] == pytest.approx(15, rel=0.1)
    assert described(disease={"reproduction_number": 0.3})["doubling_days"] is None
    couples = dataset([(100, one, one + 1) for one in range(0, 20, 2)], 20, 1)
    with pytest.raises(RequestError, match=r"^/disease/doubling_days: .* none grows"):
        described(couples, disease={"doubling_days": 5})


def test_each_members_probability_gives_its_r():
    def scenario(number, days):
        return scenario_of(CLUB, disease={"reproduction_number": number, "symptomatic_days": days})

    central = scenario(1.1, 4)
    members = [
        scenario(0.7 + 0.7 * r, 2 + 4 * d) for r, d in qmc.Sobol(2, seed=0).random(32).tolist()
    ]
    rates = MODEL.member_rates(central, fit_of(central), members, members[:16], load, carry_on)
    for member, rate in zip(members[-3:], rates[-3:], strict=True):
        given = {
            "transmission_probability": rate,
            "symptomatic_days": member.disease.symptomatic_days,
        }
        measured = described(disease=given)["reproduction_number"]
        assert measured == pytest.approx(member.disease.reproduction_number, abs=0.05)
