"""Whether a fit is good, poor or no fit at all, and what to try."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ctsim.arrays import Array, Arrays
from ctsim.errors import RequestError
from ctsim.population.history.posterior import TOWN_LUCK, Counted
from ctsim.population.history.replay import History
from ctsim.population.history.reporting import counts_per_infection
from ctsim.schema import Notice
from ctsim.studies.calibration.results import SeriesFit
from ctsim.studies.calibration.setting import Setting

_MOST_MEDIAN_ERROR, _MOST_TOTAL_ERROR, _LEAST_COVERAGE = 0.1, 0.2, 0.6
_NO_FIT_ERROR = 0.5
# Past this, a series is not noisy: it is something that the model does not have.
_MOST_EXCUSED_NOISE = 0.15
_MOST_INTRODUCED, _NO_FIT_INTRODUCED = 0.1, 0.4
_FEW_INFECTIONS = 300
_FAR_LEVEL, _FAR_DRIFT = 3, 1.5


def own_noise(series: Counted) -> float:
    noise = min(series.noise, _MOST_EXCUSED_NOISE)
    return float(np.median(np.sqrt(noise**2 + 1 / (np.array(series.counts) + 1))))


def misses(setting: Setting, fitted: Arrays) -> Array:
    """By member: its worst series' errors, beyond what luck explains, as a share of the counts."""
    share, worst = setting.scenario.population.town_share, []
    for series in setting.counted:
        counts = np.array(series.counts)
        infections = counts * share / counts_per_infection(setting.scenario, series.name)
        luck = 2 * np.sqrt(counts + 1 + counts**2 * TOWN_LUCK / (infections + 1))
        luck += (series.name == "cases") / share
        beyond = np.maximum(np.abs(fitted[series.name] - counts) - luck, 0)
        worst.append(beyond.sum(axis=1) / counts.sum())
    return np.max(worst, axis=0)


def check_is_a_fit(setting: Setting, fitted: Arrays, histories: Sequence[History]) -> None:
    infections = (
        np.median(fitted["infections"].sum(axis=1)) / setting.scenario.population.town_share
    )
    miss = np.median(misses(setting, fitted))
    severe = [each for each in setting.counted if sum(each.counts) > 2 * infections + 100]
    if miss > _NO_FIT_ERROR:
        cause = f"the nearest misses them by {miss:.0%} of their total"
    elif severe:
        cause = f"there are more {severe[0].name} than the other counts leave people infected"
    elif _introduced_share(setting, fitted, histories) > _NO_FIT_INTRODUCED:
        cause = "it spreads too little to keep going"
    else:
        return
    advice = " ".join(_advice(setting))
    raise RequestError.at(
        "/dataset", f"No epidemic of this scenario can give these counts: {cause}. {advice}"
    )


def poor_fit(
    setting: Setting, fits: Mapping[str, SeriesFit], fitted: Arrays, histories: Sequence[History]
) -> Notice | None:
    faults = [fault for name, fit in fits.items() for fault in _faults(name, fit)]
    if (introduced := _introduced_share(setting, fitted, histories)) > _MOST_INTRODUCED:
        faults.append(f"{introduced:.0%} of the infections had to come from outside")
    if not faults:
        return None
    advice = " ".join(_advice(setting))
    detail = f"The fit is poor: {'; '.join(faults)}. Do not rely on what is built on it. {advice}"
    return Notice(code="poor_fit", detail=detail)


def doubts_about_levels(setting: Setting, histories: Sequence[History]) -> Iterator[Notice]:
    anchor = setting.counted[0].name
    for series in setting.counted[1:]:
        levels = np.exp(
            np.median([each.adjustments[series.name].log_level for each in histories], 0)
        )
        if not 1 / _FAR_LEVEL < (level := np.median(levels)) < _FAR_LEVEL:
            yield Notice(
                code="severity_far_from_scenario",
                detail=f"For these {anchor}, there are {level:.2g} times the {series.name} "
                "that the scenario expects. If its `testing` finds another share of infections "
                "than yours did, then its number of infections is off too.",
            )
        if (drift := levels.max() / levels.min()) > _FAR_DRIFT:
            yield Notice(
                code="series_drift_apart",
                detail=f"The ratio of {series.name} to {anchor} changes {drift:.1f}-fold over "
                "these weeks. Testing may have changed, or the ages of those infected. A change in "
                "testing reads as one in transmission, unless a phase states it.",
            )


def _faults(name: str, fit: SeriesFit) -> Iterator[str]:
    counts, medians = (np.array(each, dtype=float) for each in (fit.observed, fit.q50))
    total_error = np.nansum(np.abs(medians - counts)) / np.nansum(counts)
    if fit.median_error > max(_MOST_MEDIAN_ERROR, fit.noise):
        yield f"a usual week's {name} are missed by {fit.median_error:.0%}"
    elif total_error > max(_MOST_TOTAL_ERROR, 1.5 * fit.noise):
        worst = fit.dates[int(np.nanargmax(np.abs(medians - counts)))]
        yield f"the {name} are missed by {total_error:.0%} in all, most in the week of {worst}"
    if fit.coverage < _LEAST_COVERAGE:
        yield f"only {fit.coverage:.0%} of the weeks' {name} are within the fitted range"


def _introduced_share(setting: Setting, fitted: Arrays, histories: Sequence[History]) -> float:
    """Among few infections it tells nothing: a handful of cases may well all be imported."""
    share = setting.scenario.population.town_share
    introduced = np.mean([history.introduced_later for history in histories]) * share
    infections = fitted["infections"].sum(axis=1).mean()
    return float(introduced / infections) if infections > _FEW_INFECTIONS else 0


def _advice(setting: Setting) -> Iterator[str]:
    scenario, series = setting.scenario, setting.counted[0]
    share = scenario.population.town_share
    infections = np.array(series.counts) * share / counts_per_infection(scenario, series.name)
    infected = infections.sum() / max(scenario.people - scenario.immune_people, 1)
    if infected > 0.5 and not scenario.disease.immunity_days:
        yield (
            f"These {series.name} would take {infected:.0%} of all who can be infected: check "
            "`population.represents` and `outbreak.initial_immunity`, raise the share of cases "
            "that `testing` finds, or let immunity wane."
        )
    if (quiet := np.quantile(infections, 0.25)) < _FEW_INFECTIONS and share < 1:
        yield (
            f"In quiet weeks the town has too few infections, about {quiet:.0f}: raise "
            "`population.size`, or leave those weeks out."
        )
    if len(setting.counted) > 1:
        yield "The series may disagree: try one at a time with `series`."
    yield (
        "Look for backlogs and gaps in the counts, state sudden changes in testing or contacts as "
        "`phases`, check the disease, or fit a shorter stretch with `from_date` and `to_date`."
    )
