"""What there is to say about a job's results. Each kind of job has its account in `kinds/`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from ctsim.reports.doubt import Doubt
from ctsim.reports.parts import Chart, Section, Table
from ctsim.reports.words import caveats, sources
from ctsim.reports.words.effects import NO_APP, Voice
from ctsim.reports.words.setting import Setting
from ctsim.schema import Document, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Findings(Result):
    """A result in plain sentences, for somebody who must decide. All of it is plain text."""

    question: str
    """What was asked."""
    headline: str
    """The answer."""
    details: list[str]
    """What else the results show, and then what it costs."""
    caveats: list[str]
    """How sure the answer is, what it assumes, and what the job's warnings mean for it."""


@dataclass(frozen=True)
class Account(ABC):
    """It reads results in their JSON form, so those stored by any version will do."""

    # The kind's name in the routes, and a field that tells its requests from later kinds'.
    route: ClassVar[str]
    marker: ClassVar[str]

    request: Document
    warnings: list[Document]
    # Gives a result by the last part of its route.
    read: Callable[[str], Document]

    @classmethod
    def answers(cls, request: Document) -> bool:
        return request.get(cls.marker) is not None

    @cached_property
    def results(self) -> Document:
        return self.read("results")

    @cached_property
    def setting(self) -> Setting:
        given = self.request.get("scenario", {})
        if more := self.more_doubts():
            given = {**given, "uncertain": more | (given.get("uncertain") or {})}
        if self.beginning:
            given = {**given, "outcomes_from": self.beginning}
        return Setting.of(given, self.results, self.varied())

    def more_doubts(self) -> Document:
        """The ranges of inputs that only a policy brings into play."""
        return {}

    def varied(self) -> Collection[str]:
        """The paths at which the job tries other values than its scenario's."""
        return ()

    @property
    def voice(self) -> Voice:
        return Voice(self.setting.has_members)

    def findings(self) -> Findings:
        return Findings(
            question=self.question(),
            headline=self.headline(),
            details=[*self.details(), *self.costs()],
            caveats=[*self.caveats(), *caveats.of_warnings(self.warnings)],
        )

    @abstractmethod
    def question(self) -> str: ...

    @abstractmethod
    def headline(self) -> str: ...

    @abstractmethod
    def details(self) -> Iterable[str]: ...

    def costs(self) -> Iterable[str]:
        return ()

    def caveats(self) -> Iterable[str]:
        return caveats.how_sure(self.setting, self.setting.scenario.get("replicates"))

    @abstractmethod
    def chart(self) -> Chart:
        """The one chart of a report's first page."""

    def plot(self) -> "Figure":
        return self.chart().figure

    @abstractmethod
    def tables(self) -> Iterable[Table]:
        """The figures, for the command and the report."""

    def sections(self) -> Iterator[Section]:
        yield Section("The figures", list(self.tables()))

    @property
    def doubt(self) -> Doubt | None:
        """Which uncertain input matters most, where the results can tell."""
        return None

    def sources(self) -> Iterable[str]:
        return sources.of_scenario(self.setting)

    @property
    def beginning(self) -> int | str | None:
        """The day or date on which the request's policies begin, if it gives one."""
        return self.request.get("from_date") or self.request.get("from_day")

    @property
    def where_and_when(self) -> str:
        when = f", from {self.setting.day(self.beginning)}" if self.beginning else ""
        return self.setting.place + when

    def qualified(self, sentence: str) -> str:
        """A headline says the worst about itself, since it is quoted alone."""
        if any(warning["code"] == "poor_fit" for warning in self.warnings):
            sentence = f"{caveats.POOR_FIT} {sentence}"
        if self.setting.is_fitted and NO_APP in sentence:
            sentence = f"{sentence} {caveats.SAME_BEHAVIOUR}"
        return sentence if self.setting.has_doubts else f"{sentence} {caveats.EXACT}"

    @property
    def ranges(self) -> str:
        """What a table's brackets hold."""
        if self.setting.has_members:
            return "means, with the range of 9 in 10 simulated epidemics"
        return "means, with 95% intervals"
