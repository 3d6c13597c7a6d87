"""A calibration's plan: fit the central member, then all others from there, and judge them."""

import math
from collections.abc import Sequence

import numpy as np

from ctsim.arrays import Arrays, Packed
from ctsim.population.history.calibrated import ASSUMPTION, Calibrated
from ctsim.population.history.fitting import Start
from ctsim.population.history.replay import History
from ctsim.population.request import PopulationScenario
from ctsim.population.request.place import MOST_PEOPLE
from ctsim.scenarios.doubt.members import Member
from ctsim.scenarios.model import Fit
from ctsim.scenarios.paths import with_values
from ctsim.studies.calibration import judging, summing_up
from ctsim.studies.calibration.request import Calibration
from ctsim.studies.calibration.results import CalibrationResults, SeriesFit
from ctsim.studies.calibration.rollout import with_rollout
from ctsim.studies.calibration.setting import Setting, setting_of
from ctsim.studies.calibration.tasks import FitMembers
from ctsim.studies.calibration.weeks import date_from
from ctsim.studies.ensembles import Ensemble, ensembles_of, fitting_of, without_prices
from ctsim.studies.runner import Runner
from ctsim.studies.simulating import plain
from ctsim.studies.work import Series, digest
from ctsim.version import MODEL_VERSION

# A member that misses the counts by this much more than the pilot gives way to a further one.
_MOST_EXTRA_MISS = 0.1
_MOST_TRIED = 2
_RUNS_A_MEMBER = 3


def calibrate(
    request: Calibration, runner: Runner, most_people: int = MOST_PEOPLE
) -> tuple[CalibrationResults, Calibrated]:
    setting = _setting(request, runner, most_people)
    (ensemble,) = ensembles_of([setting.scenario], runner)
    centre = Member(replicate=0, values={}, transmission=ensemble.fit.transmission)
    (packed,) = runner.outputs([_work(setting, ensemble, None, [centre])])
    pilot = Packed(packed)
    judging.check_is_a_fit(setting, pilot, _histories(pilot))
    most_miss = judging.misses(setting, pilot)[0] + _MOST_EXTRA_MISS
    start = Start.model_validate_json(pilot["start"][0])
    while True:
        (fitted,) = runner.tallies([_series(setting, ensemble, start)])
        misses = judging.misses(setting, fitted)
        lacking = request.members - int(np.count_nonzero(misses <= most_miss))
        tried = min(len(misses) + 2 * lacking, _MOST_TRIED * request.members)
        if tried <= len(misses):
            break
        (ensemble,) = ensembles_of([setting.scenario.changed(replicates=tried)], runner)
    best = np.sort(np.argsort(np.maximum(misses, most_miss), kind="stable")[: request.members])
    kept = {name: fitted[name][best] for name in fitted}
    return _summed_up(setting, ensemble.fit, _members(ensemble), best.tolist(), kept)


def _setting(request: Calibration, runner: Runner, most_people: int) -> Setting:
    setting = setting_of(request, runner.load(request.dataset), most_people)
    scenario = setting.scenario
    if request.rollout:
        (fit,) = runner.outputs([fitting_of(scenario)])
        scenario, warnings = with_rollout(
            scenario,
            runner.load(request.rollout),
            setting.window,
            Fit.model_validate_json(fit).description["population"]["smartphone_share"],
            adoption_given="adoption" in request.scenario.app.model_fields_set,
        )
        setting.warnings.extend(warnings)
    if request.scenario.uncertain == "typical":
        scenario = with_values(scenario, {"uncertain": "typical"})
        fixed = request.scenario.alike_in_all_members
        assert isinstance(scenario.uncertain, dict)
        ranges = {path: ends for path, ends in scenario.uncertain.items() if path not in fixed}
        scenario = scenario.changed(uncertain=ranges)
    return setting._replace(scenario=scenario)


def _members(ensemble: Ensemble) -> Sequence[Member]:
    return ensemble.members or [
        Member(replicate=replicate, values={}, transmission=ensemble.fit.transmission)
        for replicate in range(ensemble.scenario.replicates)
    ]


def _work(
    setting: Setting, ensemble: Ensemble, start: Start | None, members: Sequence[Member]
) -> FitMembers:
    scenario = plain(ensemble.centre)
    assert isinstance(scenario, PopulationScenario)
    own = without_prices(members)
    return FitMembers.model_construct(
        scenario=scenario, fit=ensemble.fit, counted=setting.counted, start=start, members=own
    )


def _series(setting: Setting, ensemble: Ensemble, start: Start) -> Series:
    members, days = _members(ensemble), setting.scenario.days
    seconds = 1e-6 * sum(start.trial.infections) + 3e-7 * days**2 + 1e-8 * ensemble.fit.people
    identity = _work(setting, ensemble, start, []).key + ensemble.keys["scenario"]
    return Series(
        key=digest(identity),
        members=len(members),
        seconds_a_member=_RUNS_A_MEMBER * seconds,
        most_a_batch=math.ceil(len(members) / 2),
        batch=lambda places: _work(setting, ensemble, start, members[places.start : places.stop]),
    )


def _histories(fitted: Arrays) -> list[History]:
    return [History.model_validate_json(text) for text in fitted["history"]]


def _summed_up(
    setting: Setting, fit: Fit, drawn: Sequence[Member], places: list[int], fitted: Arrays
) -> tuple[CalibrationResults, Calibrated]:
    histories = _histories(fitted)
    judging.check_is_a_fit(setting, fitted, histories)
    members = [
        drawn[place].model_copy(update={"history": history.model_dump(mode="json")})
        for place, history in zip(places, histories, strict=True)
    ]
    fits: dict[str, SeriesFit] = {
        each.name: summing_up.fit_of(setting, each, fitted) for each in setting.counted
    }
    poor = judging.poor_fit(setting, fits, fitted, histories)
    parameters = summing_up.parameters_of(setting, drawn, members, histories)
    first_cases = round(parameters["outbreak.initial_infections"].after.q50)
    scenario = setting.scenario
    scenario = scenario.changed(outbreak=scenario.outbreak.changed(initial_infections=first_cases))
    factors = np.array([history.outside_factor for history in histories])
    calibrated = Calibrated(
        model_version=MODEL_VERSION,
        verdict="poor" if poor else "good",
        from_date=date_from(setting.window.first),
        to_date=date_from(setting.window.last),
        scenario=scenario.model_dump(mode="json"),
        fit=fit,
        members=members,
        series={name: each.model_dump(mode="json") for name, each in fits.items()},
        warnings=[
            *([poor] if poor else []),
            *setting.warnings,
            *judging.doubts_about_levels(setting, histories),
        ],
    )
    results = CalibrationResults(
        **calibrated.model_dump(include={"verdict", "from_date", "to_date", "scenario"}),
        members=len(members),
        fit=fits,
        reproduction_number=summing_up.band_of(setting, fitted["offspring"], fitted["infections"]),
        transmission_factor=summing_up.band_of(setting, factors, np.ones_like(factors)),
        parameters=parameters,
        assumption=ASSUMPTION,
    )
    return results, calibrated
