"""Does each member's rate give its R? Some members of 200 are measured again, finely."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import ctsim
from ctsim.examples import write_example
from ctsim.population.fitting.growth import settled_growth
from ctsim.population.fitting.reproduction import reproduction_number
from ctsim.population.fitting.transmission import wanted_ratio
from ctsim.population.fitting.workspaces import Workspaces
from ctsim.population.model import MODEL
from ctsim.population.request import PopulationScenario
from ctsim.population.town.building import build_town
from ctsim.progress import carry_on
from ctsim.proximity.model import MODEL as PROXIMITY
from ctsim.proximity.request.scenario import ProximityScenario
from ctsim.scenarios.doubt.member_rates import PILOTS
from ctsim.scenarios.doubt.members import drawn_values
from ctsim.scenarios.paths import with_values
from validation.report import table, verdict

MEMBERS, MEASURED = 200, 10
WIDE = {
    "disease.latent_days": [2, 5],
    "disease.presymptomatic_days": [1, 4],
    "disease.symptomatic_days": [4, 10],
    "disease.subclinical_infectiousness": [0.2, 1],
    "disease.setting_risk.household": [0.5, 2],
    "disease.setting_risk.work": [0.3, 0.8],
}
CASES = {
    "Typical": {"uncertain": "typical"},
    "Typical, `influenza_2009`": {"uncertain": "typical", "disease": {"preset": "influenza_2009"}},
    "Wide, R from 1.2 to 4": {"uncertain": WIDE | {"disease.reproduction_number": [1.2, 4]}},
    "Wide, sustained R from 0.8 to 3.2": {
        "uncertain": WIDE | {"disease.sustained_reproduction_number": [0.8, 3.2]}
    },
    "Wide, doubling in 3 to 12 days": {"uncertain": WIDE | {"disease.doubling_days": [3, 12]}},
}


def miss(member, town, rate):
    """For a doubling time, that of the sustained R behind it."""
    if wanted := member.disease.reproduction_number:
        return reproduction_number(member, Workspaces(town), carry_on, rate, 0.007) - wanted
    growth = settled_growth(member, Workspaces(town), carry_on, rate, 120_000, 0, 0)
    return growth.sustained - wanted_ratio(member.disease, growth)


def ensemble(scenario):
    """The centre, and then the members."""
    centre = {path: doubt.centre for path, doubt in scenario.doubts.items()}
    drawn = drawn_values(scenario.doubts, 0, MEMBERS)
    return [with_values(scenario.certain, values) for values in (centre, *drawn)]


def timed_rates(model, central, members, load=None):
    """Their rates, and the time that these took over that of the fit."""
    start = time.process_time()
    fit = model.fit(central, load, carry_on)
    fitted = time.process_time()
    rates = model.member_rates(central, fit, members, members[:PILOTS], load, carry_on)
    return rates, f"{(time.process_time() - fitted) / (fitted - start):.1f}"


def in_the_town(fields):
    central, *members = ensemble(PopulationScenario(**fields))
    town = build_town(central.population)
    rates, cost = timed_rates(MODEL, central, members)
    last = zip(members[-MEASURED:], rates[-MEASURED:], strict=True)
    return [miss(member, town, rate) for member, rate in last], cost


def on_the_campus():
    with tempfile.TemporaryDirectory() as folder:
        write_example("campus", path := Path(folder) / "campus.csv")
        arrays = ctsim.read_dataset(path)._arrays

    def fit_of(scenario):
        return PROXIMITY.fit(scenario, lambda _: arrays, carry_on)

    central, *members = ensemble(ProximityScenario(dataset="campus", uncertain="typical"))
    rates, cost = timed_rates(PROXIMITY, central, members, lambda _: arrays)
    misses = []
    for member, rate in zip(members[-MEASURED:], rates[-MEASURED:], strict=True):
        given = {"disease.reproduction_number": None, "disease.transmission_probability": rate}
        measured = fit_of(with_values(member, given)).description["reproduction_number"]
        misses.append(measured - member.disease.reproduction_number)
    return misses, cost


if __name__ == "__main__":
    rows = []
    checks = {name: partial(in_the_town, fields) for name, fields in CASES.items()}
    for name, check in (checks | {"Typical, on the example campus": on_the_campus}).items():
        misses, cost = check()
        worst = np.abs(misses).max()
        rms = np.sqrt(np.mean(np.square(misses)))
        rows.append([name, f"{rms:.3f}", f"{worst:.3f}", verdict(worst <= 0.05), cost])
        print(rows[-1], flush=True)
    header = ["Ranges", "Root mean square miss in R", "Largest", "Within 0.05"]
    table("member rates", [*header, f"Time for {MEMBERS} members, in fits"], rows)
