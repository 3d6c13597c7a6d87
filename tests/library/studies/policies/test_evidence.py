import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ctsim.studies.policies.evidence import (
    FEWEST_MEMBERS,
    Evidence,
    Round,
    Seen,
    first_places,
    rounds_of,
)
from ctsim.studies.policies.surrogate import next_places, shortlist


@given(st.integers(30, 10**6), st.integers(1, 8), st.integers(FEWEST_MEMBERS, 10**6))
def test_the_rounds_keep_to_the_budget(budget, levers, most_members):
    rounds = list(rounds_of(budget, levers, most_members))
    spent = sum(each.places * each.members for each in rounds)
    assert spent <= budget
    assert spent > 0.9 * budget or rounds[-1].members == most_members
    assert all(FEWEST_MEMBERS <= each.members <= most_members for each in rounds)
    assert all(each.trade_offs < each.places for each in rounds)


def shortlisted(excess, error=0.0, judged_on=100):
    """Two levers from 0 to 1, of which the second costs twice as much."""
    evidence = Evidence(
        steps=(1000, 1000), seen=[], goal_size=1, judged_on=judged_on, quota=None, seed=0
    )
    for round_ in range(4):
        places = (
            next_places(evidence, Round(6, 100)).places
            if round_
            else first_places((1000,) * 2, 20, 0)
        )
        evidence.seen += [
            Seen(
                place=(a, b),
                members=100,
                missed=0,
                excess=excess(a / 1000, b / 1000),
                excess_error=error,
                cost=(a + 2 * b) / 1000,
                cost_error=0,
            )
            for a, b in places
        ]
    return np.array(shortlist(evidence).places) / 1000


def test_the_cheapest_place_of_a_known_formula_is_found():
    # With a × b at least 1/8, a + 2b is least at (1/2, 1/4).
    cheapest, *_, safest = shortlisted(lambda a, b: 0.125 - a * b)
    assert np.abs(cheapest - [0.5, 0.25]).max() < 0.03
    assert cheapest.prod() >= 0.125
    assert safest.tolist() == [1, 1]


def test_the_margin_follows_the_noise_of_a_run_with_new_members():
    for judged_on, noise in [(100, 0.02), (4, 0.1)]:
        (a, b), *_ = shortlisted(lambda a, b: 0.5 - a - b, error=0.02, judged_on=judged_on)
        assert b == 0
        assert 1.5 * noise < a - 0.5 < 2.3 * noise


def test_an_undefined_metric_counts_as_a_miss():
    (a, _), *_ = shortlisted(lambda a, b: -0.5 if a > 0.5 else None)
    assert a > 0.5


def test_a_goal_that_cannot_be_beaten_is_still_met_cheaply():
    places = shortlisted(lambda a, b: max(0.5 - a - b, 0))
    a, b = next(place for place in places if place.sum() >= 0.5)  # As they are confirmed.
    assert a + 2 * b < 0.7


def test_where_no_margin_can_be_had_more_closures_are_not_bought_for_nothing():
    (a, b), *_ = shortlisted(lambda a, b: max(0.4 - a - b, -0.01), error=0.02)
    assert 0.35 < a + b < a + 2 * b < 1.2
