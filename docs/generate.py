"""Writes what is derived from the code: the reference of fields, and the OpenAPI examples."""

import json
import re
from pathlib import Path

from pydantic import TypeAdapter

from benchmarks.service_process import finished, running_service
from ctsim.datasets.request import DatasetRequest
from ctsim.efficacy.request import GrowthMapRequest, GrowthRequest
from ctsim.population.request import PopulationScenario
from ctsim.proximity.request.scenario import ProximityScenario
from ctsim.scenarios.catalogue import QUANTITIES
from ctsim.schema.parsing import classes_in
from ctsim.studies.calibration.request import Calibration
from ctsim.studies.policies.comparisons import PolicyComparison
from ctsim.studies.policies.optimizations import Optimization
from ctsim.studies.sweeps import Sweep
from ctsim.studies.thresholds import Threshold
from ctsim.telemetry.request import AnalysisRequest
from ctsim_service.settings import ServiceSettings

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "docs" / "reference.md"
EXAMPLES = ROOT / "service" / "ctsim_service" / "web" / "examples.json"

INTRODUCTION = """\
# Reference of fields, outcomes and settings

`make docs` writes this page from the request classes. A dotted name is a nested object:
`app.adoption` is written `{"app": {"adoption": 0.3}}`. A group given in part keeps its other
defaults, and `{}` turns on a group that is `null`. A value *by age* is one number, or an object
keyed by the first year of each band: `{"0": 0.2, "15": 0.7}`. The service's [limits](#settings)
can be lower than the bounds here. The [glossary](glossary.md) explains arm, replicate and member.
"""
SECTIONS = {
    "Scenario of the population model": PopulationScenario,
    "Scenario of the proximity model": ProximityScenario,
    "Sweep": Sweep,
    "Threshold": Threshold,
    "Calibration": Calibration,
    "Comparison": PolicyComparison,
    "Optimization": Optimization,
    "Options of a dataset": DatasetRequest,
    **{f"Analysis: {c.model_fields['kind'].default}": c for c in classes_in(AnalysisRequest)},
    "Efficacy formulas": GrowthRequest,
}
KINDS_OF_QUANTITY = {
    "outcome": "Outcomes",
    "total": "Totals",
    "effect": "Effects",
    "curve": "Curves",
}
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
# Objects that are keyed by names, of which an example needs only a few.
OPEN_ENDED = (
    "arms|outcomes|breakdowns|model|request|scenario|without_app|uncertain|totals|averted|fit|"
    "parameters|.*_by_.*"
)
TYPES = {"integer": "whole", "string": "text", "boolean": "true, false", "array": "list"}


def reference():
    parts = [INTRODUCTION]
    for title, request in SECTIONS.items():
        parts.append(_section(title, "Field", _rows(request)))
    of_the_map = (row for row in _rows(GrowthMapRequest) if row[0] == "points")
    parts.append(_section("What a growth map adds", "Field", of_the_map))
    rows = ((f"CTSIM_{name.upper()}", *rest) for name, *rest in _rows(ServiceSettings))
    return "\n".join([*parts, *_quantities(), _section("Settings", "Variable", rows)])


def _quantities():
    for kind, title in KINDS_OF_QUANTITY.items():
        lines = [
            f"## {title}",
            "",
            "| Name | Title | Unit | Meaning | Only |",
            "|---|---|---|---|---|",
        ]
        for row in (row for row in QUANTITIES if row.kind == kind):
            only = [f"with `{row.needs}`"] if row.needs else row.models * (len(row.models) == 1)
            lines.append(
                f"| `{row.name}` | {row.title} | {row.unit} | {row.meaning} | {''.join(only)} |"
            )
        yield "\n".join([*lines, ""])


def _section(title, heading, rows):
    lines = [f"## {title}", "", f"| {heading} | Default | Takes | Meaning |", "|---|---|---|---|"]
    return "\n".join([*lines, *(f"| `{name}` | {' | '.join(rest)} |" for name, *rest in rows), ""])


def _rows(request, prefix="", defaults=None):
    schemas = TypeAdapter(request).json_schema()["properties"]
    for name, field in request.model_fields.items():
        schema, meaning = schemas[name], " ".join(field.description.split())
        default = (defaults or {}).get(name, schema.get("default", ...))
        groups = [] if name in ("scenario", "uncertain") else list(classes_in(field.annotation))
        is_plain_group = groups and isinstance(default, dict)
        if name == "scenario":
            yield name, "required" if field.is_required() else "`{}`", "a scenario", meaning
        elif not is_plain_group:
            if isinstance(default, dict):  # By age.
                default = dict(sorted(default.items(), key=lambda band: int(band[0])))
            shown = "required" if default is ... else f"`{json.dumps(default)}`"
            yield prefix + name, shown, _takes(schema), meaning
        for group in groups:
            inner = f"{prefix}{name}{'[]' if 'list' in _takes(schema) else ''}."
            yield from _rows(group, inner, default if is_plain_group else None)


def _takes(schema):
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        return ", or ".join(dict.fromkeys(map(_takes, forms)))
    if choices := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return ", ".join(f"`{choice}`" for choice in choices)
    kind = schema.get("type", "object")
    if "minimum" in schema and "maximum" in schema:
        whole = "whole, " if kind == "integer" else ""
        return re.sub(r"\.0\b", "", f"{whole}{schema['minimum']:,} to {schema['maximum']:,}")
    bounds = [f"{sign} {schema[name]:,}" for name, sign in BOUNDS.items() if name in schema]
    return re.sub(r"\.0\b", "", " ".join([TYPES.get(kind, kind), ", ".join(bounds)]).strip())


def examples(client):
    """Real answers, cut short."""
    town = {"name": "Autumn wave", "population": {"size": 20_000}, "app": {"adoption": 0.6}}
    town["uncertain"] = {"app.compliance": [0.5, 0.9]}
    counts = client.get("/v1/examples/surveillance").content
    counted = finished(client, client.post("/v1/datasets?kind=surveillance", content=counts))
    launch = {"from_date": "2020-10-01", "set": {"app.adoption": 0.4}}
    in_force = {"population": {"represents": 1_000_000}, "app": {"adoption": 0}, "phases": [launch]}
    options = {"As now": {}, "Close schools": {"contacts.scale.school": 0}}
    rollout = "date,cases,codes_issued,codes_entered\n2020-10-01,2500,480,270\n"
    dataset = finished(client, client.post("/v1/datasets?kind=rollout", content=rollout))
    goal = {"metric": "peak_reduction", "at_least": 0.5}
    requests = {
        "/v1/scenarios": town,
        "/v1/sweeps": {"scenario": town, "vary": {"app.adoption": [0, 0.3, 0.9]}},
        "/v1/thresholds": {"scenario": town, "parameter": "app.adoption", "goal": goal},
        "/v1/calibrations": {"dataset": counted["id"], "scenario": in_force, "members": 20},
        "/v1/comparisons": {"scenario": town, "options": options},
        "/v1/optimizations": {
            "scenario": town,
            "levers": {"contacts.scale.work": [0, 1]},
            "goal": goal,
        },
        "/v1/analyses": {"kind": "rollout", "dataset": dataset["id"]},
        "/v1/efficacy/tracing": {"uptake": 0.6, "manual_efficacy": 0.59},
        "/v1/efficacy/growth": {"uptake": 0.4, "reproduction_number": 1.5},
        "/v1/efficacy/growth-map": {"points": 3},
    }
    posted = {path: client.post(path, json=request) for path, request in requests.items()}
    answers = {path: answer.json() for path, answer in posted.items()} | {"/v1/datasets": dataset}
    ids = {path: finished(client, a)["id"] for path, a in posted.items() if a.status_code == 202}
    ids["/v1/datasets"] = dataset["id"]
    answers["/v1/checks/{kind}"] = client.post(
        "/v1/checks/scenarios", json={"uncertain": "typical"}
    ).json()
    responses = {}
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        address = path.replace("{id}", ids.get(path.partition("/{id}")[0], ""))
        for method, operation in methods.items():
            success = operation["responses"].get("200") or operation["responses"].get("202", {})
            if "application/json" in success.get("content", {}):
                is_posted = method == "post" and path in answers
                answer = answers[path] if is_posted else _asked(client, method, address)
                responses[operation["operationId"]] = _shortened(answer)
    problem = client.post("/v1/scenarios", json={"app": {"adoption": 30}}).json()
    return {"requests": requests, "responses": responses, "problem": problem}


def _asked(client, method, address):
    body = {"name": "Autumn wave"} if method == "patch" else None
    return client.request(method, address, json=body).raise_for_status().json()


def _shortened(node, name=""):
    if isinstance(node, list):
        is_of_objects = any(isinstance(item, dict) for item in node)
        return [_shortened(item) for item in node[: 1 if is_of_objects else 3]]
    if isinstance(node, dict):
        has_fixed_fields = "breakdowns" in node or "paired" in node
        keep = 2 if re.fullmatch(OPEN_ENDED, name) and not has_fixed_fields else None
        return {key: _shortened(value, key) for key, value in list(node.items())[:keep]}
    return float(f"{node:.3g}") if isinstance(node, float) else node


if __name__ == "__main__":
    REFERENCE.write_text(reference(), "utf-8")
    with running_service() as service:
        found = examples(service.client)
    lines = (f'  "{name}": {json.dumps(answer)}' for name, answer in found.pop("responses").items())
    rest = "".join(f' "{name}": {json.dumps(part)},\n' for name, part in found.items())
    EXAMPLES.write_text("{\n" + rest + ' "responses": {\n' + ",\n".join(lines) + "\n }\n}\n")
