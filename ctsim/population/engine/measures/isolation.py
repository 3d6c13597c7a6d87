"""When isolation starts and ends. Each isolated person has a review in the calendar."""

from typing import Any

from ctsim.jit import inline, signed, step
from ctsim.population.engine.calendar import ISOLATION_REVIEW, RELEASE, schedule, take_due
from ctsim.population.engine.rules import rules_on
from ctsim.population.engine.spread.illness import has_symptoms, is_infected
from ctsim.population.engine.state import (
    AS_CASE,
    AS_CONTACT,
    NOT_ISOLATED,
    Run,
    days_between,
    days_later,
    last_day,
    look_ahead,
    touch,
)
from ctsim.population.engine.streams import STREAMS, bits_for, draw, is_under
from ctsim.population.engine.tallies import on_day
from ctsim.population.town.network import SCHOOL, WORK

_ENTERS, _LEAVES = 1, -1


@inline
def isolate_case(run: Run, person: int, day: int) -> None:
    """A case who is isolated already starts a new term."""
    record, totals = run.people[person], run.tallies.totals[0]
    until = day + rules_on(run.phases, day).isolation_infected_days
    if run.status[person].isolation:
        _count(run, person, day, _LEAVES)
        record.isolated_until = max(record.isolated_until, until)
    elif until > day or has_symptoms(record, day):
        _begin(run, person, day, until)
    else:
        return
    record.stays_while_ill, run.status[person].isolation = True, AS_CASE
    _count(run, person, day, _ENTERS)
    totals.case_isolations += 1
    totals.unnecessary_isolations += not is_infected(record, day)


@inline
def isolate_contact(run: Run, person: int, day: int, found: bool) -> bool:
    """For somebody who is not isolated. False if their term has no days."""
    record, totals, rules = run.people[person], run.tallies.totals[0], rules_on(run.phases, day)
    until = day + (rules.isolation_infected_days if found else rules.isolation_uninfected_days)
    if until == day and not (found and has_symptoms(record, day)):
        return False
    _begin(run, person, day, until)
    record.stays_while_ill, run.status[person].isolation = found, AS_CONTACT
    _count(run, person, day, _ENTERS)
    totals.contact_isolations += 1
    totals.unnecessary_isolations += not is_infected(record, day)
    return True


@inline
def is_same_isolation(run: Run, event: Any) -> bool:
    """Whether the contact is still in the isolation that a test was meant to end."""
    return (
        run.status[event.person].isolation == AS_CONTACT
        and run.people[event.person].isolated_from == event.isolated_from
    )


@step
def release_negatives(run: Run, day: int) -> None:
    for result in run.calendar.due[: take_due(run.calendar, RELEASE, day)]:
        if is_same_isolation(run, result):
            _end(run, result.person, day)


@step
def end_isolations(run: Run, day: int) -> None:
    """Release those for whom today was the last day."""
    count = take_due(run.calendar, ISOLATION_REVIEW, day)
    for index in range(count):
        look_ahead(run, index, count)
        person = run.calendar.due[index].person
        record = run.people[person]
        # A negative test leaves a review behind.
        if record.review_day != day or not run.status[person].isolation:
            continue
        ill = has_symptoms(record, day)
        prolonged = record.stays_while_ill and ill and has_symptoms(record, day + 1)
        time_is_up = day + 1 >= record.isolated_until and not prolonged
        if time_is_up or (not ill and _drops_out(run, person, day)):
            _end(run, person, day + 1)
        else:
            _schedule_review(run, person, day + 1)


@inline
def days_kept_home(run: Run, person: int, day: int) -> int:
    """The recent days of illness or isolation. Bit k stands for k + 1 days before `day`."""
    record = run.people[person]
    until = day if run.status[person].isolation else record.isolated_until
    ill = days_between(signed(record.onset_day), signed(record.recovery_day), day)
    ill *= record.stays_home
    if run.immunity.recurs:
        ill |= days_later(run.past[person].earlier_illness, day - record.infected_day)
    return ill | _days_isolated(record, until, day)


@inline
def _begin(run: Run, person: int, day: int, until: int) -> None:
    record = run.people[person]
    touch(run, person)
    record.earlier_isolation = _days_isolated(record, signed(record.isolated_until), day)
    record.isolated_from, record.isolated_until = day, until
    _schedule_review(run, person, day)


@inline
def _end(run: Run, person: int, first_day_out: int) -> None:
    _count(run, person, first_day_out, _LEAVES)
    run.status[person].isolation, run.people[person].isolated_until = NOT_ISOLATED, first_day_out


@inline
def _count(run: Run, person: int, day: int, change: int) -> None:
    status, record, from_then = run.status[person], run.people[person], run.tallies.by_day[day]
    from_then.isolated_cases += change * (status.isolation == AS_CASE)
    from_then.isolated_contacts += change * (status.isolation == AS_CONTACT)
    from_then.isolated_workers += change * (status.occupation == WORK)
    from_then.isolated_pupils += change * (status.occupation == SCHOOL)
    # For somebody who is not infected, the two cancel.
    from_then.isolated_infected += change
    on_day(run.tallies, max(record.recovery_day, day)).isolated_infected -= change


@inline
def _days_isolated(record: Any, until: int, day: int) -> int:
    earlier = days_later(record.earlier_isolation, day - record.isolated_from)
    return earlier | days_between(signed(record.isolated_from), until, day)


@inline
def _schedule_review(run: Run, person: int, day: int) -> None:
    """For the first day from `day` on which they might leave, or else the run's last."""
    until = min(run.people[person].isolated_until, last_day(run) + 1)
    key, most_dropout = run.key ^ STREAMS.dropout, run.phases.most_dropout
    while day + 1 < until and not is_under(bits_for(key, person, day), most_dropout):
        day += 1
    run.people[person].review_day = day
    schedule(run.calendar, ISOLATION_REVIEW, day, person)


@inline
def _drops_out(run: Run, person: int, day: int) -> bool:
    dropout = rules_on(run.phases, day).isolation_daily_dropout
    return draw(run.key ^ STREAMS.dropout, person, day) < dropout
