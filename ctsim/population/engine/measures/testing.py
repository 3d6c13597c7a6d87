"""Who asks for a test, and what it shows."""

from typing import Any

from ctsim.draws import failures, geometric_scale, uniform
from ctsim.jit import copy_record, inline, step, unsigned
from ctsim.population.engine.calendar import RELEASE, TEST, schedule, take_due
from ctsim.population.engine.measures.capacity import (
    FOR_OTHER_ILLNESS,
    FOR_RELEASE,
    FOR_SYMPTOMS,
    IN_SERIES,
    TURNED_AWAY,
    draw_for_test,
    ration_tests,
)
from ctsim.population.engine.measures.cases import report_positive
from ctsim.population.engine.measures.isolation import is_same_isolation
from ctsim.population.engine.rules import rules_on
from ctsim.population.engine.spread.illness import is_infected
from ctsim.population.engine.state import AS_CASE, Run, episode_key, last_day, look_ahead
from ctsim.population.engine.streams import STREAMS, draw


@inline
def seek_test(run: Run, person: int, from_day: int) -> None:
    """Find the next day on which a case asks for a test of its own accord, if it does."""
    case, phases = run.people[person], run.phases
    key = episode_key(run.key, case)
    reluctance = draw(key ^ STREAMS.detection, person, 0)
    most = phases.most_clinical_detection if case.clinical else phases.most_subclinical_detection
    if reluctance >= most:
        return
    for day in range(max(case.onset_day, from_day), min(case.recovery_day, last_day(run) + 1)):
        rules = rules_on(phases, day)
        if case.clinical:
            detection, rate = rules.testing_clinical_detection, rules.testing_clinical_rate
        else:
            detection, rate = rules.testing_subclinical_detection, rules.testing_subclinical_rate
        chance = rate if reluctance < detection else 0.0
        if draw(key ^ STREAMS.confirmation, person, day - case.onset_day) < chance:
            schedule(run.calendar, TEST, day, person).test = FOR_SYMPTOMS
            return


@step
def take_tests(run: Run, day: int) -> None:
    """All of a day's tests, but for those of the contacts who are notified later that day."""
    _seek_tests_for_other_illness(run, day)
    due, count, wanted = run.calendar.due, take_due(run.calendar, TEST, day), 0
    for index in range(count):
        look_ahead(run, index, count)
        if _is_still_wanted(run, due[index], day):
            copy_record(due[index], due[wanted])
            wanted += 1
    ration_tests(run, day, wanted, wanted)
    for request in due[:wanted]:
        if request.test < TURNED_AWAY:
            _give_result(run, request, day)
        elif request.test == TURNED_AWAY + FOR_SYMPTOMS:
            seek_test(run, request.person, day + 1)
        elif request.test == TURNED_AWAY + FOR_RELEASE:
            again = schedule(run.calendar, TEST, day + 1, request.person)
            again.test, again.isolated_from = FOR_RELEASE, request.isolated_from


@inline
def is_positive(run: Run, request: Any, day: int) -> bool:
    rules, person = rules_on(run.phases, day), run.people[request.person]
    past_early_latent = 2 * day > person.infected_day + person.infectious_day
    shows = is_infected(person, day) and past_early_latent
    chance = rules.testing_sensitivity if shows else 1 - rules.testing_specificity
    return chance == 1 or draw_for_test(run.key ^ STREAMS.test_result, request, day) < chance


@inline
def _seek_tests_for_other_illness(run: Run, day: int) -> None:
    """Skips over those who are well, so the work follows the number of tests."""
    rate = rules_on(run.phases, day).testing_other_illness_rate
    if rate == 0:
        return
    key, scale, person = run.key ^ STREAMS.other_illness, geometric_scale(rate), -1
    for number in range(len(run.people)):
        person += 1 + failures(uniform(key, day, number), scale)
        if person >= len(run.people):
            return
        schedule(run.calendar, TEST, day, unsigned(person)).test = FOR_OTHER_ILLNESS


@inline
def _is_still_wanted(run: Run, request: Any, day: int) -> bool:
    """This also asks for the next test of a series."""
    person, isolation = run.people[request.person], run.status[request.person].isolation
    if request.test == FOR_OTHER_ILLNESS:
        return not is_infected(person, day) and isolation != AS_CASE
    if request.test == FOR_RELEASE:
        return is_same_isolation(run, request)
    if request.test == IN_SERIES:
        if day >= person.tests_daily_until:
            return False
        schedule(run.calendar, TEST, day + 1, request.person).test = IN_SERIES
        if isolation:
            return False
    return not (is_infected(person, day) and person.confirmed_episode == person.episode)


@inline
def _give_result(run: Run, request: Any, day: int) -> None:
    delay = 0 if request.test == IN_SERIES else rules_on(run.phases, day).testing_result_delay_days
    if is_positive(run, request, day):
        report_positive(run, request.person, day, day + delay)
    elif request.test == FOR_RELEASE:
        release = schedule(run.calendar, RELEASE, day + delay, request.person)
        release.isolated_from = request.isolated_from
