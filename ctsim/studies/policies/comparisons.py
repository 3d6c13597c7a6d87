"""The request and the answer of a comparison: which of these options is best, at what cost?"""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, JsonValue, model_validator

from ctsim.errors import RequestError
from ctsim.estimates import Estimate
from ctsim.scenarios.cache import Cache
from ctsim.scenarios.catalogue import quantity
from ctsim.scenarios.comparison import TOTAL
from ctsim.scenarios.model import DatasetLoader
from ctsim.scenarios.results import Comparison, Outcome
from ctsim.schema import Document, Identifier, Name, Result
from ctsim.schema.base import suggestion
from ctsim.schema.parsing import pointer_to
from ctsim.studies.policies.choices import Choice, check_figure
from ctsim.studies.simulators import Scenario

MOST_OPTIONS = 12

OptionName = Annotated[Name, Field(min_length=1)]
Changes = Annotated[dict[Identifier, JsonValue], Field(max_length=100)]

# A worker checks a request and runs its plan once for each step, and options are slow to check.
_made_before: Cache[tuple[Scenario, ...]] = Cache(capacity=4)


class PolicyComparison(Choice):
    """Named policies, run on the same members, ranked and priced."""

    options: dict[OptionName, Changes] = Field(min_length=1, max_length=MOST_OPTIONS)
    """Each policy by name, with what it changes by dotted path, as in
    `{"As now": {}, "App": {"app.adoption": 0.6}}`."""
    baseline: OptionName | None = None
    """The option that the others are set against. Null: the first."""
    rank_by: Identifier = "attack_rate"
    """The outcome, or a total such as `totals.deaths`, by which one option is better."""

    @model_validator(mode="before")
    @classmethod
    def _name_the_baseline(cls, given: Any) -> Any:
        options = given.get("options") if isinstance(given, dict) else None
        if isinstance(options, dict) and given.get("baseline") is None:
            return {**given, "baseline": next(iter(options), None)}
        return given

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        if self.baseline not in self.options:
            advice = suggestion(self.baseline or "", self.options)
            raise RequestError.at("/baseline", f"No option has this name. {advice}")
        for policy in self.policies():
            self.check_figures(policy)
        if self.less_is_better is None:
            detail = f"Neither more nor less of `{self.rank_by}` is better, so it ranks nothing."
            raise RequestError.at("/rank_by", detail)
        return self

    @property
    def less_is_better(self) -> bool | None:
        return quantity(self.rank_by.removeprefix(TOTAL)).less_is_better

    def check_figures(self, policy: Scenario) -> None:
        check_figure(policy, self.rank_by, "/rank_by")

    def policies(self, load: DatasetLoader | None = None) -> Iterator[Scenario]:
        if load or self.scenario.is_partial:
            return self._made(load)
        key = self.model_dump_json() + repr(self.options)  # In JSON, NaN would pass for null.
        return iter(_made_before.get(key, 1, lambda: tuple(self._made(None))))

    def _made(self, load: DatasetLoader | None) -> Iterator[Scenario]:
        for name, values in self.options.items():
            pointers = {path: pointer_to(["options", name, path]) for path in values}
            policy = self.under(values, pointers, pointer_to(["options", name]), load)
            yield policy.changed(name=name)


class PolicyResult(Result):
    """What one policy came to."""

    values: dict[str, Any]
    """What it changes, by dotted path."""
    outcomes: dict[str, Outcome]
    """Each outcome by name, as in a scenario's summary."""
    totals: dict[str, Outcome]
    """Counts in the whole region, as in a scenario's summary."""
    cost_by_item: dict[str, Estimate]
    """The parts of `cost_per_person`, by the names of their prices."""
    scenario: Document
    """A request for `/v1/scenarios` that runs this policy alone."""


class AgainstBaseline(Comparison):
    """An option against the baseline, member by member."""

    differences: dict[str, Outcome]
    """Each outcome of the option, less the baseline's."""


class OptionResult(PolicyResult):
    """One option, and how it stands among the others."""

    name: str
    """Its name in the request."""
    against_baseline: AgainstBaseline
    """The option against the baseline. The baseline is set against itself."""
    chance_best: float
    """The share of members in which it ranks first by `rank_by`. Ties are shared."""
    dominated_by: list[str]
    """The options whose means are no worse in both `rank_by` and cost, and better in one."""


class ComparisonResults(Result):
    """The options, side by side."""

    options: list[OptionResult]
    """In the order of the request."""
    baseline: str
    """The name of the option that the others are set against."""
    rank_by: str
    """The outcome that ranks them."""
    cost_unit: str
    """What costs are in."""
    replicates: int
    """How many members each option ran."""
    calibration: Document | None = Field(None, exclude_if=lambda built_on: built_on is None)
    """What the baseline is built on, as in a scenario's `summary.model.calibration`."""
