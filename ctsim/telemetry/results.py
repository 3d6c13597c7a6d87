"""What the analyses answer. Nothing here names a device."""

from typing import Literal

from pydantic import ConfigDict

from ctsim.estimates import Estimate
from ctsim.schema import Result
from ctsim.telemetry.contacts.results import ContactsResults


class DetectionChances(Result):
    """The chance that the first kind of phone notices the second. It can be sent as it is, as
    `detection` in an efficacy request or in a scenario's `app.phones`."""

    ios_ios: Estimate
    """The chance that an iOS phone notices an iOS phone."""
    ios_android: Estimate
    """The chance that an iOS phone notices an Android phone."""
    android_ios: Estimate
    """The chance that an Android phone notices an iOS phone."""
    android_android: Estimate
    """The chance that an Android phone notices an Android phone."""


class DetectionDay(Result):
    """The chances on one day."""

    day: int
    """The day of `daily_contacts`, or the place among the days of `detection_counts`, from 0."""
    date: str | None
    """The date, where the dataset has one."""
    detection: DetectionChances
    """The chances, with intervals that take the day's contacts as independent."""


class DetectionResults(Result):
    """How well phones notice each other."""

    kind: Literal["detection"] = "detection"
    """The kind of analysis."""
    detection: DetectionChances
    """The chances over all days. The intervals widen where days differ by more than chance."""
    ios_share: float
    """The share of people on iOS that `centralized_efficacy` assumes."""
    centralized_efficacy: float | None
    """The share of contacts that a centralized app traces if everybody has it. Null if a chance
    that it needs is."""
    by_day: list[DetectionDay]
    """The chances on each day that has data."""


class RolloutFigures(Result):
    """What is null lacks a column, or would divide by zero."""

    # Results from before the figures of the notified were reported lack them.
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    adoption: float | None
    """The uptake: active apps, or else downloads, over all people. A scenario's `app.adoption`
    counts smartphone owners only, and so is higher."""
    adoption_from: Literal["active_apps", "downloads"] | None
    """The column that `adoption` comes from. Downloads overstate it."""
    coverage: float | None
    """Codes issued over cases."""
    effective_coverage: float | None
    """Codes entered over cases."""
    upload_share: float | None
    """Codes entered over codes issued."""
    calls_per_code: float | None
    """Hotline calls over codes entered."""
    notified_per_code: float | None = None
    """People whom the app warned, over codes entered."""
    notified_positivity: float | None = None
    """Test positivity among the notified: those who tested positive, over those who were tested."""
    notified_positive_share: float | None = None
    """The notified who tested positive, over all who were notified, tested or not."""
    tracing_efficacy: float | None
    """The share of contacts that the app traces at this `adoption` and `upload_share`, if every
    case with the app gets a code."""
    tracing_efficacy_from_cases: float | None
    """The same share from `adoption` and `effective_coverage`, which measures how many cases
    report instead of assuming it."""


class RolloutPeriod(RolloutFigures):
    """The figures of one row of the dataset."""

    start: str
    """The period's first date."""
    end: str
    """The period's last date."""


class RolloutResults(Result):
    """How far a deployed app reaches."""

    kind: Literal["rollout"] = "rollout"
    """The kind of analysis."""
    overall: RolloutFigures
    """Ratios of sums, each over the periods that have both columns. `adoption` is the latest."""
    periods: list[RolloutPeriod]
    """The figures of each period, in order of time."""


AnalysisResults = DetectionResults | ContactsResults | RolloutResults
