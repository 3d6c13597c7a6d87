"""The kinds of draw. A run's own key is combined with one of these by exclusive or."""

import math
from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array
from ctsim.draws import streams, subkey
from ctsim.jit import inline, signed, step, unsigned
from ctsim.population.town.network import PERSON_BITS, kind_of, other_end

_DAY_BITS = 15
_CELLS = 1024
_TAIL_CELLS = 16
_EXPONENTIAL_QUANTILES = -np.log(np.arange(_CELLS + 1).clip(1) / _CELLS)
_EXPONENTIAL_SLOPES = np.diff(_EXPONENTIAL_QUANTILES) * 2.0**-22


class Streams(NamedTuple):
    first_case: np.uint64
    latent: np.uint64
    presymptomatic: np.uint64
    symptomatic: np.uint64
    subclinical: np.uint64
    activity: np.uint64
    attempt: np.uint64
    infector: np.uint64
    detection: np.uint64
    confirmation: np.uint64
    household_compliance: np.uint64
    app: np.uint64
    app_compliance: np.uint64
    dropout: np.uint64
    infectiousness: np.uint64
    import_gap: np.uint64
    imported: np.uint64
    contact_test: np.uint64
    upload: np.uint64
    clustering: np.uint64
    system: np.uint64
    recording: np.uint64
    tracing_lot: np.uint64
    recall: np.uint64
    manual_compliance: np.uint64
    admission: np.uint64
    intensive_care: np.uint64
    death: np.uint64
    first_case_rounding: np.uint64
    tracer_rounding: np.uint64
    stay_home: np.uint64
    first_waning: np.uint64
    waning: np.uint64
    escape: np.uint64
    protection: np.uint64
    infection_blocked: np.uint64
    transmission_blocked: np.uint64
    test_rounding: np.uint64
    test_lot: np.uint64
    test_result: np.uint64
    other_illness: np.uint64
    false_contact_gap: np.uint64
    false_contact: np.uint64


STREAMS = streams(Streams, "population")


@inline
def draw(key: np.uint64, person: int, counter: int) -> float:
    """A draw on (0, 1) for a person, and a day, another person or a link."""
    return high_draw(bits_for(key, person, counter))


@inline
def bits_for(key: np.uint64, person: int, counter: int) -> np.uint64:
    return subkey(key, (person << 32) + counter)


@inline
def high_draw(bits: np.uint64) -> float:
    """One of the two draws on (0, 1) that 64 random bits hold."""
    return (float(signed(bits >> np.uint64(32))) + 0.5) * 2.0**-32


@inline
def low_draw(bits: np.uint64) -> float:
    return (float(unsigned(bits)) + 0.5) * 2.0**-32


@inline
def exponential(bits: np.uint64) -> float:
    """−log(`high_draw(bits)`), from a table. No chance is off by more than 0.00001."""
    cell = signed(bits >> np.uint64(54))
    if cell < _TAIL_CELLS:
        return -math.log(high_draw(bits))
    within = float(signed(bits >> np.uint64(32)) & (2**22 - 1))
    return _EXPONENTIAL_QUANTILES[cell] + within * _EXPONENTIAL_SLOPES[cell]


@step
def poisson(key: np.uint64, mean: float) -> int:
    """As many as exponential gaps fit into the mean."""
    count, total = 0, exponential(subkey(key, 0))
    while total < mean:
        count += 1
        total += exponential(subkey(key, count))
    return count


def limits_of(chances: Array) -> Array:
    """The chances in the form that `is_under` takes."""
    return np.ceil(chances * 2.0**32 - 0.5).astype(np.uint64)


@inline
def is_under(bits: np.uint64, limit: np.uint64) -> Any:
    """Exactly whether `high_draw(bits)` is under the limit's chance, with no floats."""
    return bits >> np.uint64(32) < limit


@inline
def link_bits(key: np.uint64, person: int, link: int, day: int) -> np.uint64:
    """Random bits for one of a person's links on a day. The other end gets the same."""
    one, other = signed(person), signed(other_end(link))
    ends = (min(one, other) << PERSON_BITS) + max(one, other)
    subject: Any = (ends << _DAY_BITS) + day
    return subkey(key ^ np.uint64(kind_of(link)), subject)


@inline
def link_draw(key: np.uint64, person: int, link: int, day: int) -> float:
    return high_draw(link_bits(key, person, link, day))


@inline
def activity_draw(key: np.uint64, person: int, link: int, day: int) -> float:
    """The link is active on that day if this is under its daily rate."""
    return link_draw(key ^ STREAMS.activity, person, link, day)
