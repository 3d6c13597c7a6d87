"""Whatever breaks, an accepted job ends with the numbers of an undisturbed run."""

import json
import pickle
import sqlite3
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import count

import psutil
import pytest

import ctsim
from benchmarks.service_process import ended
from tests.each_kind import requests_on, results_of, uploads
from tests.samples import TOWN, files_of_each_kind
from tests.service.answers import problem
from tests.stack import ON_POSTGRES, Stack, is_gone, until

SEEDS = count(100)
HELD_BATCHES = "SELECT id, holder FROM tasks WHERE holder IS NOT NULL AND arm_key IS NOT NULL"


@pytest.fixture(scope="module")
def stack(tmp_path_factory, postgres):
    options = {"workers": 2, "batch_seconds": 0.1, "lease_seconds": 3}
    with closing(Stack(tmp_path_factory.mktemp("fragile"), postgres, **options)) as made:
        yield made.start()


def new_request(replicates=100):
    return {
        "population": {"size": 10_000},
        "replicates": replicates,
        "days": 200,
        "seed": next(SEEDS),
    }


def post(stack, request):
    return stack.client.post("/v1/scenarios", json=request).raise_for_status().json()


def assert_undisturbed(stack, job):
    """It must move within 30 s at a time."""
    while job["status"] in ("queued", "running"):
        before, job = job, stack.client.get(job["links"]["self"] + "?wait=30").json()
        assert job != before
    assert job["status"] == "succeeded", job["error"]
    assert stack.result(job, "replicates") == ctsim.evaluate(job["request"]).replicates


def pid_of(stack, worker_name):
    entries = (json.loads(line) for line in stack.log.read_text().split("\n")[:-1])
    return next(e["pid"] for e in entries if e.get("worker") == worker_name and "pid" in e)


def frozen_in_a_batch(stack):
    """Suspends a worker while it holds a batch and no lock in the database."""
    while True:
        workers = {worker.pid: worker for worker in stack.workers()}
        until(lambda: stack.query(HELD_BATCHES), 200)
        # All at once, since a batch can end in the time that it takes to find its holder.
        for worker in workers.values():
            worker.suspend()
        batches = {pid_of(stack, held.holder): held.id for held in stack.query(HELD_BATCHES)}
        frozen = can_write(stack) and next((pid for pid in batches if pid in workers), None)
        for pid in workers.keys() - {frozen}:
            workers[pid].resume()
        if frozen:
            return workers[frozen], batches[frozen]


def can_write(stack):
    if ON_POSTGRES:
        return not stack.query("SELECT 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL")
    with closing(sqlite3.connect(stack.data_dir / "ctsim.db", timeout=0.5)) as connection:
        with suppress(sqlite3.OperationalError):
            return connection.execute("BEGIN IMMEDIATE")
        return False


def test_a_worker_is_killed_in_a_batch(stack):
    job = post(stack, new_request())
    stack.kill_worker(frozen_in_a_batch(stack)[0])
    assert_undisturbed(stack, job)
    until(lambda: len(stack.workers()) == 2)


def test_a_batch_is_run_twice(stack):
    job = post(stack, new_request())
    worker, batch = frozen_in_a_batch(stack)
    until(lambda: stack.query("SELECT 1 FROM tasks WHERE id = :id AND finished", id=batch))
    worker.resume()
    assert_undisturbed(stack, job)
    assert not is_gone(worker)


def test_a_worker_freezes_inside_a_transaction(stack):
    job = post(stack, new_request(300))
    worker, *_ = stack.workers()
    while True:
        worker.suspend()
        if not any(can_write(stack) for _ in range(5 if ON_POSTGRES else 1)):
            break
        worker.resume()
        if stack.query("SELECT 1 FROM jobs WHERE id = :id AND status = 'succeeded'", id=job["id"]):
            job = post(stack, new_request(300))
    assert_undisturbed(stack, job)
    with suppress(psutil.NoSuchProcess):
        worker.resume()
    until(lambda: "ctsim_workers 2.0\n" in stack.client.get("/metrics").text)


def test_a_job_of_each_kind_survives_the_death_of_everything(stack, undisturbed):
    client = stack.client
    requests = requests_on(uploads(client))
    workers = stack.workers()
    for worker in workers:
        worker.terminate()
    until(lambda: all(map(is_gone, workers)))
    jobs = {kind: client.post(f"/v1/{kind}", json=each).json() for kind, each in requests.items()}
    jobs["datasets"] = client.post("/v1/datasets", content=files_of_each_kind()["proximity"]).json()
    if stack.postgres:
        stack.launch("worker")
    posted = {job["id"] for job in jobs.values()}
    waiting = "SELECT id FROM jobs WHERE status = 'queued'"
    # The last to begin are those of several rounds, so they are cut off midway.
    until(lambda: not posted & {row.id for row in stack.query(waiting)})
    stack.kill_everything()
    stack.start()
    for kind, job in jobs.items():
        assert results_of(client, ended(client, job, 300)) == undisturbed[kind]


@pytest.mark.thorough
def test_everything_is_killed_twice(stack):
    job = post(stack, new_request(200))
    for _ in range(2):
        frozen_in_a_batch(stack)
        stack.kill_everything()
        stack.start()
    assert_undisturbed(stack, job)


@pytest.mark.thorough
def test_redis_is_emptied(stack):
    job = post(stack, new_request(300))
    redis = stack.queue_connection()
    until(lambda: redis.llen("rq:queue:ctsim-quick") > 2)
    redis.flushall()
    assert_undisturbed(stack, job)


@pytest.mark.thorough
def test_redis_is_away_while_a_job_is_posted(stack):
    queue = stack.queue_process()
    queue.suspend()
    job = post(stack, new_request(10))
    assert "queue" in problem(stack.client.get("/readyz"), 503)["detail"]
    queue.kill()
    if stack.redis:
        queue.wait()
        stack.redis.start()
    assert_undisturbed(stack, job)


@pytest.mark.thorough
def test_the_api_dies_between_the_commit_and_the_enqueue(stack):
    queue, processes = stack.queue_process(), stack.processes()
    queue.suspend()
    with ThreadPoolExecutor() as pool:
        posting = pool.submit(post, stack, new_request(10))
        ((job_id,),) = until(lambda: stack.query("SELECT id FROM jobs WHERE status = 'queued'"))
        stack.api.kill()
        assert posting.exception()
    if stack.redis:
        stack.redis.stop()
        stack.redis.start()
    else:
        until(lambda: all(map(is_gone, processes)), 10)  # No child outlives it.
    stack.start()
    assert_undisturbed(stack, stack.client.get(f"/v1/scenarios/{job_id}").json())


@pytest.mark.thorough
def test_the_database_is_away_for_a_while(stack):
    job, workers = post(stack, new_request(200)), stack.workers()
    until(lambda: stack.query(HELD_BATCHES), 200)
    with stack.database_away():
        refused = stack.client.post("/v1/scenarios", json=TOWN)
        assert "database" in problem(refused, 503)["detail"]
        assert "retry-after" in refused.headers
        until(lambda: "Waiting for the database" in stack.log.read_text())
    assert_undisturbed(stack, job)
    assert not any(map(is_gone, workers))


@pytest.mark.parametrize("method", ["cancel", "delete"])
@pytest.mark.thorough
def test_a_job_ends_while_a_batch_that_it_shares_is_run(stack, method):
    request = new_request()
    leaving = post(stack, request)
    worker, batch = frozen_in_a_batch(stack)
    staying = post(stack, request)
    until(lambda: len(stack.query("SELECT 1 FROM needs WHERE task_id = :id", id=batch)) == 2)
    path = leaving["links"]["self"]
    (
        stack.client.post(f"{path}/cancel") if method == "cancel" else stack.client.delete(path)
    ).raise_for_status()
    worker.resume()
    assert_undisturbed(stack, staying)


@pytest.mark.thorough
def test_cancel_and_delete_race_with_the_last_batch(stack):
    client, request = stack.client, TOWN | {"seed": next(SEEDS)}
    jobs = [post(stack, request)]
    for turn in range(24):
        jobs.append(post(stack, request | {"app": {"adoption": turn // 2 / 12}}))
        time.sleep(turn * 0.01)
        path = jobs[-1]["links"]["self"]
        if turn % 2:
            client.delete(path).raise_for_status()
            jobs.pop()
        else:
            status = client.post(f"{path}/cancel").json()["status"]
            assert client.get(f"{path}/summary").is_success == (status == "succeeded")
            assert client.get(path).json()["status"] == status
    assert_undisturbed(stack, jobs[0])
    assert stack.query("SELECT id FROM tasks WHERE id NOT IN (SELECT task_id FROM needs)") == []
    assert '"error"' not in "".join(stack.log.read_text().splitlines()[-100:])


def test_a_forged_message_runs_nothing(stack, tmp_path):
    class Payload:
        def __reduce__(self):
            return open, (str(tmp_path / "unpickled"), "w")

    redis = stack.queue_connection()
    call = json.dumps(["os.mkdir", None, [str(tmp_path / "called")], {}]).encode()
    for name, data in {"call": call, "pickle": pickle.dumps(Payload())}.items():
        fields = {
            "data": zlib.compress(data),
            "origin": "ctsim-quick",
            "meta": pickle.dumps(Payload()),
        }
        fields |= {"success_callback_name": "os.abort", "failure_callback_name": "os.abort"}
        redis.hset(f"rq:job:{name}", mapping=fields)
        redis.rpush("rq:queue:ctsim-quick", name)
    workers = stack.workers()
    assert_undisturbed(stack, post(stack, new_request(10)))
    assert list(tmp_path.iterdir()) == []
    assert not any(map(is_gone, workers))


@pytest.mark.thorough
def test_a_batch_that_always_kills_its_worker_fails_only_its_own_job(new_stack):
    stack = new_stack(batch_seconds=60, lease_seconds=3).start()
    # With no measures the three arms are one, so the job is a short first batch and a long one.
    no_measures = {
        "testing": {"clinical_detection": 0, "subclinical_detection": 0},
        "app": {"adoption": 0},
    }
    fatal = post(stack, new_request(1000) | no_measures | {"population": {"size": 30_000}})
    until(lambda: stack.query("SELECT 1 FROM tasks WHERE finished AND arm_key IS NOT NULL"))
    batches = set()
    for turn in range(3):
        worker, batch = frozen_in_a_batch(stack)
        batches.add(batch)
        bystander = post(stack, TOWN) if turn == 2 else None
        stack.kill_worker(worker)
    job = stack.client.get(fatal["links"]["self"] + "?wait=60").json()
    assert len(batches) == 1
    assert job["status"] == "failed"
    assert "died on each of 3 tries" in job["error"]["detail"]
    assert_undisturbed(stack, bystander)
