"""Who has the app, and whom it warns.

Nobody is handed the app. Whether somebody has it is drawn again whenever it matters, from draws
that never change, so a higher adoption only adds users.
"""

from typing import Any

import numpy as np

from ctsim.draws import subkey, uniform
from ctsim.jit import inline, signed, step, unsigned
from ctsim.population.engine.measures.meetings import keep_met
from ctsim.population.engine.measures.notifications import notify, place_among
from ctsim.population.engine.rules import phase_on, rules_on
from ctsim.population.engine.spread.illness import is_infected
from ctsim.population.engine.state import Run, episode_key
from ctsim.population.engine.streams import STREAMS, draw, high_draw, link_draw, low_draw, poisson
from ctsim.population.engine.tallies import BY_APP
from ctsim.population.town.network import (
    AT_HOME,
    COMMUNITY,
    Town,
    all_links,
    link_span,
    other_end,
    setting_of,
)

# In a larger town, the users are counted in an even sample of at most so many people.
_MOST_ASKED = 100_000
# Random people are drawn until one has the app. With next to no users, the search is given up.
_TRIES_A_FALSE_CONTACT = 1000


@step
def count_app_users(run: Run, day: int) -> None:
    if run.tallies.planned[day].people_with_app == 0:
        return
    rules, people, users = rules_on(run.phases, day), len(run.status), 0
    asked = range(0, people, 1 + (people - 1) // _MOST_ASKED)
    for person in asked:
        users += _has_app(run, rules, unsigned(person))
    run.tallies.totals[0].app_users = users * people // len(asked)


@inline
def reports_through_app(run: Run, case: int, day: int) -> bool:
    rules, key = rules_on(run.phases, day), episode_key(run.key, run.people[case])
    share = rules.app_upload_share
    return _has_app(run, rules, case) & (share == 1 or draw(key ^ STREAMS.upload, case, 0) < share)


@step
def warn_through_app(run: Run, case: int, day: int, reached: int) -> int:
    rules, leads, users = rules_on(run.phases, day), run.calendar.leads, 0
    run.tallies.totals[0].app_reports += 1
    start, stop = all_links(run.town, case)
    key, most_adoption, willing = run.key ^ STREAMS.app, run.phases.most_adoption, 0
    # One's own draw rules most people out, with no look at their age.
    for link in run.town.links[start:stop]:
        leads[unsigned(willing)].link = link
        willing += low_draw(subkey(key, other_end(link))) < most_adoption
    for index in range(willing):
        link = leads[unsigned(users)].link = leads[index].link
        users += _has_app(run, rules, unsigned(other_end(link)))
    earliest = max(day - rules.app_window_days, 0)
    all_recorded = (
        phase_on(run.phases, earliest) == phase_on(run.phases, day) and not rules.has_app_phones
    )
    for lead in leads[: keep_met(run, case, day, rules.app_window_days, users)]:
        if all_recorded or _recorded(run, case, lead, day):
            contact = other_end(lead.link)
            reached = _warn(run, case, contact, day, signed(setting_of(lead.link)), reached)
    if rules.app_false_contacts_per_case == 0:
        return reached

    key = subkey(subkey(episode_key(run.key, run.people[case]), case), day)
    false_contacts = poisson(key ^ STREAMS.false_contact_gap, rules.app_false_contacts_per_case)
    for number in range(false_contacts):
        for attempt in range(_TRIES_A_FALSE_CONTACT):
            contact = int(uniform(key ^ STREAMS.false_contact, number, attempt) * len(run.status))
            if contact != case and _has_app(run, rules, unsigned(contact)):
                reached = _warn(run, case, contact, day, COMMUNITY, reached)
                break
    return reached


@inline
def _warn(run: Run, case: int, user: int, day: int, setting: int, reached: int) -> int:
    rules, key = rules_on(run.phases, day), episode_key(run.key, run.people[case])
    place = place_among(run, user, reached)
    contact, totals = run.calendar.contacts[place], run.tallies.totals[0]
    if not contact.warned:
        contact.warned = True
        totals.app_warnings += 1
        totals.warned_infected += is_infected(run.people[user], day)
    if draw(key ^ STREAMS.app_compliance, case, user) < rules.app_compliance:
        notify(run, contact, day + rules.app_delay_days, setting, BY_APP)
    return max(reached, place + 1)


@inline
def _has_app(run: Run, rules: Any, person: int) -> bool:
    age, bits = run.status[person].age, subkey(run.key ^ STREAMS.app, person)
    owns = high_draw(bits) < rules.app_smartphone_ownership[age]
    if rules.app_household_clustering > 0:
        decides = _who_decides(run.town, run.key, person, rules.app_household_clustering)
        bits = subkey(run.key ^ STREAMS.app, decides)
    return owns & (low_draw(bits) < rules.app_adoption[age])


@step
def _who_decides(town: Town, key: np.uint64, person: int, clustering: float) -> int:
    head = signed(person)
    start, stop = link_span(town, person, AT_HOME)
    for position in range(start, stop):
        head = min(head, other_end(town.links[position]))
    return head if draw(key ^ STREAMS.clustering, head, 0) < clustering else person


@inline
def _recorded(run: Run, case: int, lead: Any, day: int) -> bool:
    """Whether the phones noticed one of these meetings, with the app on both ever since."""
    rules, contact, chance = rules_on(run.phases, day), unsigned(other_end(lead.link)), 1.0
    if rules.has_app_phones:
        share = rules.app_phones_ios_share
        chance = rules.app_phones_recording[_system(run, contact, share), _system(run, case, share)]
    for back in range(min(rules.app_window_days, day)):
        then = day - 1 - back
        if phase_on(run.phases, then) != phase_on(run.phases, then + 1):
            for person in (case, contact):
                if not _has_app(run, rules_on(run.phases, then), person):
                    return False
        if lead.days >> back & 1 and (
            chance == 1 or link_draw(run.key ^ STREAMS.recording, case, lead.link, then) < chance
        ):
            return True
    return False


@inline
def _system(run: Run, person: int, ios_share: float) -> int:
    """Its place in `phones.SYSTEMS`."""
    return 0 if draw(run.key ^ STREAMS.system, person, 0) < ios_share else 1
