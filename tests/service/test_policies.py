import csv
import io
import json

import ctsim
from ctsim_service.cli.request_files import apply_settings, route_of
from tests.samples import files_of_each_kind, requests_of_each_kind
from tests.service.answers import faults

REQUESTS = requests_of_each_kind(dict.fromkeys(files_of_each_kind(), ""))
RUN_SO_FAR = "SELECT count(*) FROM tasks"


def test_the_service_answers_as_the_library_does(stack, each_kind):
    for kind, function in [("comparisons", ctsim.compare), ("optimizations", ctsim.optimize)]:
        job, answer = each_kind[kind], function(REQUESTS[kind])
        assert stack.result(job, "results") == answer.results
        assert (job["request"], job["warnings"]) == (answer.request, answer.warnings)


def test_an_option_s_name_stays_text_and_picks_its_curves(client, each_kind):
    links, name = each_kind["comparisons"]["links"], "=App, 60%"
    curves = client.get(links["curves"], params={"arm": name, "series": "exposed"}).json()
    assert {arm: list(series) for arm, series in curves["arms"].items()} == {name: ["exposed"]}
    rows = csv.DictReader(io.StringIO(client.get(links["results"], params={"format": "csv"}).text))
    assert [row["name"] for row in rows] == ["As now", f"'{name}"]


def test_another_price_runs_nothing_again(stack):
    request = json.loads(json.dumps(REQUESTS["comparisons"]))
    first = stack.result(stack.run("comparisons", request), "results")["options"][1]
    before = stack.query(RUN_SO_FAR)
    request["scenario"]["costs"] = {"isolation_day": 3}
    again = stack.result(stack.run("comparisons", request), "results")["options"][1]
    assert stack.query(RUN_SO_FAR) == before
    costs = [option["outcomes"]["cost_per_person"]["value"] for option in (first, again)]
    assert round(costs[1] / costs[0], 9) == 3


def test_each_policy_is_held_to_the_limits(client):
    large = {"population.size": 5_000_000, "population.saturation_degree.community": 900}
    large = {"options": {"a": {}, "b": large}}
    (detail,) = faults(client.post("/v1/comparisons", json=large)).values()
    assert detail.startswith("Under b: ")
    assert "`max_links`" in detail


def test_the_command_knows_both_kinds_and_whose_field_is_set():
    request = json.loads(json.dumps(REQUESTS["optimizations"]))
    assert [route_of(each) for each in (REQUESTS["comparisons"], request)] == [
        "comparisons",
        "optimizations",
    ]
    apply_settings(request, "optimizations", ["budget=90", "seed=4"])
    assert (request["budget"], request["scenario"]["seed"]) == (90, 4)
