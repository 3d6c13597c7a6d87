"""Whom a case would infect, and when, if nobody were isolated.

When somebody becomes infectious, each of their links on each day to come is a trial. An *attempt*
is a trial that would succeed if the link were active, the setting the riskiest and the target the
most susceptible. Only attempts are drawn, by skipping over the rest. Those that pass the three
tests are *exposures*, and wait in the calendar for their day.

Most of the time goes here. So the work is done in short loops over many attempts, which prefetch
what the next loop reads, and count rather than branch on a draw.
"""

import numpy as np

from ctsim.draws import subkey
from ctsim.jit import copy_record, inline, prefetch, signed, step, unsigned
from ctsim.population.engine.calendar import BECOMES_INFECTIOUS, EXPOSURE, schedule, take_due
from ctsim.population.engine.infection import attempt_odds
from ctsim.population.engine.rules import contact_scale_on, rules_on
from ctsim.population.engine.spread.superspreading import infectiousness
from ctsim.population.engine.state import Run, episode_key, last_day, look_ahead
from ctsim.population.engine.streams import (
    STREAMS,
    activity_draw,
    draw,
    exponential,
    is_under,
    link_bits,
    low_draw,
)
from ctsim.population.town.network import (
    AT_HOME,
    HOUSEHOLD,
    OUTSIDE,
    daily_rate,
    kind_of,
    link_span,
    other_end,
    prefetch_links,
    setting_of,
)

# So many attempts stay in the fastest cache.
_BATCH = 256
# A product in fixed point is quicker than a division, and exact up to 100,000 links a person.
_FRACTION_BITS = 47


@step
def become_infectious(run: Run, day: int) -> int:
    """Schedule the exposures of today's newly infectious. Leave them in `due`, and count them."""
    calendar = run.calendar
    count, attempts = take_due(calendar, BECOMES_INFECTIOUS, day), 0
    for index in range(count):
        prefetch(run.town.first_link, 2 * look_ahead(run, index, count))
        prefetch_links(run.town, calendar.due[unsigned(min(index + 4, count - 1))].person)
        source = calendar.due[index].person
        case = run.people[source]
        goes_out_until = case.onset_day if case.stays_home else case.recovery_day
        shape = run.infection.dispersion
        factor = infectiousness(episode_key(run.key, case), source, shape) if shape else 1.0
        factor *= run.immunity.variants[case.variant].transmission
        attempts = _add_attempts(run, source, factor, AT_HOME, case.recovery_day, attempts)
        factor *= run.outside_factor[unsigned(day)]
        attempts = _add_attempts(run, source, factor, OUTSIDE, goes_out_until, attempts)
        if attempts >= _BATCH or index == count - 1:
            _schedule_exposures(run, _keep_successful(run, _keep_active(run, attempts)))
            attempts = 0
    return count


@inline
def _add_attempts(run: Run, source: int, factor: float, span: int, until: int, count: int) -> int:
    """Add to the `count` attempts that there are, for a source `factor` times as infectious."""
    case, attempts = run.people[source], run.calendar.attempts
    first_day = case.infectious_day
    start, stop = link_span(run.town, source, span)
    link_count = unsigned(stop - start)
    trials = link_count * (min(until, last_day(run) + 1) - first_day)
    odds = run.infection.odds[np.uint8(case.clinical), span]
    scale, most_resistance = odds.scale, odds.most_resistance
    if factor != 1:
        scale, most_resistance = attempt_odds(factor * odds.hazard, odds.most_pressure)
    days_a_trial = int(2.0**_FRACTION_BITS / max(link_count, 1)) + 1
    trial, subject = -1, (2 * source + span) << 32
    key = episode_key(run.key, case) ^ STREAMS.attempt
    while count < len(attempts):
        bits = subkey(key, subject)
        subject += 1
        trial += 1 + int(exponential(bits) * scale)
        if trial >= trials:
            return count
        days_in = trial * days_a_trial >> _FRACTION_BITS
        position = start + trial - days_in * link_count
        attempt = attempts[unsigned(count)]
        attempt.source, attempt.link, attempt.day = source, position, first_day + days_in
        attempt.resistance = low_draw(bits) * most_resistance
        count += 1
    run.calendar.pool[0].overflowed = True
    return count


@inline
def _keep_active(run: Run, count: int) -> int:
    """This also puts the link itself in place of its position."""
    attempts, links, limits = run.calendar.attempts, run.town.links, run.activity_limits
    key, kept = run.key ^ STREAMS.activity, 0
    for index in range(count):
        attempt, next_kept = attempts[index], attempts[kept]
        link = links[attempt.link]
        activity = link_bits(key, attempt.source, link, attempt.day)
        copy_record(attempt, next_kept)
        next_kept.link = link
        kept += is_under(activity, limits[kind_of(link)])
    return kept


@inline
def _keep_successful(run: Run, count: int) -> int:
    attempts, status, kept = run.calendar.attempts, run.status, 0
    risk, susceptibility = run.infection.risk, run.infection.susceptibility
    for index in range(count):
        prefetch(status, other_end(attempts[index].link))
    for index in range(count):
        attempt = attempts[index]
        age = status[other_end(attempt.link)].susceptible_age
        successful = attempt.resistance < risk[kind_of(attempt.link)] * susceptibility[age]
        copy_record(attempt, attempts[kept])
        kept += successful
    return kept


@inline
def _schedule_exposures(run: Run, count: int) -> None:
    for index in range(count):
        attempt = run.calendar.attempts[index]
        link, source = attempt.link, run.people[attempt.source]
        # Closures are looked at last, where there are the fewest attempts left.
        scale = contact_scale_on(run.phases, attempt.day, setting_of(link))
        if scale < run.phases.most_contact_scale:
            activity = activity_draw(run.key, attempt.source, link, attempt.day)
            if activity >= daily_rate(run.town, link) * scale:
                continue
        if source.vaccinated:
            key = episode_key(run.key, source) ^ STREAMS.transmission_blocked
            blocked = run.immunity.variants[source.variant].transmission_blocked
            if draw(key, attempt.source, other_end(link)) < blocked:
                continue
        exposure = schedule(run.calendar, EXPOSURE, signed(attempt.day), unsigned(other_end(link)))
        exposure.source, exposure.setting = attempt.source, setting_of(link)
        exposure.source_infected_day, exposure.reason = source.infected_day, source.variant
        left_at_home = rules_on(run.phases, attempt.day).isolation_household_risk
        age = run.status[other_end(link)].susceptible_age
        pressure = run.infection.risk[kind_of(link)] * run.infection.susceptibility[age]
        exposure.despite_isolation = (setting_of(link) == HOUSEHOLD) & (
            attempt.resistance < pressure * left_at_home
        )
