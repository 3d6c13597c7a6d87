import json
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPResponse

import pytest

from tests.samples import TOWN
from tests.service.answers import faults, problem


@pytest.mark.parametrize(
    ("kind", "body", "pointer", "advice"),
    [
        ("scenarios", '{"app": {"adoption": 30}}', "/app/adoption", "write 0.3"),
        ("scenarios", '{"app": {"adoptoin": 0.3}}', "/app/adoptoin", "`adoption`"),
        ("scenarios", '{"replicates": true}', "/replicates", "not true"),
        ("scenarios", '{"precision": NaN}', "/precision", "finite"),
        ("scenarios", '{"precision": 1e999}', "/precision", "finite"),
        ("scenarios", '{"name": "a\\u0000b"}', "/name", "U+0000"),
        ("scenarios", '{"name": "a\\r\\nb"}', "/name", "one line"),
        ("scenarios", '{"name": "\\ud800"}', "/name", "Unicode"),
        ("scenarios", '{"model": "agent"}', "/model", "'proximity'"),
        ("scenarios", '{"model": "proximity"}', "/dataset", "required"),
        ("scenarios", '{"seed": 1, "seed": 2}', "", "twice"),
        ("scenarios", '{"seed": 1,\n}', "", "line"),
        ("scenarios", "", "", "{}"),
        ("scenarios", "[]", "", "object"),
        ("scenarios", b'{"name": "\xe9"}', "", "UTF-8"),
        ("scenarios", '{"days": 3651}', "/days", "3,650, the limit `max_days`"),
        ("scenarios", '{"days": 1e9}', "/days", "3,650, the limit `max_days`"),
        ("scenarios", '{"replicates": 10001}', "/replicates", "`max_replicates`"),
        ("scenarios", '{"precision": 0.1, "max_replicates": 1e5}', "/max_replicates", "10,000"),
        ("scenarios", '{"population": {"size": 499}}', "/population/size", "500"),
        ("scenarios", '{"population": {"size": 1e10}}', "/population/size", "`max_population`"),
        (
            "scenarios",
            '{"population": {"size": 5e6, "saturation_degree": {"community": 900}}}',
            "/population/saturation_degree",
            "`max_links`",
        ),
        ("sweeps", '{"vary": {"app.adoption": [0.3, 30]}}', "/vary/app.adoption/1", "write 0.3"),
        ("sweeps", '{"vary": {"app.adoption": [NaN]}}', "/vary/app.adoption/0", "finite"),
        ("sweeps", '{"vary": {"days": [10, 4000]}}', "/scenario/days", "days = 4000"),
        ("sweeps", '{"vary": {"dataset": ["other"]}}', "/vary/dataset", "cannot be varied"),
        (
            "sweeps",
            '{"scenario": {"population": {"size": 5e6}, "replicates": 1e4}, '
            '"vary": {"seed": [1, 2]}}',
            "",
            "`max_work`",
        ),
        ("thresholds", '{"goal": {"metric": "atack_rate", "at_most": 1}}', "/goal/metric", "`att"),
        ("analyses", '{"kind": "magic"}', "/kind", "'rollout'"),
        ("efficacy/growth", '{"uptake": 60}', "/uptake", "write 0.6"),
    ],
)
def test_a_bad_request_names_the_field_and_what_to_write(client, kind, body, pointer, advice):
    assert advice in faults(client.post(f"/v1/{kind}", content=body))[pointer]


@pytest.mark.parametrize("depth", [40, 100_000])
def test_deep_nesting_is_refused(client, depth):
    body = '{"vary": {"seed": ' + "[" * depth + "]" * depth + "}}"
    assert "nest" in faults(client.post("/v1/sweeps", content=body))[""]


def test_a_vast_sweep_is_refused_without_being_listed(client):
    vary = {f"app.adoption.{age}": [0.1] * 1000 for age in range(20)}
    assert "`max_sweep_points`" in faults(client.post("/v1/sweeps", json={"vary": vary}))["/vary"]


@pytest.mark.parametrize(
    ("phase_count", "limit"), [(30, "`max_sweep_points`"), (200, "`max_json_bytes`")]
)
@pytest.mark.parametrize("varied", [False, True])
def test_a_sweep_of_many_points_and_many_phases_is_refused(client, phase_count, limit, varied):
    phases = [{"from_day": day, "set": {"app.adoption": 0.5}} for day in range(phase_count)]
    sweep = {"scenario": {"phases": phases}, "vary": {"seed": [*range(2000)]}}
    if varied:
        sweep = {"vary": {"phases": [phases], **sweep["vary"]}}
    assert limit in faults(client.post("/v1/sweeps", json=sweep))["/vary"]


@pytest.mark.parametrize("chunked", [False, True])
def test_a_large_body_is_refused_naming_its_limit(client, chunked):
    body = b" " * 1_000_000 + b"{}"
    response = client.post("/v1/scenarios", content=iter([body]) if chunked else body)
    assert "`max_json_bytes`" in problem(response, 413)["detail"]


@pytest.mark.parametrize(("route", "status"), [("scenarios", 413), ("datasets?kind=wrong", 422)])
def test_a_refusal_reaches_a_client_that_sends_all_before_it_reads(stack, route, status):
    with closing(HTTPConnection("127.0.0.1", stack.settings["port"], timeout=60)) as connection:
        connection.request("POST", f"/v1/{route}", bytes(30_000_000), {"Connection": "close"})
        assert json.load(connection.getresponse())["status"] == status


@pytest.mark.thorough
def test_a_body_that_stops_coming_is_given_up(stack):
    form = "Content-Type: multipart/form-data; boundary=b\r\n\r\n--b\r\nContent-Disposition: form"
    beginnings = [("scenarios", "\r\n{"), ("datasets", "\r\ntime,a,b"), ("datasets", form)]
    with ExitStack() as opened:
        address = ("127.0.0.1", stack.settings["port"])
        senders = [opened.enter_context(socket.create_connection(address, 90)) for _ in beginnings]
        for sender, (kind, rest) in zip(senders, beginnings, strict=True):
            head = f"POST /v1/{kind} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000\r\n"
            sender.sendall((head + rest).encode())
        for sender in senders:
            answer = HTTPResponse(sender)
            answer.begin()
            assert (answer.status, "60 s" in json.load(answer)["detail"]) == (408, True)
            assert sender.recv(1) == b"", "the connection is closed"


def test_json_needs_no_content_type(client):
    form = {"Content-Type": "application/x-www-form-urlencoded"}  # What `curl -d` says.
    assert client.post("/v1/efficacy/tracing", content="\ufeff{}", headers=form).status_code == 200


def test_the_framework_s_own_errors_are_problems(client, scenario):
    problem(client.get("/v1/nothing"), 404)
    problem(client.get("/dashboard/nothing.js"), 404)
    problem(client.get("/v1/scenarios/%00"), 404)
    problem(client.get(f"/v1/sweeps/{scenario['id']}"), 404)
    wrong_method = client.put("/v1/scenarios", json=TOWN)
    problem(wrong_method, 405)
    assert set(wrong_method.headers["allow"].split(", ")) == {"GET", "POST"}
    for query in ("wait=61", "wait=nan", "wait=soon"):
        assert "/wait" in faults(client.get(f"{scenario['links']['self']}?{query}"))
    assert "/status" in faults(client.get("/v1/scenarios?status=done"))
