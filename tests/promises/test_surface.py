import json
from pathlib import Path

import pytest

from tests.promises.surface import breaks, surface

REQUEST = {"type": "object", "additionalProperties": False}


def test_the_released_surface_is_all_there(stack):
    released = json.loads(Path(__file__).with_name("surface.json").read_text())
    assert breaks(released, surface(stack.client.get("/openapi.json").json())) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"paths": {"/a": 1}}, {"paths": {"/a": 1, "/b": 2}}),
        ({"enum": ["a"]}, {"enum": ["b", "a"]}),
        ({"type": "number", "maximum": 1}, {"type": "number", "maximum": 2}),
        ({"type": "number", "minimum": 1}, {"type": "number"}),
        ({"type": "number"}, {"anyOf": [{"type": "number"}, {"type": "null"}]}),
        (REQUEST | {"required": ["region"]}, REQUEST),
    ],
)
def test_it_may_grow_and_not_shrink(old, new):
    assert not breaks(old, new)
    assert breaks(new, old)


def test_a_new_default_or_a_new_required_field_is_a_break():
    assert breaks({"default": 0.3}, {"default": 0.4}) == ["/default"]
    assert breaks(REQUEST, REQUEST | {"required": ["region"]}) == ["/required"]


def test_a_default_limit_may_rise_and_not_fall():
    def api(most):
        schemas = {"Limits": {"properties": {"max_days": {"default": most}}}}
        return {"openapi": {"body": {"$ref": "#/Limits"}, "components": {"schemas": schemas}}}

    assert breaks(api(100), api(200)) == []
    assert breaks(api(200), api(100)) == ["Limits/properties/max_days/default"]


def test_a_class_may_be_renamed_but_not_lose_a_field():
    def api(name, *fields):
        schemas = {name: {"properties": {field: {"type": "number"} for field in fields}}}
        return {"openapi": {"body": {"$ref": f"#/{name}"}, "components": {"schemas": schemas}}}

    assert breaks(api("App", "adoption"), api("Tracing", "adoption", "delay")) == []
    assert breaks(api("App", "adoption"), api("App", "delay")) == ["App/properties/adoption"]
