"""R as a formula, good to some per cent. It guides the rates of members, and is never reported."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv

from ctsim.arrays import Array
from ctsim.population.fitting.place_outbreaks import PLACE_OF_SETTING, PLACES
from ctsim.population.request.disease import Disease
from ctsim.population.town.network import (
    AGE_BAND_COUNT,
    HOUSEHOLD,
    KIND_BITS,
    RATE_LEVELS,
    SETTING_COUNT,
    SETTINGS,
    Town,
)
from ctsim.scenarios.link_chance import Duration, growth_and_ratio, link_chance
from ctsim.schema import per_year_of_age

_SAMPLED_PEOPLE = 10_000
_RATE_GROUPS = 6
# In the place where it was infected, a case infects exp(a − √t × (b + c × log h)) times as many as
# its links suggest. t is the chance of infection over a link, and h how uneven cases are. The rows
# are a, b and c, and the columns home, work and school. They are least squares on 48 simulated
# diseases in the default town. The pilots correct whatever they miss elsewhere.
_CROWDING = {
    "reproduction_number": [[0.09, 0.07, -0.12], [0.7, 0.57, -0.1], [0.95, 0.13, 0.13]],
    "sustained_reproduction_number": [[-0.92, 0.74, 0.53], [0.71, 3.9, 2.49], [0.85, 0.31, 0.31]],
    "doubling_days": [[0.15, 0.3, 0.23], [0.07, 1.93, 1.06], [0.85, 0.31, 0.31]],
}
# Cases are grouped by infectiousness at these quantiles.
_QUANTILES = np.array([0, 0.3, 0.6, 0.8, 0.92, 0.98, 0.997, 1])
_SQUARINGS = 5


class Mixing(NamedTuple):
    """What the formula knows of the town."""

    people: Array  # by year of age
    links: Array  # of a person, by setting, their age band and the other's
    onward: Array  # by setting: the further links of one who is met there, over anybody's links
    daily_rates: Array  # by setting and group of links


def mixing_of(town: Town) -> Mixing:
    sample = np.linspace(0, len(town.age) - 1, min(len(town.age), _SAMPLED_PEOPLE), dtype=int)
    starts, stops = town.first_link[2 * sample], town.first_link[2 * sample + 2]
    links = np.concatenate([town.links[a:b] for a, b in zip(starts, stops, strict=True)])
    owner = np.repeat(np.arange(len(sample)), stops - starts)
    others, kinds = np.divmod(links, 1 << KIND_BITS)
    settings, bands = kinds // RATE_LEVELS, _band(town.age[sample])
    shape = SETTING_COUNT, AGE_BAND_COUNT, AGE_BAND_COUNT
    counts = _counted((settings, bands[owner], _band(town.age[others])), shape)
    counts /= np.bincount(bands, minlength=AGE_BAND_COUNT).clip(1)[:, None]
    degrees = _counted((settings, owner), (SETTING_COUNT, len(sample)))
    usual = (degrees * counts.sum(axis=2)[:, bands]).sum(axis=1)
    groups = np.array_split(town.daily_rates.reshape(SETTING_COUNT, -1), _RATE_GROUPS, axis=1)
    return Mixing(
        people=np.bincount(town.age),
        links=counts,
        onward=(degrees * (degrees - 1)).sum(axis=1) / usual.clip(1e-9),
        daily_rates=np.stack([group.mean(axis=1) for group in groups], axis=1),
    )


def expected_miss(mixing: Mixing, disease: Disease) -> Callable[[float], float]:
    """For a transmission rate, the logarithm of the formula's R over the wanted one."""
    form, value = disease.alternative
    growth, wanted = growth_and_ratio(form, value)
    bands = _band(np.arange(len(mixing.people)))
    people = np.bincount(bands, mixing.people, AGE_BAND_COUNT)

    def by_band(by_age: Array) -> Array:
        sums = np.bincount(bands, mixing.people * by_age[: len(bands)], AGE_BAND_COUNT)
        return sums / people.clip(1)

    subclinical = by_band(per_year_of_age(disease.subclinical_share))
    courses = np.stack([subclinical, 1 - subclinical])
    chances = _chances(mixing, disease, by_band(per_year_of_age(disease.susceptibility)))
    in_place = np.eye(PLACES)[PLACE_OF_SETTING]
    links = np.einsum("a,sab->s", people, mixing.links).clip(1e-9)
    lift, crowding, by_unevenness = np.pad(_CROWDING[form], ((0, 0), (0, 2)))
    crowding += by_unevenness * np.log(_unevenness(disease, people @ subclinical / people.sum()))

    def infections(rate: float, growth: float) -> Array:
        return mixing.links * (courses.T @ chances(rate, growth).swapaxes(0, 1))

    def miss(rate: float) -> float:
        infected = infections(rate, 0)
        first = people @ infected
        again = mixing.onward * np.exp(lift - np.sqrt(first.sum(axis=1) / links) * crowding)
        if growth:
            infected = infections(rate, growth)
        onward = np.where(in_place.T, again, 1)[:, None] * in_place.T
        matrix = (onward[:, None] @ infected.swapaxes(0, 1)).reshape(PLACES * AGE_BAND_COUNT, -1)
        matrix += 1e-30
        mix = (in_place.T @ first).ravel() + 1e-30
        if form != "reproduction_number":
            power = matrix
            for _ in range(_SQUARINGS):
                power = power @ power / power.max() ** 2
            mix = mix @ power
        return math.log(mix @ matrix.sum(axis=1) / mix.sum() / wanted)

    return miss


def _chances(
    mixing: Mixing, disease: Disease, susceptibility: Array
) -> Callable[[float, float], Array]:
    """For a transmission rate and a growth, the `link_chance` by whether the source is
    clinical, by setting, and by the target's age band."""
    latent, before, after = _stages(disease)
    staying = _staying(disease)[:, None]
    # By kind of case: subclinical, clinical, and clinical and at home from onset.
    strength = [disease.subclinical_infectiousness, 1, 1]
    days = np.transpose([before.then(after), before.then(after), before])
    infectious = Duration(*days.reshape(2, -1, 1, 1, 1, 1))
    risks = np.array([getattr(disease.setting_risk, setting) for setting in SETTINGS])
    levels, band_level = np.unique(susceptibility, return_inverse=True)
    factors, shares = _infectiousness(disease.dispersion)
    pressure = np.einsum("k,s,b,f->ksbf", strength, risks, levels, factors)[..., None]
    activity = mixing.daily_rates[:, None, None]

    def chances(rate: float, growth: float) -> Array:
        daily = activity * np.minimum(rate * pressure, 1)
        by_kind = link_chance(daily, latent, infectious, growth).sum(axis=-1) @ shares
        by_kind[1] += staying * (by_kind[2] - by_kind[1])
        return by_kind[:2, :, band_level] / _RATE_GROUPS

    return chances


def _unevenness(disease: Disease, subclinical: float) -> Array:
    """By setting, the mean square of a case's infectious days over the square of their mean."""
    _, before, after = _stages(disease)
    whole, staying = before.then(after), _staying(disease)
    kinds = [
        (subclinical, disease.subclinical_infectiousness, whole),
        ((1 - subclinical) * (1 - staying), 1, whole),
        ((1 - subclinical) * staying, 1, before),
    ]
    mean = sum(share * factor * days.mean for share, factor, days in kinds)
    square = sum(share * f**2 * (days.variance + days.mean**2) for share, f, days in kinds)
    return np.maximum(square / (mean**2 + 1e-12), 1) * (1 + 1 / (disease.dispersion or math.inf))


def _stages(disease: Disease) -> list[Duration]:
    shape = disease.stage_shape
    return [
        Duration(days, days**2 / shape if shape else days * abs(days - 1))
        for days in (disease.latent_days, disease.presymptomatic_days, disease.symptomatic_days)
    ]


def _staying(disease: Disease) -> Array:
    """By setting, the share of clinical cases who stay away from onset."""
    return disease.stay_home_share * (np.arange(SETTING_COUNT) != HOUSEHOLD)


def _infectiousness(dispersion: float | None) -> tuple[Array, Array]:
    """The mean of the gamma draw in each group of cases, and the groups' shares."""
    if dispersion is None:
        return np.ones(1), np.ones(1)
    shares = np.diff(_QUANTILES)
    return np.diff(gammainc(dispersion + 1, gammaincinv(dispersion, _QUANTILES))) / shares, shares


def _counted(cells: tuple[Array, ...], shape: tuple[int, ...]) -> Array:
    flat = np.ravel_multi_index(cells, shape)
    return np.bincount(flat, minlength=math.prod(shape)).reshape(shape).astype(float)


def _band(ages: Array) -> Array:
    return np.minimum(ages // 5, AGE_BAND_COUNT - 1)
