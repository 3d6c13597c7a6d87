"""Reading one figure, or all that is reported of a policy, from the arms that were run."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ctsim.arrays import Array, Arrays
from ctsim.estimates import Estimate
from ctsim.scenarios.comparison import AVERTED, TOTAL, compare, effects_by_member, samples_of
from ctsim.scenarios.model import Measures, Ratio
from ctsim.scenarios.pooling import by_replicate, estimate_of
from ctsim.studies.evaluation import Evaluation
from ctsim.studies.policies.comparisons import PolicyResult
from ctsim.studies.simulators import Scenario, model_of


class Figure(NamedTuple):
    pooled: Estimate
    # NaN where it is undefined.
    by_member: Array


class Arms(NamedTuple):
    """What the arms of one policy came to, each by its name."""

    measures: Mapping[str, Measures]
    totals: Mapping[str, Arrays]
    peak_outcome: str

    def figure(self, metric: str, against: str = "no_measures") -> Figure:
        ratios = dict(self.measures["scenario"].outcomes)
        ratios |= {TOTAL + name: Ratio(total) for name, total in self.totals["scenario"].items()}
        if metric in ratios:
            return Figure(estimate_of(ratios[metric]), by_replicate(ratios[metric]))
        ours, theirs = (
            samples_of(self.measures[arm], self.totals[arm], self.peak_outcome)
            for arm in ("scenario", against)
        )
        comparison = compare(ours, theirs)
        effects = dict(comparison)
        effects |= {AVERTED + name: total for name, total in (comparison.averted or {}).items()}
        return Figure(effects[metric], effects_by_member(ours, theirs)[metric])


def arms_in(evaluation: Evaluation) -> Arms:
    return Arms(evaluation.measures, evaluation.totals, model_of(evaluation.scenario).peak_outcome)


def policy_result(
    values: Mapping[str, Any], scenario: Scenario, evaluation: Evaluation
) -> PolicyResult:
    arm = evaluation.outline("cost_by_item")
    return PolicyResult(
        values=dict(values),
        outcomes=arm.outcomes,
        totals=arm.totals or {},
        cost_by_item=arm.breakdowns["cost_by_item"],
        scenario=scenario.model_dump(mode="json"),
    )
