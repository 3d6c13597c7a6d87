"""Everything that a program can be written against, as data."""

import inspect
import re
from dataclasses import fields, is_dataclass

from pydantic import BaseModel
from typer.main import get_command

import ctsim
from ctsim_service.cli import app as commands
from ctsim_service.settings import ServiceSettings

_PROSE = ("description", "summary", "title", "example", "tags", "info")
_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
# Released defaults that were wrong. Kucharski et al. 2020, Table 3, give 0.79 and not 0.71.
_CORRECTED = ("Recall/properties/work/default",)
# A higher limit refuses nothing that the lower one accepted.
_DEFAULT_LIMIT = re.compile(r"Limits/properties/max_\w+/default")


def surface(openapi):
    return {
        "openapi": _without_prose(openapi),
        "library": {name: _members(getattr(ctsim, name)) for name in ctsim.__all__},
        "commands": {
            name: sorted(option for parameter in command.params for option in parameter.opts)
            for name, command in get_command(commands).commands.items()
        },
        "settings": sorted(ServiceSettings.model_fields),
    }


def breaks(old, new):
    """Where `new` takes something of `old` away, or asks more of a client."""
    return _Comparison(old, new).breaks(old, new, "")


class _Comparison:
    """Schemas are reached through their `$ref`s, so a class may change its name."""

    def __init__(self, old, new):
        self._old, self._new = (
            each.get("openapi", {}).get("components", {}).get("schemas", {}) for each in (old, new)
        )
        self._compared = {}

    def breaks(self, old, new, where):
        if old is self._old or where in _CORRECTED:
            return []
        if isinstance(old, dict) and isinstance(new, dict):
            return self._of_objects(old, new, where)
        if isinstance(old, list) and isinstance(new, list):
            kept = [any(not self.breaks(item, other, where) for other in new) for item in old]
            return [f"{where}/{place}" for place, is_kept in enumerate(kept) if not is_kept]
        has_risen = _DEFAULT_LIMIT.fullmatch(where) and isinstance(new, int) and new > old
        return [] if old == new or has_risen else [where]

    def _of_objects(self, old, new, where):
        if "anyOf" in old or "anyOf" in new:
            return self._of_choices(old, new, where)
        if "$ref" in old:
            return self._of_references(old, new, where)
        if "const" in old and old["const"] in new.get("enum", ()):
            new = new | {"const": old["const"]}
        is_request = old.get("additionalProperties") is False
        free = _LOWER_BOUNDS + _UPPER_BOUNDS + (("required",) if is_request else ())
        found = [
            fault
            for name, value in old.items()
            if name not in free
            for fault in self.breaks(value, new.get(name, "gone"), f"{where}/{name}")
        ]
        if is_request and set(new.get("required", ())) - set(old.get("required", ())):
            found.append(f"{where}/required")
        return found + [f"{where}/{name}" for name in _tightened(old, new)]

    def _of_choices(self, old, new, where):
        """Each old form must fit one of the new. The nearest miss is the one reported."""
        return [
            fault
            for was in _forms(old)
            for fault in min((self.breaks(was, now, where) for now in _forms(new)), key=len)
        ]

    def _of_references(self, old, new, where):
        if "$ref" not in new:
            return [f"{where}/$ref"]
        was, now = (each["$ref"].rpartition("/")[2] for each in (old, new))
        if (was, now) not in self._compared:
            self._compared[was, now] = []  # A class may hold itself.
            self._compared[was, now] = self.breaks(self._old[was], self._new[now], was)
        # A group's default is that of its fields, which are compared in its class.
        beside = {name: value for name, value in old.items() if name not in ("$ref", "default")}
        return self._compared[was, now] + self.breaks(beside, new, where)


def _forms(schema):
    shared = {name: value for name, value in schema.items() if name != "anyOf"}
    if "anyOf" not in schema:
        return [schema]
    return [form for choice in schema["anyOf"] for form in _forms(shared | choice)]


def _tightened(old, new):
    if "type" not in old:
        return
    for name in new.keys() & _LOWER_BOUNDS:
        loosest = old.get(name, old.get("exclusiveMinimum") if name == "minimum" else None)
        if loosest is None or new[name] > loosest:
            yield name
    for name in new.keys() & _UPPER_BOUNDS:
        loosest = old.get(name, old.get("exclusiveMaximum") if name == "maximum" else None)
        if loosest is None or new[name] < loosest:
            yield name


def _without_prose(node, holds_fields=False):
    if isinstance(node, list):
        return [_without_prose(item) for item in node]
    if not isinstance(node, dict):
        return node
    return {
        "default" if name == "x-default" else name: _without_prose(value, name == "properties")
        for name, value in node.items()
        if holds_fields or name not in _PROSE
    }


def _members(thing):
    if inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        return [f"{each.name}: {each.kind.description}" for each in parameters]
    if is_dataclass(thing):
        names = [*(field.name for field in fields(thing)), *vars(thing)]
        return sorted(name for name in names if not name.startswith("_"))
    return sorted(thing.model_fields) if type(thing) is type(BaseModel) else []
