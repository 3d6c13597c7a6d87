"""What a scenario is about: the place, the time, the app and the other measures."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from ctsim.population.request.known.countries import country
from ctsim.population.request.known.diseases import DISEASES, KnownDisease
from ctsim.population.request.measures import App
from ctsim.reports.words.figures import day_of, exact, lower, span
from ctsim.reports.words.inputs import start_of
from ctsim.reports.words.labels import PLACES
from ctsim.scenarios.catalogue import SHARE
from ctsim.scenarios.costs import Costs
from ctsim.schema import Document


@dataclass(frozen=True)
class Setting:
    """`scenario` is in its JSON form, of any version. One that is built on a calibration may lack
    whatever it does not change."""

    scenario: Document
    # The summary's `model`, or the results of another kind of job.
    found: Document = field(default_factory=dict)
    # The paths whose values in `scenario` are not those that were run.
    varied: Collection[str] = ()

    @classmethod
    def of(cls, given: Document, found: Document, varied: Collection[str] = ()) -> "Setting":
        """With all that a calibration fills in, where the results tell."""
        if filled := (found.get("calibration") or {}).get("scenario"):
            kept = {
                name: given[name]
                for name in ("calibration", "outcomes_from", "days_ahead")
                if given.get(name)
            }
            given = filled | kept
        return cls(given, found, varied)

    @property
    def is_fitted(self) -> bool:
        return bool(self.scenario.get("calibration"))

    @property
    def calibration(self) -> Document:
        """What the results tell of the one that it is built on: its dates, and its `fit`."""
        return self.found.get("calibration") or {}

    @property
    def has_members(self) -> bool:
        """Whether each simulated epidemic has inputs of its own."""
        return self.is_fitted or self.has_doubts

    @property
    def has_doubts(self) -> bool:
        """Whether any input was given as a range. A fit alone leaves the app's inputs exact."""
        return bool(self.scenario.get("uncertain"))

    @property
    def on_recording(self) -> bool:
        return self.scenario.get("model") == "proximity"

    @property
    def people(self) -> int | None:
        """Whom the totals count."""
        if self.on_recording:
            return self.found.get("network", {}).get("people")
        town = self.scenario.get("population", {})
        parts = sum(part["size"] for part in town.get("municipalities") or ())
        return town.get("represents") or town.get("size") or parts or None

    @property
    def is_scaled_up(self) -> bool:
        town = self.scenario.get("population", {})
        return bool(town.get("size")) and (town.get("represents") or 0) >= 2 * town["size"]

    @property
    def place(self) -> str:
        if self.on_recording:
            return f"in a group of {exact(self.people)} people" if self.people else "in the group"
        town = self.scenario.get("population", {})
        kind = "region" if self.is_fitted or town.get("represents") else "town"
        where = f"in a {kind} of {exact(self.people)} people" if self.people else f"in the {kind}"
        where += f" in {country(town['country']).name}" if town.get("country") else ""
        if self.preset:
            title = re.sub(", (.*)", r" (\1)", self.preset.title)
            where = f"in an outbreak of {lower(title) if title[1].islower() else title} {where}"
        return where

    @property
    def preset(self) -> KnownDisease | None:
        return DISEASES.get(self.scenario.get("disease", {}).get("preset"))

    @property
    def disease(self) -> str:
        disease = self.scenario["disease"]
        if any(path.startswith("disease") for path in self.varied):
            return "the diseases described"
        if days := disease.get("doubling_days"):
            return f"an epidemic that doubles in {self._given('disease.doubling_days', days)} days"
        for name in ("sustained_reproduction_number", "reproduction_number"):
            if disease.get(name) is not None:
                number = self._given(f"disease.{name}", disease[name])
                return f"a disease of which one case infects {number} others when nobody is immune"
        return "a given rate of transmission"

    def _given(self, path: str, value: float) -> str:
        return span(ends) if (ends := self._uncertain(path)) else exact(value)

    def _uncertain(self, path: str) -> list[float] | None:
        uncertain = self.scenario.get("uncertain")
        ends = uncertain.get(path) if isinstance(uncertain, dict) else None
        return [ends["low"], ends["high"]] if isinstance(ends, dict) else ends

    @property
    def cost_unit(self) -> str:
        return self.scenario.get("costs", {}).get("unit") or Costs().unit

    @property
    def period(self) -> str:
        """The days that outcomes count."""
        if "days" not in self.scenario:
            return "over the period simulated"
        first, last = self.scenario.get("outcomes_from") or 0, self.scenario["days"] - 1
        if first or self.scenario.get("start_date"):
            return f"from {self.day(first)} to {self.day(last)}"
        return f"within {exact(last + 1, 'days')}"

    def day(self, day: float | str) -> str:
        if isinstance(day, str):
            return day_of(day)
        if start := self.scenario.get("start_date"):
            return day_of(date.fromisoformat(start) + timedelta(round(day)))
        return f"day {round(day)}"

    @property
    def has_app(self) -> bool:
        return any(share for _, shares in self._adoptions for share in shares)

    @property
    def app(self) -> str:
        """As in "an app used by 30% of smartphone owners from day 40"."""
        users = "the people recorded" if self.on_recording else "smartphone owners"
        used = [(phase, shares) for phase, shares in self._adoptions if any(shares)]
        levels = {share for _, shares in used for share in shares}
        launch = f" from {start_of(used[0][0])}" if used[0][0] else ""
        if len(levels) == 1:
            return f"an app used by {exact(levels.pop(), SHARE)} of {users}{launch}"
        by_age = (
            ", depending on age," if any(len(shares) > 1 for _, shares in self._by_phase) else ""
        )
        return f"an app used by {span(levels, SHARE)} of {users}{launch}{by_age}"

    @property
    def other_measures(self) -> list[str]:
        """All that is done at some time, but for the app."""
        names = []
        rates = ("clinical_detection", "subclinical_detection", "relative_rate")
        if any(value for rate in rates for _, value in self.values_of(f"testing.{rate}")):
            names += ["testing", "isolation"]
        if self._is_ever_on("manual_tracing"):
            names.append("manual tracing")
        for place, (where, closed) in PLACES.items():
            least = min((left for _, left in self.values_of(f"contacts.scale.{place}")), default=1)
            if least < 1:
                names.append(f"fewer contacts {where}" if least else closed)
        return names

    def values_of(self, path: str) -> Iterator[tuple[Document | None, Any]]:
        """Every value that a field is given, each with the phase that gives it, if one does."""
        phases = sorted(self.scenario.get("phases", []), key=self._start_of)
        for phase, values in [(None, self.scenario), *((each, _whole(each)) for each in phases)]:
            for value in _at(values, path.split(".")):
                yield phase, value

    def _start_of(self, phase: Document) -> int:
        start = date.fromisoformat(self.scenario.get("start_date") or date.min.isoformat())
        if phase.get("from_date"):
            return (date.fromisoformat(phase["from_date"]) - start).days
        return phase["from_day"]

    def _is_ever_on(self, group: str) -> bool:
        return any(value is not None for _, value in self.values_of(group))

    @property
    def _by_phase(self) -> list[tuple[Document | None, list[float]]]:
        return [
            (phase, list(value.values()) if isinstance(value, dict) else [value])
            for phase, value in self.values_of("app.adoption")
        ]

    @property
    def _adoptions(self) -> list[tuple[Document | None, list[float]]]:
        ends = self._uncertain("app.adoption")
        return [(None, ends), *self._by_phase[1:]] if ends else self._by_phase


def _whole(phase: Document) -> Document:
    """What a phase sets. An app that it replaces as a whole has the default adoption."""
    app = phase["set"].get("app")
    return phase["set"] | ({} if app is None else {"app": {"adoption": App().adoption} | app})


def _at(fields: Document, parts: list[str]) -> Iterator[Any]:
    """The values at a path, where keys may be dotted paths themselves, shorter or longer."""
    for key, value in fields.items():
        own = key.split(".")
        if own == parts:
            yield value
        elif own[: len(parts)] == parts:
            yield {".".join(own[len(parts) :]): value}
        elif own == parts[: len(own)] and isinstance(value, dict):
            yield from _at(value, parts[len(own) :])
