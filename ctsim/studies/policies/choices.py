"""What comparisons and optimizations share: a scenario, and policies that change it."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import model_validator

from ctsim.errors import FieldError, RequestError
from ctsim.population.request import PopulationScenario
from ctsim.scenarios.dates import Date, Day
from ctsim.scenarios.model import DatasetLoader
from ctsim.scenarios.paths import overlap, pointer_of, with_values, within
from ctsim.schema import Name, Notice, Request
from ctsim.schema.base import suggestion
from ctsim.studies import metrics, varying
from ctsim.studies.ensembles import whole
from ctsim.studies.policies import beginnings
from ctsim.studies.simulators import Scenario

# With another value of one of these, a policy would have other members, or be counted otherwise.
_SHARED = (
    "costs.unit", "days", "days_ahead", "end_date", "max_replicates", "outcomes_from",
    "precision", "replicates", "seed", "start_date", "uncertain",
)  # fmt: skip


class Choice(Request):
    name: Name | None = None
    """A label for your own use. It changes no result."""
    scenario: Scenario = PopulationScenario()
    """What all policies share. Its `costs` price them."""
    from_day: Day | None = None
    """The day on which every policy begins, and from which outcomes count. Null: a policy changes
    the scenario itself, from its first day."""
    from_date: Date | None = None
    """The same as a date. The scenario needs a `start_date` or a `calibration`."""

    @model_validator(mode="after")
    def _check_scenario(self) -> Self:
        if self.from_day is not None and self.from_date is not None:
            detail = "Give `from_day` or `from_date`, not both."
            raise RequestError(FieldError(place, detail) for place in ("/from_day", "/from_date"))
        if self.scenario.precision is not None:
            detail = "Policies all run the same members. Leave this out, and give `replicates`."
            raise RequestError.at("/scenario/precision", detail)
        if self.beginning is not None:
            self.under({}, {}, self._place_of_beginning)
        return self

    @property
    def beginning(self) -> int | datetime.date | None:
        return self.from_date or self.from_day

    @property
    def has_typical_doubt(self) -> bool:
        """Told from the ranges themselves, since a stored request has them filled in."""
        ranges = self.scenario.uncertain
        typical = with_values(self.scenario, {"uncertain": "typical"}) if ranges else None
        return typical is not None and typical.uncertain == ranges

    def policies(self, load: DatasetLoader | None = None) -> Iterator[Scenario]:
        """Validated scenarios that are as large as any that will be run. With `load`, each is also
        checked against the calibration that it is built on."""
        raise NotImplementedError

    def check_figures(self, policy: Scenario) -> None:
        """Refuse what the request asks of a policy, if that does not report it."""
        raise NotImplementedError

    def check_built_on(self, load: DatasetLoader) -> None:
        """What can be told only once the calibration is read."""
        try:
            whole(self.scenario, load)
        except RequestError as error:
            raise error.under("/scenario") from None
        if self.beginning is not None:
            self._check_days_ahead(whole(self.scenario, load), self.beginning)
        for policy in self.policies(load):
            self.check_figures(whole(policy, load))

    def under(
        self,
        values: Mapping[str, Any],
        pointers: Mapping[str, str],
        place: str,
        load: DatasetLoader | None = None,
    ) -> Scenario:
        """The scenario under a policy. `pointers` says where in the request each path was given,
        and `place` where the policy was."""
        for path in values:
            check_choosable(path, pointers[path])
        changes, causes = dict(values), dict(pointers)
        if self.beginning is not None:
            changes, causes = beginnings.from_then_on(
                self.scenario, self.beginning, values, pointers, place
            )
            causes["outcomes_from"] = self._place_of_beginning
        try:
            policy = self._with_doubt(with_values(self.scenario.certain, changes), changes)
            before, after = (
                whole(each, load) if load else each for each in (self.scenario, policy)
            )
        except RequestError as error:
            raise RequestError(_blamed(fault, causes, place) for fault in error.errors) from None
        if self.beginning is not None and not after.is_partial:
            beginnings.check_same_past(before, after, self.beginning, place)
        if after.costs.unit != before.costs.unit:
            raise RequestError.at(place, "All policies must be priced in the same `costs.unit`.")
        return policy

    def cautions(self, values: Mapping[str, Any], policy: Scenario) -> Iterator[Notice]:
        """Where a policy may not be what was meant. `policy` is its whole scenario."""
        yield from beginnings.overridden(policy, self.beginning, values)
        if any(path.startswith("contacts.weekend_scale") for path in _leaves(values)):
            yield Notice(
                code="weekends_not_priced",
                detail="`contacts.weekend_scale` describes normal life, so lowering it costs "
                "nothing. Only `contacts.scale` is priced as a closure.",
            )

    @property
    def _place_of_beginning(self) -> str:
        return "/from_date" if self.from_date else "/from_day"

    def _check_days_ahead(self, scenario: Scenario, beginning: beginnings.Moment) -> None:
        if scenario.day_of(beginning) >= scenario.days:
            detail = f"The scenario ends on day {scenario.days - 1}, {scenario.end_date}. To go "
            detail += "past the last count, give it `days_ahead` enough for the policies to tell."
            raise RequestError.at(self._place_of_beginning, detail)

    def _with_doubt(self, policy: Scenario, changes: Mapping[str, Any]) -> Scenario:
        """What a policy sets is certain in it. Typical doubt is that of its own measures."""
        ranges, decided = self.scenario.uncertain, list(changes)
        if self.has_typical_doubt:
            ranges = with_values(policy, {"uncertain": "typical"}).uncertain
            decided = list(_leaves(changes))
        if not isinstance(ranges, dict):
            return policy
        # A policy's own phase comes last, and leaves the doubt about the others as it is.
        decided = [path for path in decided if self.beginning is None or path != "phases"]
        kept = {path: ends for path, ends in ranges.items() if not varying.clashes(path, decided)}
        return with_values(policy, {"uncertain": kept or None})


def check_choosable(path: str, pointer: str) -> None:
    varying.check_path(path, pointer)
    if any(within(path, shared) for shared in _SHARED):
        detail = "This must be the same under every policy. Set it in `scenario`."
        raise RequestError.at(pointer, detail)


def check_figure(scenario: Scenario, name: str, pointer: str) -> None:
    names = metrics.outcome_metrics(scenario)
    if name not in names:
        needs = "outcome or total"
        if name in metrics.outcome_metrics(scenario.changed(hospital=True)):
            raise RequestError.at(
                pointer, f'This {needs} needs `"hospital": {{}}` in every policy.'
            )
        raise RequestError.at(pointer, f"There is no such {needs}. {suggestion(name, names)}")


def _leaves(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for path, value in values.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{path}.")
        else:
            yield prefix + path


def _blamed(fault: FieldError, pointers: Mapping[str, str], place: str) -> FieldError:
    """A scenario's error, moved to the value that caused it, or else to the policy."""
    for path in sorted(pointers, key=len, reverse=True):
        own = pointer_of(path)
        if fault.pointer and overlap(own, fault.pointer):
            return FieldError(pointers[path] + fault.pointer[len(own) :], fault.detail)
    return FieldError(place, f"With this, the scenario has a fault: {fault}")
