"""The ranges that `"uncertain": "typical"` stands for, as factors on a scenario's own values."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from ctsim.scenarios.paths import value_at
from ctsim.schema import Request, Result

ASSUMED = "Our assumption."

Ranges = dict[str, tuple[float, float, float]]


class Typical(Result):
    """How far an input may be from the scenario's value. For a share, the factors multiply its
    odds, so a share of exactly 0 or 1 stays as it is."""

    low: float
    """The factor that gives the lowest value."""
    high: float
    """The factor that gives the highest value."""
    source: str = ASSUMED
    """Where the factors come from."""


def ranges_around(scenario: Request, typical: Mapping[str, Typical]) -> Ranges:
    """Low, likely and high, for those inputs that the scenario gives as a single number."""
    ranges = {}
    for path, factors in typical.items():
        value = value_at(scenario, path)
        if not isinstance(value, int | float):
            continue
        parent, _, name = path.rpartition(".")
        group: Any = type(value_at(scenario, parent))
        field = _numbers_in(_field_schemas(group)[name])[0]
        low, high = (_scaled(value, factor, field) for factor in (factors.low, factors.high))
        if low < high:
            ranges[path] = (min(low, value), value, max(high, value))
    return ranges


def _scaled(value: float, factor: float, field: Mapping[str, Any]) -> float:
    least, most = field.get("minimum", 0), field.get("maximum", math.inf)
    scaled = value * factor
    if (least, most) == (0, 1):
        scaled /= scaled + 1 - value
    # Three digits of whichever is less, the share or what it leaves.
    if most == 1 and scaled > 0.5:
        scaled = round(1 - float(f"{1 - scaled:.3g}"), 12)
    else:
        scaled = round(scaled) if field["type"] == "integer" else float(f"{scaled:.3g}")
    return min(max(scaled, least), most)


@cache
def _field_schemas(group: type[Request]) -> Mapping[str, Any]:
    return group.model_json_schema()["properties"]


def _numbers_in(schema: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    if branches := schema.get("anyOf") or schema.get("oneOf"):
        return [number for branch in branches for number in _numbers_in(branch)]
    return [schema] if schema.get("type") in ("number", "integer") else []
