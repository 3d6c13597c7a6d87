"""A scenario's plan: fit it, run its arms, and add replicates until it is precise enough."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from ctsim.arrays import Array, Arrays
from ctsim.scenarios.comparison import TOTAL, compare, samples_of
from ctsim.scenarios.costs import COST, amounts_of, price_warnings, priced
from ctsim.scenarios.dates import date_of
from ctsim.scenarios.model import Measures, Ratio
from ctsim.scenarios.pooling import by_replicate, curve_of, estimate_of, outcome_of, with_nulls
from ctsim.scenarios.results import ArmSummary, Curve, Curves, Efficacy, Replicates, Summary
from ctsim.scenarios.tallies import INPUT, Joined, Since
from ctsim.scenarios.totals import totals_of
from ctsim.schema import Document, Notice
from ctsim.studies import cautions
from ctsim.studies.ensembles import ARMS, Ensemble, ensembles_of
from ctsim.studies.runner import Point, Runner
from ctsim.studies.simulators import Scenario, model_of

Derived = TypeVar("Derived")

# A real outbreak is cut off at its last count, and starts as it did. No field would mend that.
_NOT_OF_A_HISTORY = (
    "epidemic_still_running",
    "patients_remain",
    "outbreaks_died_out",
    "few_first_cases",
)
_FEWEST_ADDED = 10
# A margin from few replicates is itself rough, so no round trusts it further than this.
_MOST_GROWTH = 4
_OVERSHOOT = 1.1


def evaluate_scenario(scenario: Scenario, runner: Runner) -> "Evaluation":
    while True:
        (evaluation,) = evaluate_all([scenario], runner)
        replicates = evaluation.replicates_wanted()
        if replicates == evaluation.scenario.replicates:
            return evaluation
        scenario = scenario.changed(replicates=replicates)


def evaluate_all(
    scenarios: Sequence[Scenario], runner: Runner, arms: Sequence[str] = ARMS
) -> list["Evaluation"]:
    """These arms of each scenario, side by side, with the replicates that it asks for at first."""
    ensembles = ensembles_of(scenarios, runner)
    wanted = [(ensemble, name) for ensemble in ensembles for name in arms]
    series = {
        (each.keys[name], each.scenario.replicates): each.series(name) for each, name in wanted
    }
    tallies = dict(zip(series, runner.tallies(list(series.values())), strict=True))
    return [
        Evaluation(
            each, {name: tallies[each.keys[name], each.scenario.replicates] for name in arms}
        )
        for each in ensembles
    ]


class Evaluation:
    """A scenario's results, each worked out when it is first asked for."""

    def __init__(self, ensemble: Ensemble, tallies: Mapping[str, Arrays]) -> None:
        self.ensemble, self.scenario, self.fit = ensemble, ensemble.scenario, ensemble.fit
        self._model = model_of(self.scenario)
        inputs = {INPUT + path: values for path, values in ensemble.inputs.items()}
        self._tallies = {name: Joined(inputs, arm) for name, arm in tallies.items()}

    def counted(self, name: str) -> Arrays:
        """An arm's tallies, as far as they count in outcomes."""
        day = self.scenario.first_counted_day
        return Since(self._tallies[name], day, self._model.standing) if day else self._tallies[name]

    def replicates_wanted(self) -> int:
        precision, count = self.scenario.precision, self.scenario.replicates
        if precision is None or self._peak_margin <= precision:
            return count
        growth = min(_OVERSHOOT * min(self._peak_margin / precision, 100) ** 2, _MOST_GROWTH)
        wanted = max(math.ceil(count * growth), count + _FEWEST_ADDED)
        return min(wanted, self.scenario.max_replicates)

    @cached_property
    def measures(self) -> dict[str, Measures]:
        def of_arm(name: str, arm: Scenario) -> Measures:
            tallies, people = self.counted(name), self.fit.people
            outcomes, breakdowns = self._model.measure(arm, self.fit, tallies)
            parts = priced(amounts_of(tallies), self.scenario.costs, self.ensemble.inputs)
            cost = Ratio(np.sum(list(parts.values()), axis=0), people)
            by_item = {item: Ratio(part, people) for item, part in parts.items()}
            return Measures(outcomes | {COST: cost}, breakdowns | {"cost_by_item": by_item})

        return self._by_arm(of_arm)

    @cached_property
    def totals(self) -> dict[str, dict[str, Array]]:
        return self._by_arm(lambda name, arm: totals_of(arm, self.fit.people, self.counted(name)))

    @cached_property
    def samples(self) -> dict[str, dict[str, Array]]:
        return {
            name: samples_of(measures, self.totals[name], self._model.peak_outcome)
            for name, measures in self.measures.items()
        }

    @cached_property
    def efficacy(self) -> Efficacy:
        against = {
            name: compare(self.samples["scenario"], self.samples[name])
            for name in ("no_measures", "without_app")
            if name in self.samples
        }
        return Efficacy(against=against)

    def summary(self) -> Summary:
        arms = {name: _summarise(self.measures[name], self.totals[name]) for name in self.measures}
        return Summary(
            model=self.fit.description,
            replicates=self.scenario.replicates,
            cost_unit=self.scenario.costs.unit,
            arms=arms,
        )

    def curves(self) -> Curves:
        def of_arm(name: str, arm: Scenario) -> dict[str, Curve]:
            all_series = self._model.curves(arm, self.fit, self._tallies[name])
            return {series: curve_of(ratio) for series, ratio in all_series}

        days, start = list(range(self.scenario.days)), self.scenario.start_date
        dates = [date_of(start, day) for day in days] if start else None
        return Curves(day=days, dates=dates, arms=self._by_arm(of_arm))

    def replicates(self) -> Replicates:
        rows = []
        for arm, measures in self.measures.items():
            columns = {
                **{
                    name: with_nulls(by_replicate(ratio))
                    for name, ratio in measures.outcomes.items()
                },
                **{TOTAL + name: total.tolist() for name, total in self.totals[arm].items()},
                **{path: values.tolist() for path, values in self.ensemble.inputs.items()},
            }
            for replicate, values in enumerate(zip(*columns.values(), strict=True)):
                row = dict(zip(columns, values, strict=True))
                rows.append({"arm": arm, "replicate": replicate, **row})
        return Replicates(rows=rows)

    def warnings(self) -> list[Notice]:
        notices = [
            *self._model.warnings(self.ensemble.centre),
            *self.fit.warnings,
            *price_warnings(self.ensemble.centre.costs, "new_deaths" in self._tallies["scenario"]),
            *cautions.still_running(self.scenario, self._tallies),
            *cautions.patients_remain(self.scenario, self._tallies),
        ]
        if "scenario" in self._tallies:
            notices += cautions.nobody_confirmed(self.ensemble.centre, self._tallies["scenario"])
        if "no_measures" in self._tallies:
            arm, whole = self.ensemble.arms["no_measures"], self._tallies["no_measures"]
            notices += cautions.died_out(self._model.measure(arm, self.fit, whole))
            notices += cautions.imprecise(self.scenario, self._peak_margin)
        if self.ensemble.origin:
            return [notice for notice in notices if notice.code not in _NOT_OF_A_HISTORY]
        return notices

    def outline(self, *breakdowns: str) -> ArmSummary:
        """The summary of the arm `scenario`, with these breakdowns alone."""
        measures = self.measures["scenario"]
        kept = {name: measures.breakdowns[name] for name in breakdowns}
        return _summarise(measures._replace(breakdowns=kept), self.totals["scenario"])

    def point(self) -> Point:
        arm = self.outline()
        against, totals = self.efficacy.against, arm.totals or {}
        calibration = self.fit.description.get("calibration")
        return Point(None, arm.outcomes, against, self.warnings(), totals, self._rows, calibration)

    def _rows(self) -> list[Document]:
        return self.replicates().rows

    @property
    def _peak_margin(self) -> float:
        peak = self.efficacy.against["no_measures"].peak_reduction
        if peak.value is None or peak.low is None or peak.high is None:
            return math.inf
        return max(peak.value - peak.low, peak.high - peak.value)

    def _by_arm(self, derive: Callable[[str, Scenario], Derived]) -> dict[str, Derived]:
        """Derive something once for each distinct arm, and give it under each arm's name."""
        keys = self.ensemble.keys
        distinct = {keys[name]: name for name in self._tallies}
        derived = {key: derive(name, self.ensemble.arms[name]) for key, name in distinct.items()}
        return {name: derived[keys[name]] for name in self._tallies}


def _summarise(measures: Measures, totals: Arrays) -> ArmSummary:
    return ArmSummary(
        outcomes={name: outcome_of(ratio) for name, ratio in measures.outcomes.items()},
        totals={name: outcome_of(Ratio(total)) for name, total in totals.items()},
        breakdowns={
            name: {group: estimate_of(ratio) for group, ratio in groups.items()}
            for name, groups in measures.breakdowns.items()
        },
    )
