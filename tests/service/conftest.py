from contextlib import closing

import pytest

from benchmarks.service_process import finished
from ctsim_service.app import create_app
from ctsim_service.backend import Backend
from ctsim_service.settings import ServiceSettings
from tests import samples
from tests.stack import Stack

LIMITS = {"max_unfinished_jobs": 3, "max_upload_bytes": 300_000, "max_unpacked_bytes": 400_000}
ROOT = "/models/ctsim"


@pytest.fixture(scope="session")
def client(stack):
    return stack.client


@pytest.fixture(scope="session")
def scenario(stack):
    return stack.run("scenarios", samples.TOWN)


@pytest.fixture(scope="session")
def dataset(client):
    return finished(client, client.post("/v1/datasets", content=samples.recording()))


@pytest.fixture
def endless(client):
    job = client.post("/v1/scenarios", json=samples.ENDLESS).json()
    yield job
    client.delete(job["links"]["self"])


@pytest.fixture(scope="session")
def keyed(tmp_path_factory, postgres):
    """A service as an operator would set it up. Its clients come as if a proxy cut the prefix."""
    settings = {"api_keys": "alice:s3cret-one,lab:s3cret:two", "root_path": ROOT, **LIMITS}
    settings |= {"webhook_hosts": "127.0.0.1", "batch_seconds": 0.1}
    with closing(Stack(tmp_path_factory.mktemp("keyed"), postgres, **settings)) as made:
        yield made.start()


@pytest.fixture(scope="session")
def alice(keyed):
    return keyed.client_with({"Authorization": "Bearer s3cret-one"})


@pytest.fixture(scope="session")
def lab(keyed):
    return keyed.client_with({"Authorization": "bearer s3cret:two"})


@pytest.fixture(scope="module")
def second_api(stack):
    """On the shared service's database, and in this process, so that its settings can change."""
    backend = Backend(ServiceSettings(database_url=stack.database_url, redis_url=stack.queue_url()))
    yield create_app(backend)
    backend.database.engine.dispose()
