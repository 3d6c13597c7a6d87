"""An app's published figures as weekly phases: its adoption, and its upload share."""

import numpy as np

from ctsim.arrays import Array, Arrays
from ctsim.errors import RequestError
from ctsim.population.history.calibrated import not_before
from ctsim.population.history.reporting import WEEK
from ctsim.population.request import PopulationScenario
from ctsim.scenarios.paths import with_values
from ctsim.schema import Document, Notice
from ctsim.studies.calibration.weeks import date_from
from ctsim.studies.calibration.window import Window


def with_rollout(
    scenario: PopulationScenario,
    rollout: Arrays,
    window: Window,
    smartphone_share: float,
    *,
    adoption_given: bool,
) -> tuple[PopulationScenario, list[Notice]]:
    """Where the file has no figure, the scenario's own holds, or the last that the file had."""
    assert scenario.start_date is not None
    first, last = (rollout[end].astype("datetime64[D]").astype(int) for end in ("start", "end"))
    if len(first) > 2 and (first == last).all() and np.median(np.diff(first)) == WEEK:
        last = np.minimum(first + WEEK, np.append(first[1:], first[-1] + WEEK)) - 1  # Weekly rows.
    days = np.arange(first[0], window.last + 1)
    figures = _Daily(days, first, last, rollout)
    users = next((name for name in ("active_apps", "downloads") if name in rollout), None)
    people = figures.level("population")
    uptake = figures.level(users) / np.where(
        people > 0, people, scenario.population.represents or 0
    )
    uploads, uploaders = figures.flow("codes_entered"), figures.flow("codes_issued")
    if "codes_issued" not in rollout:
        uploaders = _cases(figures, window) * uptake
    shares = {
        "app.adoption": _weekly(uptake, np.full(len(days), smartphone_share)),
        "app.upload_share": _weekly(uploads, uploaders),
    }
    phases: list[Document] = []
    for week, day in enumerate(days[::WEEK]):
        known = {path: each[week] for path, each in shares.items() if np.isfinite(each[week])}
        if known:
            values = {path: round(min(float(share), 1), 3) for path, share in known.items()}
            phases.append({"from_date": date_from(day).isoformat(), "set": values})
    if not phases:
        raise RequestError.at(
            "/rollout",
            f"Up to {date_from(window.last)} this dataset gives neither the app's users "
            "(`active_apps` or `downloads`) nor its uploads (`codes_entered` with `codes_issued`).",
        )
    own = scenario.model_dump(mode="json", include={"phases"})["phases"]
    changes: Document = {"phases": [*own, *not_before(scenario.start_date, phases)]}
    has_users = np.isfinite(shares["app.adoption"]).any()
    if has_users and not adoption_given:
        changes["app.adoption"] = 0
    doubts = {
        "rollout_without_users": not has_users
        and "The rollout does not count the app's users, so `app.adoption` is the scenario's.",
        "downloads_as_users": has_users
        and users == "downloads"
        and "The rollout counts downloads, not phones on which the app runs. Every download was "
        "taken for a user, which overstates what the app did.",
        "rollout_over_100": any((each > 1).any() for each in shares.values())
        and "In some weeks the rollout has more users than there are smartphone owners, or more "
        "uploads than cases with the app. 100% was taken. Check that it is for the same region.",
    }
    warnings = [Notice(code=code, detail=detail) for code, detail in doubts.items() if detail]
    return with_values(scenario, changes), warnings


class _Daily:
    """A dataset's periods spread over days. NaN where none has a figure."""

    def __init__(self, days: Array, first: Array, last: Array, figures: Arrays) -> None:
        self.days, self._figures, self._lengths = days, figures, last - first + 1
        self._period = (np.searchsorted(first, days, side="right") - 1).clip(0)
        self._covered = (first[self._period] <= days) & (days <= last[self._period])

    def level(self, name: str | None) -> Array:
        if name is None or name not in self._figures:
            return np.full(len(self.days), np.nan)
        return np.where(self._covered, self._figures[name][self._period], np.nan)

    def flow(self, name: str) -> Array:
        return self.level(name) / self._lengths[self._period]


def _cases(figures: _Daily, window: Window) -> Array:
    """The rollout's own count of cases, or else the one that is fitted."""
    cases = figures.flow("cases")
    if np.isnan(cases).all() and (fitted := window.series.get("cases")):
        return _Daily(figures.days, fitted.first, fitted.last, {"n": fitted.counts}).flow("n")
    return cases


def _weekly(part: Array, whole: Array) -> Array:
    """Each week's ratio, over its days that have both."""
    known = np.isfinite(part) & (whole > 0)
    weeks = np.arange(len(part)) // WEEK
    parts, wholes = (np.bincount(weeks, np.where(known, each, 0)) for each in (part, whole))
    return np.divide(parts, wholes, out=np.full(len(parts), np.nan), where=wholes > 0)
