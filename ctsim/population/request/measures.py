"""The fields that describe what is done about the epidemic. A phase can change any of them."""

from typing import Annotated

from pydantic import Field

from ctsim.phones import Phones
from ctsim.population.request.illness import Days
from ctsim.population.request.place import MOST_REPRESENTED
from ctsim.schema import Flag, Number, Request, Share, ShareByAge, Whole

# The engine keeps the days of a window as the bits of one number.
WindowDays = Annotated[Whole, Field(ge=1, le=30)]
DailyCapacity = Annotated[Whole, Field(ge=0, le=MOST_REPRESENTED)]
WeekendFactor = Annotated[Number, Field(ge=0, le=5)]


class Testing(Request):
    """How cases are found."""

    clinical_detection: Share = 0.5
    """The share of clinical cases who seek a test."""
    subclinical_detection: Share = 0.05
    """The share of subclinical cases who seek a test."""
    clinical_rate: Share = 0.9
    """The chance that such a clinical case is tested, each day from onset to recovery."""
    subclinical_rate: Share = 0.5
    """The chance that such a subclinical case is tested, each day from onset to recovery."""
    result_delay_days: Days = 0
    """The time from a case's test to its confirmation. It is not isolated while it waits."""
    contact_sensitivity: Share = 1
    """The chance that an infected contact is found to be so by a test on entering isolation. One
    who is missed is released after `isolation.uninfected_days`. 0: there is no such test."""
    recursive: Flag = False
    """Whether an infected contact who is found is a confirmed case the next day, and is traced."""
    tests_per_day: DailyCapacity | None = None
    """How many tests can be done in a day. People with symptoms come before contacts, and those
    who are turned away try again while they still would. Null: no limit."""
    other_illness_rate: Share = 0
    """The daily chance that somebody who is not infected seeks a test."""
    sensitivity: Share = 1
    """The chance that a test finds an infection that is past the first half of its latent stage.
    The test on entering isolation has `contact_sensitivity` instead."""
    specificity: Share = 1
    """The chance that somebody who is not infected tests negative. A false positive is isolated
    and traced like any case."""


class Isolation(Request):
    """What happens to confirmed cases and their contacts."""

    household_compliance: Share = 0.9
    """The chance that a member of a confirmed case's household isolates."""
    infected_days: Days = 14
    """How long a case or an infected contact is isolated. Clinical symptoms prolong it."""
    uninfected_days: Days = 7
    """How long a contact who is not infected is isolated."""
    daily_dropout: Share = 0.02
    """The daily chance that somebody with no clinical symptoms leaves isolation early."""
    household_risk: Share = 0.5
    """What is left of the risk at home while either person is isolated."""
    release_test_day: Annotated[Whole, Field(ge=1, le=365)] | None = None
    """A contact is tested after this many days of isolation, and leaves if the result is negative.
    A positive one makes them a case. Null: no such test."""
    daily_testing_days: Days | None = None
    """Contacts take a rapid test on each of so many days instead of isolating. A positive one makes
    them a case. Null or 0: they isolate."""


class App(Request):
    """The contact-tracing app."""

    adoption: ShareByAge = 0.3
    """The share of smartphone owners who use the app, by age. 0.3 is about 20% of everybody."""
    smartphone_ownership: ShareByAge = {
        "0": 0, "12": 0.86, "18": 0.98, "25": 0.95, "40": 0.80, "60": 0.62, "70": 0.44,
    }  # fmt: skip
    """The share of people who own a smartphone, by age."""
    compliance: Share = 0.9
    """The chance that somebody whom the app warns isolates."""
    window_days: WindowDays = 7
    """How many days before a confirmation the app looks back."""
    upload_share: Share = 1
    """The share of confirmed cases with the app who report through it."""
    delay_days: Days = 0
    """The time from a confirmation to the isolation of those whom the app warns."""
    household_clustering: Share = 0
    """The share of households that decide on the app together. Adoption stays the same."""
    false_contacts_per_case: Number = Field(0, ge=0, le=1000)
    """How many users the app warns though they were at no risk, on average, for each case who
    reports through it. They are chosen at random."""
    phones: Phones | None = None
    """The chances that phones notice a day's meeting. Null: every meeting is recorded."""


class Recall(Request):
    """The chance that tracers find somebody whom the case met.

    The defaults are from Kucharski et al. 2020, Table 3.
    """

    work: Share = 0.79
    """The chance for somebody met at work."""
    school: Share = 0.9
    """The chance for somebody met at school."""
    community: Share = 0.52
    """The chance for somebody met in the community."""
    transport: Share = 0
    """The chance for somebody met on public transport."""


class ManualTracing(Request):
    """Tracers who ask confirmed cases whom they met outside the home."""

    recall: Recall = Recall()
    """The chance that a contact is found, by setting."""
    window_days: WindowDays = 7
    """How many days before a confirmation the tracers ask about."""
    delay_days: Days = 2
    """The time from a confirmation to the isolation of those whom the tracers find."""
    compliance: Share = 0.9
    """The chance that somebody whom the tracers find isolates."""
    cases_per_day: DailyCapacity | None = None
    """How many of a day's cases can be traced. They are chosen at random, and the rest are never
    traced. Null: all."""


class ContactScale(Request):
    """What is left of each link's daily rate: 0 closes a setting."""

    household: Share = 1
    """What is left of the contacts at home."""
    work: Share = 1
    """What is left of the contacts at work."""
    school: Share = 1
    """What is left of the contacts at school."""
    community: Share = 1
    """What is left of the contacts in the community."""
    transport: Share = 1
    """What is left of the contacts on public transport."""


class WeekendScale(Request):
    """What multiplies each link's daily rate on Saturdays and Sundays."""

    household: WeekendFactor = 1
    """The contacts at home at the weekend, relative to a weekday's."""
    work: WeekendFactor = 1
    """The contacts at work at the weekend, relative to a weekday's."""
    school: WeekendFactor = 1
    """The contacts at school at the weekend, relative to a weekday's."""
    community: WeekendFactor = 1
    """The contacts in the community at the weekend, relative to a weekday's."""
    transport: WeekendFactor = 1
    """The contacts on public transport at the weekend, relative to a weekday's."""


class Contacts(Request):
    """Closures, distancing and weekends. R is measured without them."""

    scale: ContactScale = ContactScale()
    """What is left of the contacts, by setting. It does not apply in `no_measures`."""
    weekend_scale: WeekendScale = WeekendScale()
    """What multiplies the contacts on Saturdays and Sundays, in every arm. The days of the week
    follow `start_date`. Without one, day 0 is a Monday."""


class Measures(Request):
    """The groups of a scenario that a phase can change, as they stand on one day."""

    testing: Testing
    isolation: Isolation
    app: App
    manual_tracing: ManualTracing | None
    contacts: Contacts
