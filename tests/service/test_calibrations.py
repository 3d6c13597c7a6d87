import csv
import io

import pytest

import ctsim
from benchmarks.service_process import finished
from tests.samples import COUNTS, TOWN


@pytest.fixture(scope="module")
def calibration(each_kind):
    return each_kind["calibrations"]


def test_the_service_gives_the_library_s_numbers(stack, client, calibration, tmp_path):
    (tmp_path / "counts.csv").write_text(COUNTS)
    fitted = ctsim.calibrate(calibration["request"] | {"dataset": tmp_path / "counts.csv"})
    assert stack.result(calibration, "results") == fitted.results
    ahead = stack.run("scenarios", {"calibration": calibration["id"], "days_ahead": 7})
    ours = ctsim.evaluate({"calibration": fitted, "days_ahead": 7})
    assert stack.result(ahead, "efficacy") == ours.efficacy
    assert ahead["warnings"] == ours.warnings
    assert ahead["request"] == ours.request | {"calibration": calibration["id"]}
    history = stack.run("scenarios", {"calibration": calibration["id"]})
    compared = client.get(ahead["links"]["efficacy"], params={"reference": history["id"]}).json()
    assert compared["against"]["reference"]["paired"]


def test_its_csv_has_a_row_for_each_series_and_week(client, calibration):
    text = client.get(calibration["links"]["results"], params={"format": "csv"}).text
    cases = [row for row in csv.DictReader(io.StringIO(text)) if row["series"] == "cases"]
    assert [float(row["observed"]) for row in cases] == [70, 100, 140, 160, 150]
    assert cases[0]["date"] == "2020-09-28"


def test_a_sweep_on_it_repeats_its_warnings(stack, calibration):
    request = {"scenario": {"calibration": calibration["id"]}, "vary": {"app.adoption": [0, 1]}}
    sweep = stack.run("sweeps", request)
    none, everybody = (row["totals"]["confirmed"] for row in stack.result(sweep, "results")["rows"])
    assert everybody["value"] < none["value"]
    codes = [[warning["code"] for warning in job["warnings"]] for job in (calibration, sweep)]
    assert {*codes[0], "same_behaviour_assumed"} <= set(codes[1])


def test_what_cannot_be_is_refused_before_any_work(client, calibration, dataset):
    def pointer(kind, request):
        answer = client.post(f"/v1/{kind}", json=request)
        assert answer.status_code == 422, answer.text
        return answer.json()["errors"][0]["pointer"]

    request, built_on = calibration["request"], {"calibration": calibration["id"]}
    assert pointer("calibrations", request | {"from_date": "2021-06-01"}) == "/from_date"
    assert pointer("calibrations", request | {"dataset": dataset["id"]}) == "/dataset"
    assert pointer("calibrations", request | {"rollout": dataset["id"]}) == "/rollout"
    assert pointer("scenarios", built_on | {"population": {"size": 900}}) == "/population/size"
    voiding = {"scenario": built_on, "vary": {"population.size": [3000, 900]}}
    assert pointer("sweeps", voiding) == "/scenario/population/size"
    assert client.post("/v1/scenarios", json={"calibration": dataset["id"]}).status_code == 404


def test_one_of_another_model_version_opens_and_asks_to_be_run_again(stack, client, calibration):
    old = finished(client, client.post("/v1/calibrations", json=calibration["request"]))
    stack.execute(f"UPDATE jobs SET model_version = 1 WHERE id = '{old['id']}'")
    assert client.get(old["links"]["results"]).json()["members"] == 3
    refused = client.post("/v1/scenarios", json={"calibration": old["id"]})
    assert (refused.status_code, "Run its request again" in refused.text) == (422, True)


def test_members_and_their_sensitivity_are_the_library_s(stack, client):
    request = TOWN | {
        "replicates": 24,
        "uncertain": {"app.adoption": [0, 1], "app.delay_days": [0, 3]},
    }
    job, ours = stack.run("scenarios", request), ctsim.evaluate(request)
    assert stack.result(job, "replicates") == ours.replicates
    question = {"metric": "peak_reduction", "against": "without_app"}
    shares = client.get(f"{job['links']['self']}/sensitivity", params=question).json()
    assert shares == ours.sensitivity(**question)
    assert shares["inputs"][0]["path"] == "app.adoption"
