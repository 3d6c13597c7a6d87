"""One replicate, day by day."""

from ctsim.jit import inline, loop, step
from ctsim.population.engine.calendar import has_overflowed, has_work
from ctsim.population.engine.measures.app import count_app_users
from ctsim.population.engine.measures.cases import confirm_cases
from ctsim.population.engine.measures.contacts import isolate_notified
from ctsim.population.engine.measures.isolation import end_isolations, release_negatives
from ctsim.population.engine.measures.testing import seek_test, take_tests
from ctsim.population.engine.measures.tracing import trace_cases
from ctsim.population.engine.rules import rules_on
from ctsim.population.engine.spread.exposures import become_infectious
from ctsim.population.engine.spread.introductions import introduce_cases, start_outbreak
from ctsim.population.engine.spread.transmission import meet_and_infect
from ctsim.population.engine.state import Run, last_day
from ctsim.references import by_reference


def run_epidemic(run: Run, first_cases: float, imports_per_day: float) -> None:
    """The counts are the region's."""
    run_days(run, float(first_cases), float(imports_per_day), 0, len(run.outside_factor))


@loop
def run_days(run: Run, first_cases: float, imports_per_day: float, start: int, stop: int) -> None:
    """A stretch of the run. A calibration sets `outside_factor` between one and the next."""
    run = by_reference(run)
    if start == 0:
        start_outbreak(run, first_cases)
    for day in range(start, stop):
        if _is_idle(run, day, imports_per_day):
            continue
        _advance_stages(run, day)
        take_tests(run, day)
        trace_cases(run, day, confirm_cases(run, day))
        release_negatives(run, day)
        isolate_notified(run, day)
        meet_and_infect(run, day)
        introduce_cases(run, day, imports_per_day)
        end_isolations(run, day)
    if stop > last_day(run):
        count_app_users(run, last_day(run))


@inline
def _is_idle(run: Run, day: int, imports_per_day: float) -> bool:
    return has_overflowed(run.calendar) or not (
        has_work(run.calendar)
        or imports_per_day > 0
        or day <= run.immunity.last_arrival
        or rules_on(run.phases, day).testing_other_illness_rate > 0
    )


@step
def _advance_stages(run: Run, day: int) -> None:
    """Only becoming infectious takes work. The other stages follow from a case's dates."""
    count = become_infectious(run, day)
    for index in range(count):
        seek_test(run, run.calendar.due[index].person, day)
