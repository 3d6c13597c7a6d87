"""The three analyses of an app's data. The defaults are those of Elmokashfi et al. (2021)."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from ctsim.phones import Phones
from ctsim.schema import Identifier, Name, Number, Request, Seed, Share, Whole, chosen_by

ContactClass = Literal["PC", "RRC", "PRC"]
LEAST_SECONDS: dict[ContactClass, int] = {"PC": 0, "RRC": 5 * 60, "PRC": 15 * 60}

Signal = Annotated[Number, Field(ge=-150, le=0)]
_MIN_RSSI = -85


class AnalysisBase(Request):
    dataset_kinds: ClassVar[tuple[str, ...]]

    kind: str
    name: Name | None = None
    """A label for your own use. It changes no result."""
    dataset: Identifier
    """The id of the dataset to analyse. The library also takes a file's path."""


class DetectionRequest(AnalysisBase):
    """How well do phones notice each other? Takes `detection_counts` or `daily_contacts`."""

    dataset_kinds = ("detection_counts", "daily_contacts")

    kind: Literal["detection"] = "detection"
    """Measure the chance that each kind of phone notices each kind."""
    contact_class: ContactClass = "PRC"
    """Which of the `daily_contacts` count: `PC` of any duration, `RRC` of 5 minutes or more, or
    `PRC` of 15 or more."""
    min_rssi: Signal | None = _MIN_RSSI
    """The least mean signal, in dBm, of the `daily_contacts` that count. Null keeps all."""
    ios_share: Share | None = None
    """The share of people on iOS, for `centralized_efficacy`. Null takes the share among the
    phones in `daily_contacts`, and 0.5 for `detection_counts`."""


class ContactsRequest(AnalysisBase):
    """How many contacts are between strangers? Takes `daily_contacts` or `proximity`."""

    dataset_kinds = ("daily_contacts", "proximity")

    kind: Literal["contacts"] = "contacts"
    """Measure the share of contacts that manual tracing would miss."""
    min_days: Whole = Field(7, ge=1, le=10_000)
    """Keep the pairs whose devices were both active on at least this many of the same days."""
    min_rssi: Signal | None = _MIN_RSSI
    """The least mean signal of a contact, in dBm. Null keeps all. One with no signal is kept."""
    known_days: Whole = Field(7, ge=2, le=10_000)
    """A pair that met on this many days is an example of people who know each other."""
    seed: Seed = 0
    """Decides the classifier's sample and trees. The same request gives the same results."""


class RolloutRequest(Phones, AnalysisBase):
    """Is a deployed app doing its job? Takes `rollout`."""

    dataset_kinds = ("rollout",)

    kind: Literal["rollout"] = "rollout"
    """Measure the app's uptake, how many cases report through it, and the share it traces."""
    population: Annotated[Whole, Field(ge=1, le=10**11)] | None = None
    """How many people the app is meant for. It takes the place of the dataset's own column."""


if TYPE_CHECKING:
    AnalysisRequest = DetectionRequest | ContactsRequest | RolloutRequest
else:
    AnalysisRequest = chosen_by(
        "kind", None, detection=DetectionRequest, contacts=ContactsRequest, rollout=RolloutRequest
    )
