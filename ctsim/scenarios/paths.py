"""Fields named by dotted paths, such as `app.adoption`: for sweeps, phases and `--set`."""

import math
import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, TypeVar

from pydantic import BaseModel

from ctsim.errors import RequestError
from ctsim.schema import Request, parse
from ctsim.schema.parsing import classes_in, pointer_to

Changed = TypeVar("Changed", bound=Request)

_MOST_PARTS = 10
# The keys of these are dotted paths themselves.
_KEYED_BY_PATHS = ("set", "vary", "uncertain", "levers")
_number_types: dict[tuple[type, str], type[int] | type[float]] = {}
_MOST_REMEMBERED = 10_000


def with_values(request: Changed, values: Mapping[str, Any]) -> Changed:
    """A validated copy with these fields set. A group that is off is turned on."""
    editable = getattr(request, "editable", None)
    fields = editable(values) if editable else request.model_dump(mode="json")
    # Groups first, so that `hospital` does not undo `hospital.icu_beds_per_1000`.
    for path in sorted(values, key=lambda path: path.count(".")):
        set_path(fields, path, values[path], type(request))
    return parse(type(request), fields)


def set_path(
    fields: dict[str, Any], path: str, value: Any, group: type[BaseModel] | None = None
) -> None:
    """Set one field of a request in its JSON form, unchecked."""
    *parents, leaf = parts = _parts(path)
    node: Any = fields
    for depth, part in enumerate(parents):
        _make_way(node, group, parts[depth:])
        key = _key_in(node, parts[: depth + 1])
        child = node[key] if isinstance(node, list) else node.get(key)
        if isinstance(node, dict):
            field = group.model_fields.get(part) if group else None
            group = next(classes_in(field.annotation), None) if field else None
        node[key] = _as_container(child, parts[: depth + 2])
        node = node[key]
    _make_way(node, group, [leaf])
    node[_key_in(node, parts)] = deepcopy(value)


def number_type(request: Request, path: str, pointer: str) -> type[int] | type[float]:
    """Which numbers a field takes. No field takes NaN, and its complaint says what it wants."""
    if known := _number_types.get((type(request), path)):
        return known
    complaints = []
    try:
        with_values(request, {path: math.nan})
    except RequestError as error:
        complaints = [detail for _, detail in error.errors]
    for kind, complaint in ((int, "Must be a whole number"), (float, "Must be a finite number")):
        if any(complaint in detail for detail in complaints):
            # What is in a list depends on the request. The rest is the same for all of its class.
            if len(_number_types) < _MOST_REMEMBERED and not re.search(r"\.[0-9]+\.", path):
                _number_types[type(request), path] = kind
            return kind
    raise RequestError.at(pointer, " ".join(["This is no numeric field.", *complaints]))


def within(inner: str, outer: str) -> bool:
    """Whether a field is the other, or a part of it. Both are dotted paths, or both pointers."""
    separator = "/" if inner.startswith("/") else "."
    return f"{inner}{separator}".startswith(f"{outer}{separator}")


def overlap(one: str, other: str) -> bool:
    return within(one, other) or within(other, one)


def value_at(request: BaseModel, path: str) -> Any:
    """None where the path leads through a group that is off."""
    node: Any = request
    for part in _parts(path):
        if isinstance(node, list):
            node = node[int(part)] if part in map(str, range(len(node))) else None
        else:
            node = node.get(part) if isinstance(node, dict) else getattr(node, part, None)
    return node


def pointer_of(path: str) -> str:
    return pointer_to(_parts(path))


def _parts(path: str) -> list[str]:
    parts = path.split(".")
    for place, part in enumerate(parts[:-1]):
        if part in _KEYED_BY_PATHS or (place, parts[0]) == (1, "options"):
            parts = [*parts[: place + 1], ".".join(parts[place + 1 :])]
            break
    if not all(parts) or len(parts) > _MOST_PARTS or not path.isprintable():
        raise RequestError.at("", "A field is named by its dotted path, as in `app.adoption`.")
    return parts


def _key_in(node: Any, parts: list[str]) -> Any:
    if not isinstance(node, list):
        return parts[-1]
    if parts[-1] not in map(str, range(len(node))):
        raise RequestError.at(
            pointer_to(parts),
            f"`{'.'.join(parts[:-1])}` has {len(node)} items. Name one by its place, from 0.",
        )
    return int(parts[-1])


def _as_container(value: Any, parts: list[str]) -> Any:
    """What holds the last of `parts`, in place of `value`."""
    if isinstance(value, dict | list):
        return value
    if value is None:
        return {}
    if parts[-1].isdecimal():
        return {"0": value}  # One number for everybody becomes a value by age.
    raise RequestError.at(pointer_to(parts), f"`{'.'.join(parts[:-1])}` has no fields.")


def _make_way(node: Any, group: type[BaseModel] | None, parts: list[str]) -> None:
    if group and issubclass(group, Request) and isinstance(node, dict):
        group.make_way(node, parts)
