"""Whom a case really met. Draws are keyed, so the past is drawn again and no log is kept.

A set of recent days is one number, in which bit k stands for k + 1 days before today.
"""

from ctsim.jit import inline, prefetch, step, unsigned
from ctsim.population.engine.measures.isolation import days_kept_home
from ctsim.population.engine.rules import contact_scale_on
from ctsim.population.engine.state import Run
from ctsim.population.engine.streams import STREAMS, activity_draw, is_under, link_bits
from ctsim.population.town.network import HOUSEHOLD, daily_rate, kind_of, other_end, setting_of


@step
def keep_met(run: Run, case: int, day: int, window_days: int, count: int) -> int:
    """Of the first `count` leads, keep and count those that were met, each with its `days`."""
    leads, active = run.calendar.leads, 0
    for index in range(count):
        link = leads[index].link
        days = _days_active_at_most(run, case, link, day, window_days)
        leads[unsigned(active)].link, leads[unsigned(active)].days = link, days
        active += days != 0
    for index in range(active):
        prefetch(run.people, other_end(leads[index].link))
    case_at_home, met = days_kept_home(run, case, day), 0
    for index in range(active):
        link = leads[index].link
        apart = case_at_home | days_kept_home(run, other_end(link), day)
        days = leads[index].days & ~(apart * (setting_of(link) != HOUSEHOLD))
        if run.phases.contacts_vary:
            days &= _days_active(run, case, link, day, window_days)
        leads[unsigned(met)].link, leads[unsigned(met)].days = link, days
        met += days != 0
    return met


@inline
def _days_active_at_most(run: Run, person: int, link: int, day: int, window_days: int) -> int:
    """If every day were as busy as the busiest, which is much quicker to work out."""
    days, key, limit = 0, run.key ^ STREAMS.activity, run.activity_limits[kind_of(link)]
    for then in range(max(day - window_days, 0), day):
        days += days + is_under(link_bits(key, person, link, then), limit)
    return days


@inline
def _days_active(run: Run, person: int, link: int, day: int, window_days: int) -> int:
    days, rate, setting = 0, daily_rate(run.town, link), setting_of(link)
    for back in range(min(window_days, day)):
        then = day - 1 - back
        scale = contact_scale_on(run.phases, then, setting)
        days |= (activity_draw(run.key, person, link, then) < rate * scale) << back
    return days
