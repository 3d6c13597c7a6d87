"""A scenario made ready to run: its fit, its members, and the work of each arm."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ctsim.arrays import Array
from ctsim.population.history.calibrated import ASSUMPTION, Calibrated
from ctsim.population.history.changes import built_on
from ctsim.population.request import PopulationScenario
from ctsim.scenarios.doubt.member_rates import PILOTS
from ctsim.scenarios.doubt.members import (
    Member,
    Values,
    changes_the_epidemic,
    drawn_values,
)
from ctsim.scenarios.doubt.uncertain import at_ends
from ctsim.scenarios.model import DatasetLoader, Fit
from ctsim.scenarios.paths import with_values
from ctsim.schema import Notice
from ctsim.studies.runner import Runner
from ctsim.studies.simulating import Batch, Fitting, MemberRates, arms_of, fit_inputs, plain
from ctsim.studies.simulators import Scenario, model_of
from ctsim.studies.work import Series, digest

ARMS = ("scenario", "without_app", "no_measures")
# Bounds a batch's size where replicates are very quick.
_MOST_REPLICATE_DAYS = 200_000


def centre_of(scenario: Scenario) -> Scenario:
    """The scenario with each uncertain input at its most likely value. It is what is fitted."""
    if not scenario.uncertain:
        return scenario
    centres = {path: doubt.centre for path, doubt in scenario.doubts.items()}
    return with_values(scenario.certain, centres)


def arm_identities(scenario: Scenario) -> dict[str, str]:
    """A text for each arm. Arms with equal texts give equal numbers, in any scenario.

    Two arms that agree at the centre and at both ends of the same ranges agree between them too.
    """
    doubts = scenario.doubts
    ranges = sorted(doubts.items())
    ranges = [(path, doubt) for path, doubt in ranges if changes_the_epidemic(path)]
    probes = [centre_of(scenario), *(at_ends(scenario.certain, doubts) if ranges else [])]
    arms = [arms_of(probe) for probe in probes]
    return {
        name: digest(json.dumps(ranges), *(each[name].model_dump_json() for each in arms))
        for name in arms[0]
    }


def replicates_in(scenario: Scenario) -> int:
    if scenario.is_partial:  # A first guess, until its calibration is read.
        return scenario.replicates * len(ARMS)
    return scenario.replicates * len(set(arm_identities(scenario).values()))


@dataclass(frozen=True)
class Ensemble:
    scenario: Scenario
    fit: Fit
    # Empty where all replicates have the scenario's own inputs.
    members: Sequence[Member] = field(default=(), repr=False)
    # Of the calibration that the members come from, if they do.
    origin: str = ""

    @cached_property
    def centre(self) -> Scenario:
        return centre_of(self.scenario)

    @cached_property
    def arms(self) -> dict[str, Scenario]:
        return arms_of(self.centre)

    @cached_property
    def keys(self) -> dict[str, str]:
        return {
            name: digest(identity, repr(self.fit.transmission), self.origin)
            for name, identity in arm_identities(self.scenario).items()
        }

    @cached_property
    def inputs(self) -> dict[str, Array]:
        """Each input that members have of their own, by member."""
        paths = self.members[0].values if self.members else ()
        return {path: np.array([each.values[path] for each in self.members]) for path in paths}

    def series(self, name: str) -> Series:
        arm, scenario = self.arms[name], plain(self.centre)
        fit = self.fit.model_copy(update={"description": {}, "warnings": []})

        def batch(places: range) -> Batch:
            return Batch.model_construct(
                scenario=scenario,
                arm=name,
                fit=fit,
                members=without_prices(self.members[places.start : places.stop]),
                start=places.start,
                stop=places.stop,
            )

        seconds = model_of(arm).seconds_per_replicate(arm, self.fit)
        most = _MOST_REPLICATE_DAYS // arm.days
        return Series(self.keys[name], self.scenario.replicates, seconds, most, batch)


def without_prices(members: Sequence[Member]) -> list[Member]:
    """Prices change no run. Left out of a task, they let other prices reuse its output."""

    def kept(values: Values) -> Values:
        return {path: value for path, value in values.items() if changes_the_epidemic(path)}

    return [member.model_copy(update={"values": kept(member.values)}) for member in members]


def fitting_of(scenario: Scenario) -> Fitting:
    return Fitting.model_construct(inputs=fit_inputs(centre_of(scenario)))


def calibration_of(scenario: Scenario, load: DatasetLoader) -> Calibrated | None:
    name = getattr(scenario, "calibration", None)
    return Calibrated.from_arrays(load(name)) if name else None


def whole(scenario: Scenario, load: DatasetLoader) -> Scenario:
    """The scenario itself, or its calibration's with its changes on top."""
    if calibrated := calibration_of(scenario, load):
        assert isinstance(scenario, PopulationScenario)
        return built_on(calibrated, scenario)
    return scenario


def ensembles_of(scenarios: Sequence[Scenario], runner: Runner) -> list[Ensemble]:
    """Those that need a fit get it side by side."""
    calibrated = {
        place: _from_calibration(scenario, calibration, runner.load)
        for place, scenario in enumerate(scenarios)
        if (calibration := calibration_of(scenario, runner.load))
    }
    others = iter(_from_ranges([each for each in scenarios if not each.is_partial], runner))
    return [calibrated.get(place) or next(others) for place in range(len(scenarios))]


def _from_calibration(asked: Scenario, calibrated: Calibrated, load: DatasetLoader) -> Ensemble:
    scenario = whole(asked, load)
    fitted = calibrated.members[: scenario.replicates]
    # A path's draws do not depend on the other paths, so these are the fitted ones where it was.
    drawn = drawn_values(scenario.doubts, scenario.seed, fitted[-1].replicate + 1)
    members = [each.model_copy(update={"values": drawn[each.replicate]}) for each in fitted]
    described = calibrated.model_dump(mode="json", include={"verdict", "from_date", "to_date"})
    described |= {"scenario": scenario.model_dump(mode="json"), "fit": calibrated.series}
    described["assumption"] = ASSUMPTION
    description = calibrated.fit.description | {
        "calibration": {"id": getattr(asked, "calibration", None), **described}
    }
    assumption = Notice(code="same_behaviour_assumed", detail=ASSUMPTION)
    warnings = [*calibrated.warnings, assumption, *calibrated.fit.warnings]
    fit = calibrated.fit.model_copy(update={"description": description, "warnings": warnings})
    return Ensemble(scenario, fit, members, origin=calibrated.fingerprint)


def _from_ranges(scenarios: Sequence[Scenario], runner: Runner) -> list[Ensemble]:
    fits = runner.outputs([fitting_of(scenario) for scenario in scenarios])
    ensembles = [
        Ensemble(scenario, Fit.model_validate_json(fit))
        for scenario, fit in zip(scenarios, fits, strict=True)
    ]
    drawn = {
        place: drawn_values(scenario.doubts, scenario.seed, max(scenario.replicates, PILOTS))
        for place, scenario in enumerate(scenarios)
        if scenario.uncertain
    }
    solves = {place: _solve_for(ensembles[place], values) for place, values in drawn.items()}
    needed = {place: solve for place, solve in solves.items() if solve}
    solved = dict(zip(needed, runner.outputs(list(needed.values())), strict=True))
    for place, values in drawn.items():
        alike = [ensembles[place].fit.transmission] * len(values)
        rates = json.loads(solved[place]) if place in solved else alike
        members = [
            Member(replicate=replicate, values=own, transmission=rate)
            for replicate, (own, rate) in enumerate(zip(values, rates, strict=True))
        ]
        ensembles[place] = replace(ensembles[place], members=members[: scenarios[place].replicates])
    return ensembles


def _solve_for(ensemble: Ensemble, values: Sequence[Values]) -> MemberRates | None:
    """None if no uncertain input has a bearing on the rate."""
    paths = [
        path
        for path, doubt in sorted(ensemble.scenario.doubts.items())
        if doubt.low < doubt.high and path.startswith("disease.")
    ]
    if not paths:
        return None
    own = [{path: member[path] for path in paths} for member in values]
    return MemberRates.model_construct(
        inputs=fit_inputs(ensemble.centre), fit=ensemble.fit, values=own
    )
