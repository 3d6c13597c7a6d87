"""What becomes of the contacts who are notified, and comply: isolation, or daily tests."""

from typing import Any

from ctsim.jit import inline, step
from ctsim.population.engine.calendar import NOTIFICATION, TEST, schedule
from ctsim.population.engine.measures.capacity import (
    FOR_RELEASE,
    IN_SERIES,
    NO_TEST,
    ON_NOTIFICATION,
    ration_tests,
)
from ctsim.population.engine.measures.cases import report_positive
from ctsim.population.engine.measures.isolation import isolate_contact
from ctsim.population.engine.measures.testing import is_positive
from ctsim.population.engine.rules import rules_on
from ctsim.population.engine.spread.illness import is_infected
from ctsim.population.engine.state import Run, take_one_each, touch
from ctsim.population.engine.streams import STREAMS, draw
from ctsim.population.town.network import SETTING_COUNT, age_band


@step
def isolate_notified(run: Run, day: int) -> None:
    """Somebody who is reached in several ways counts under the first route, and then setting."""
    rules, wanted = rules_on(run.phases, day), 0
    notices = run.calendar.due[: take_one_each(run, NOTIFICATION, day)]
    for notice in notices:
        if rules.isolation_daily_testing_days:
            is_tested = run.people[notice.person].tests_daily_until <= day
        else:
            is_tested = rules.testing_contact_sensitivity > 0
        is_tested &= not run.status[notice.person].isolation
        notice.test = ON_NOTIFICATION if is_tested else NO_TEST
        wanted += is_tested
    ration_tests(run, day, len(notices), wanted)
    for notice in notices:
        if run.status[notice.person].isolation:
            continue
        if rules.isolation_daily_testing_days:
            _test_daily(run, notice.person, day)
            found = notice.test == ON_NOTIFICATION and is_positive(run, notice, day)
            if not found:
                continue
        else:
            found = notice.test == ON_NOTIFICATION and _is_found(run, notice.person, day)
        if found and (rules.testing_recursive or rules.isolation_daily_testing_days > 0):
            report_positive(run, notice.person, day, day + 1)
        if isolate_contact(run, notice.person, day, found):
            _count(run, notice)
            _plan_release_test(run, notice.person, day)


@inline
def _is_found(run: Run, person: int, day: int) -> bool:
    """By the test on entering isolation, which sees even the early latent."""
    rules, infected = rules_on(run.phases, day), is_infected(run.people[person], day)
    chance = rules.testing_contact_sensitivity if infected else 1 - rules.testing_specificity
    return chance > 0 and draw(run.key ^ STREAMS.contact_test, person, day) < chance


@inline
def _test_daily(run: Run, person: int, day: int) -> None:
    """Begin a series with today's test, or prolong the one that runs."""
    record, until = run.people[person], day + rules_on(run.phases, day).isolation_daily_testing_days
    touch(run, person)
    if record.tests_daily_until <= day:
        schedule(run.calendar, TEST, day + 1, person).test = IN_SERIES
    record.tests_daily_until = max(record.tests_daily_until, until)


@inline
def _plan_release_test(run: Run, person: int, day: int) -> None:
    rules = rules_on(run.phases, day)
    if rules.has_isolation_release_test_day:
        request = schedule(run.calendar, TEST, day + rules.isolation_release_test_day, person)
        request.test, request.isolated_from = FOR_RELEASE, day


@inline
def _count(run: Run, notice: Any) -> None:
    route, setting = divmod(notice.reason, SETTING_COUNT)
    run.tallies.by_age[age_band(run.status[notice.person].age)].contacts_by_age += 1
    run.tallies.by_setting[setting].contacts_by_setting += 1
    run.tallies.by_route[route].contacts_by_route += 1
