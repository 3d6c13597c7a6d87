"""Every kind of job is held to the limits that /v1/limits shows."""

import pytest

from ctsim_worker.kinds import KINDS
from ctsim_worker.settings import Limits
from tests.each_kind import requests_on, uploads
from tests.samples import recording
from tests.service.answers import ask, problem

OF_A_REQUEST = ["max_json_bytes", "max_unfinished_jobs"]
OF_A_SIMULATION = [*OF_A_REQUEST, "max_days", "max_replicates", "max_work", "max_links"]
OF_A_TOWN = [*OF_A_SIMULATION, "min_population", "max_population"]
LIMITS_OF = {
    "scenarios": OF_A_TOWN,
    "sweeps": [*OF_A_SIMULATION, "max_sweep_points"],  # The sample is on a recording.
    "thresholds": OF_A_TOWN,
    "calibrations": OF_A_TOWN,
    "comparisons": OF_A_TOWN,
    "optimizations": [*OF_A_TOWN, "max_budget"],
    "datasets": ["max_upload_bytes", "max_unfinished_jobs"],
    "analyses": OF_A_REQUEST,
}
JOBS = "SELECT count(*) FROM jobs"
STRICTEST = {"min_population": 100_000}
STATUSES = {"max_json_bytes": 413, "max_upload_bytes": 413, "max_unfinished_jobs": 429}


@pytest.fixture(scope="module")
def bodies(client):
    bodies = {kind: {"json": request} for kind, request in requests_on(uploads(client)).items()}
    return bodies | {"datasets": {"content": recording(rows=400)}}


def test_every_kind_and_every_limit_is_covered():
    assert set(LIMITS_OF) == set(KINDS)
    # That one fails a job while it runs, as test_access.py shows.
    assert {"max_unpacked_bytes"}.union(*LIMITS_OF.values()) == set(Limits.model_fields)


@pytest.mark.usefixtures("endless")
@pytest.mark.parametrize("kind", LIMITS_OF)
def test_a_job_past_a_limit_is_refused_by_its_name(stack, second_api, bodies, monkeypatch, kind):
    before = stack.query(JOBS)
    for limit in LIMITS_OF[kind]:
        with monkeypatch.context() as patch:
            patch.setattr(second_api.state.backend.settings, limit, STRICTEST.get(limit, 1))
            assert ask(second_api, "GET", "/v1/limits").json()[limit] == STRICTEST.get(limit, 1)
            refused = ask(second_api, "POST", f"/v1/{kind}", **bodies[kind])
        assert f"`{limit}`" in problem(refused, STATUSES.get(limit, 422))["detail"]
    assert stack.query(JOBS) == before


@pytest.mark.thorough
def test_the_default_limits_admit_the_largest_town_of_every_country(new_stack):
    client = new_stack(workers=0).start().client
    for country in client.get("/v1/countries").json()["items"]:
        town = {"size": 16_000_000, "country": country["code"]}
        assert client.post("/v1/scenarios", json={"population": town}).status_code == 202, town
