"""The fields that describe the infection, and how readily it spreads."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field, model_validator

from ctsim.population.request.illness import Factor, Illness
from ctsim.population.request.known.diseases import DISEASES, KnownDisease, PresetName
from ctsim.schema import Document, Number, Request

MOST_TRANSMISSION_RATE = 100


class SettingRisk(Request):
    """How risky a day's contact is in each setting."""

    household: Factor = 1
    """The relative risk of a contact at home."""
    work: Factor = 0.5
    """The relative risk of a contact at work."""
    school: Factor = 0.5
    """The relative risk of a contact at school."""
    community: Factor = 0.3
    """The relative risk of a contact in the community."""
    transport: Factor = 0.5
    """The relative risk of a contact on public transport."""


class Disease(Illness):
    """The infection. The defaults describe COVID-19 in 2020, unless `preset` names another."""

    alternatives = (
        "reproduction_number",
        "sustained_reproduction_number",
        "doubling_days",
        "transmission_rate",
    )

    preset: PresetName | None = None
    """A disease that `GET /v1/diseases` lists. Its values become the defaults here and in
    `hospital`, and fields that are given beside it win."""
    reproduction_number: Annotated[Number, Field(ge=0, le=30)] | None = 2.6
    """R as Moreno López et al. define it: how many people a second-generation case infects, with
    nobody immune and no measures. Later generations may infect more or fewer, so give an R₀ from
    other literature as `sustained_reproduction_number`."""
    sustained_reproduction_number: Annotated[Number, Field(ge=0, le=30)] | None = None
    """R₀ as most literature means it: the ratio between generations once it has settled, with
    nobody immune and no measures. Above 1 the epidemic grows. Give it in place of
    `reproduction_number`."""
    doubling_days: Annotated[Number, Field(ge=0.5, le=1000)] | None = None
    """The time in which infections double, with nobody immune and no measures. Give it in place of
    `reproduction_number`."""
    transmission_rate: Annotated[Number, Field(ge=0, le=MOST_TRANSMISSION_RATE)] | None = None
    """The chance of infection in a day's contact, before the other factors (β in the paper). Give
    it in place of `reproduction_number`."""
    setting_risk: SettingRisk = SettingRisk()
    """How risky a day's contact is, by setting."""
    dispersion: Annotated[Number, Field(ge=0.01, le=1000)] | None = None
    """Superspreading: each case's infectiousness is multiplied by a gamma draw with mean 1 and this
    shape (k). Lower is more uneven. Null: no such draw."""

    @property
    def known(self) -> KnownDisease:
        """The preset that the defaults come from."""
        return DISEASES[self.preset or "covid19_2020"]

    @classmethod
    def make_way(cls, fields: Document, path: Sequence[str]) -> None:
        known = _named_in(fields)
        if known is None:
            super().make_way(fields, path)
        elif path[0] in cls.alternatives:
            for name in set(cls.alternatives) & set(known.disease) - {path[0]}:
                if fields.get(name) == known.disease[name]:
                    del fields[name]

    @model_validator(mode="before")
    @classmethod
    def _start_from_the_preset(cls, given: Any) -> Any:
        known = _named_in(given)
        if known is None:
            return given
        defaults = dict.fromkeys(cls.alternatives) | known.disease
        if any(given.get(name) is not None for name in cls.alternatives):
            defaults |= dict.fromkeys(cls.alternatives)
        # A null beside a preset only says that this is not the form in use.
        nulls = {name for name in cls.alternatives if given.get(name) is None}
        return defaults | {name: value for name, value in given.items() if name not in nulls}


def _named_in(fields: Any) -> KnownDisease | None:
    name = fields.get("preset") if isinstance(fields, dict) else None
    return DISEASES.get(name) if isinstance(name, str) else None
