"""Whatever keeps the service from working is named, in the answer and in /readyz."""

import os
import shutil
from contextlib import suppress

import psycopg
import pytest

from benchmarks.service_process import ended
from ctsim_worker.store.schema import migrate
from ctsim_worker.store.tables import REVISION
from tests.samples import TOWN
from tests.service.answers import problem
from tests.stack import embedded_only, postgres_only, until


def assert_refused(client, cause):
    for response in (client.post("/v1/scenarios", json=TOWN), client.get("/readyz")):
        assert cause in problem(response, 503)["detail"]


def is_ready(stack):
    return stack.client.get("/readyz").is_success


def fill(folder):
    with suppress(OSError), (folder / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(1 << 16))


def test_a_newer_schema_stops_a_running_service(stack, scenario):
    stack.execute("UPDATE alembic_version SET version_num = '9999'")
    try:
        assert_refused(stack.client, "newer ctsim")
        problem(stack.client.get(scenario["links"]["self"]), 503)
    finally:
        stack.execute(f"UPDATE alembic_version SET version_num = '{REVISION}'")
    until(lambda: is_ready(stack))


def test_a_queue_that_is_out_of_memory_says_so(stack):
    stack.queue_connection().config_set("maxmemory", 1)
    try:
        assert "`maxmemory`" in problem(stack.client.get("/readyz"), 503)["detail"]
        posted = stack.client.post("/v1/scenarios", json=TOWN)
        assert "`maxmemory`" in posted.headers["warning"]
    finally:
        stack.queue_connection().config_set("maxmemory", 0)
    assert ended(stack.client, posted.json(), 60)["status"] == "succeeded"
    until(lambda: is_ready(stack))


@embedded_only
def test_a_full_disk_is_named_and_deleting_still_works(small_disk, new_stack):
    disk, temporary = small_disk(100_000_000), small_disk(25_000_000)
    stack = new_stack(workers=0, data_dir=disk)
    stack.variables["TMPDIR"] = str(temporary)
    client = stack.start().client
    large = os.urandom(20_000_000)

    fill(temporary)
    raw, form = {"content": large[:2_000_000]}, {"files": {"file": large[:2_000_000]}}
    for response in (
        client.get("/readyz"),
        *(client.post("/v1/datasets", **b) for b in (raw, form)),
    ):
        assert "temporary folder" in problem(response, 503)["detail"]
    (temporary / "filler").unlink()

    upload = client.post("/v1/datasets", content=large).json()
    until(lambda: (disk / "ctsim.reserve").exists() and not (disk / "ctsim.db-wal").stat().st_size)
    fill(disk)
    assert_refused(client, "disk is full")
    assert client.delete(upload["links"]["self"]).status_code == 204
    assert client.post("/v1/scenarios", json=TOWN).status_code == 202
    assert "disk" not in client.get("/readyz").text
    until(lambda: all(large[:32] not in file.read_bytes() for file in disk.glob("ctsim.db*")))


@postgres_only
@pytest.mark.thorough
def test_a_full_disk_under_postgres_is_named_and_outlasted(small_disk, new_stack, postgres):
    disk, stack = small_disk(40_000_000), new_stack()
    shutil.chown(disk, postgres.folder.owner())
    server, _, name = stack.database_url.rpartition("/")
    with psycopg.connect(f"{server}/postgres", autocommit=True) as operator:
        operator.execute(f"CREATE TABLESPACE {name} LOCATION '{disk}'")
        operator.execute(f"ALTER DATABASE {name} SET TABLESPACE {name}")
        try:
            client = stack.start().client
            old = stack.run("scenarios", TOWN)
            running = client.post("/v1/scenarios", json=TOWN | {"replicates": 500}).json()
            fill(disk)
            refused = client.post("/v1/datasets", content=os.urandom(100_000))
            for response in (refused, client.get("/readyz")):
                assert "disk is full" in problem(response, 503)["detail"]
            until(lambda: "Waiting for the database: The database's disk" in stack.log.read_text())
            assert stack.result(old, "efficacy")
            assert client.delete(old["links"]["self"]).status_code == 204
            (disk / "filler").unlink()
            assert ended(client, running, 120)["status"] == "succeeded"
            until(lambda: is_ready(stack))
        finally:  # The cluster outlives the disk.
            operator.execute(f"DROP DATABASE {name} WITH (FORCE)")
            operator.execute(f"DROP TABLESPACE {name}")


@embedded_only
def test_a_read_only_database_file_gets_one_line(new_stack):
    stack = new_stack()
    stack.data_dir.mkdir()
    migrate(stack.database)
    stack.database.engine.dispose()
    # The header's way to say so, which binds root too: a write version that SQLite does not know.
    with (stack.data_dir / "ctsim.db").open("r+b") as file:
        file.seek(18)
        file.write(b"\x03")
    assert "read-only" in stack.refusal("serve")


@postgres_only
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_that_is_not_utf8_gets_one_line(new_stack, postgres, encoding):
    url = postgres.new_database(f"ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    assert f"not UTF8: create it with ENCODING 'UTF8'. (it is {encoding})" in new_stack().refusal(
        "migrate", database_url=url
    )


@postgres_only
def test_a_refused_worker_and_a_read_only_database_are_named_and_outlasted(new_stack):
    stack = new_stack(workers=0).start()
    role = f"role_{stack.settings['port']}"
    stack.execute(f"CREATE ROLE {role} LOGIN")
    url = stack.database_url.replace("ctsim@", f"{role}@")
    stack.launch("worker", database_url=url)
    until(lambda: "No worker can work. The database refuses" in stack.client.get("/readyz").text)
    assert stack.launch("worker", "--check").wait() == 1
    stack.execute(f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}")
    stack.run("scenarios", TOWN)

    stack.execute(f"ALTER DATABASE {url.rpartition('/')[2]} SET default_transaction_read_only = on")
    stack.query(
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    assert_refused(stack.client, "read-only")
    assert len(stack.client.get("/v1/scenarios").json()["items"]) == 1
