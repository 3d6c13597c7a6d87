"""The population model on one core: building, fitting, levers, and larger towns."""

import time
from functools import partial

from benchmarks.measure import (
    in_fresh_process,
    in_turns,
    medians,
    peak_megabytes,
    report,
    report_ratio,
    report_replicate,
)
from ctsim.population.model import MODEL
from ctsim.population.request import PopulationScenario
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on

USUAL = PopulationScenario().people
TENFOLD = {"population": {"size": 10 * USUAL}}
ROUNDS = 25
EVERY_LEVER = {
    "population": {
        "age_shares": {"0": 25, "20": 55, "65": 20},
        "household_size_shares": [28, 34, 15, 13, 6, 2, 2],
        "municipalities": [
            {"name": "City", "size": USUAL - 30_000},
            {"name": "Suburb", "size": 30_000},
        ],
        "commuting": {"work": [[9, 1], [4, 6]], "school": [[1, 0], [1, 4]]},
    },
    "disease": {"dispersion": 0.5},
    "outbreak": {"imports_per_day": 1},
    "testing": {"result_delay_days": 1, "contact_sensitivity": 0.8, "recursive": True},
    "app": {"upload_share": 0.8, "delay_days": 1, "household_clustering": 0.5, "phones": {}},
    "manual_tracing": {"cases_per_day": 100},
    "contacts": {"scale": {"community": 0.9}},
    "phases": [{"from_day": 40, "set": {"app.adoption": 0.4, "contacts.scale.school": 0.8}}],
    "hospital": {},
}
IMMUNITY = {
    "disease": {"immunity_days": 180, "reinfection_severity": 0.5},
    "vaccination": {
        "doses_per_day": 300,
        "coverage": 0.7,
        "against_transmission": 0.3,
        "protection_days": 240,
    },
    "variants": [{"name": "B", "from_day": 90, "relative_transmission": 1.5, "immune_escape": 0.3}],
}
MILLION = {"population": {"size": 1_000_000}}
# It shrinks from the start, after about 0.5% are infected.
FIZZLE = {
    **MILLION,
    "disease": {"reproduction_number": 1},
    "outbreak": {"initial_infections": 1500},
}


def _timed(work):
    start = time.process_time()
    made = work()
    return time.process_time() - start, made


def _fitted(request):
    """The seconds of the fit, and a function that times the next so many replicates."""
    scenario = PopulationScenario(**request)
    fit_seconds, fit = _timed(lambda: MODEL.fit(scenario, None, carry_on))
    runs = MODEL.simulate(scenario, fit, range(10_000), None)
    next(runs)

    def replicates(count):
        timed = [_timed(lambda: int(next(runs)["infections"])) for _ in range(count)]
        seconds, infections = medians(timed)
        return seconds, infections / scenario.people

    return fit_seconds, replicates


def load_kernels():
    _fitted({**EVERY_LEVER, "population": {"size": 500}})


def first_town():
    """With the loading of its kernel, and the weighting of the census."""
    return _timed(lambda: build_town(PopulationScenario().population))[0]


def on_its_own(request):
    """What a worker spends on one request, once it has loaded its kernels."""
    load_kernels()
    fit_seconds, replicates = _fitted(request)
    return fit_seconds, replicates(3)[0], peak_megabytes()


def side_by_side():
    counted = [({}, 10), (EVERY_LEVER, 10), (TENFOLD, 1)]
    return in_turns([partial(_fitted(request)[1], count) for request, count in counted], ROUNDS)


def _report_replicates():
    titles = ("The default town", "Every lever on", "Ten times the people")
    usual, levers, tenfold = map(report_replicate, titles, in_fresh_process(side_by_side, cores=1))
    report_ratio("Time with every lever on, against none", levers, usual, at_most=3)
    report_ratio("Time with ten times the people", tenfold, usual, at_most=15)


def by_infections():
    counted = [({}, 5), (IMMUNITY, 1), (MILLION, 1), (FIZZLE, 9)]
    return in_turns([partial(_fitted(request)[1], count) for request, count in counted], 9)


def _report_by_infections():
    usual, immunity, large, small = in_fresh_process(by_infections, cores=1)
    each = ([seconds / share for seconds, share in runs] for runs in (immunity, usual))
    report_ratio(
        "Time an infection with vaccine, variant and waning, against none", *each, at_most=2
    )
    large, small = map(
        report_replicate, ("A million people", "The same, fizzling out"), (large, small)
    )
    report_ratio("Time of the large epidemic, against the small", large, small, at_least=50)


def _report_size(title, request, most_seconds=None, most_megabytes=None):
    fit, replicate, megabytes = in_fresh_process(on_its_own, request, cores=1)
    report(f"{title}: building the town and solving R", fit, "s", at_most=most_seconds)
    report("  a replicate", 1000 * replicate, "ms")
    report("  most memory held", megabytes, "MB", at_most=most_megabytes)
    return megabytes


def main():
    in_fresh_process(load_kernels)  # Compiles them, if need be.
    report("Building the default town", in_fresh_process(first_town, cores=1), "s", at_most=2)
    _report_replicates()
    _report_by_infections()
    usual = _report_size("The default town", {}, most_megabytes=500)
    tenfold = _report_size("Ten times the people", TENFOLD)
    report("  against the default", tenfold / usual, "×", at_most=11)
    _report_size("5,000,000 people", {"population": {"size": 5_000_000}}, 120, 4000)
    _report_size("16,000,000 people", {"population": {"size": 16_000_000}}, None, 5000)


if __name__ == "__main__":
    main()
