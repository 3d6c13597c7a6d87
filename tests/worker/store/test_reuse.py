import shutil
from pathlib import Path

import pytest

import ctsim
from ctsim_worker.store import reuse
from tests.samples import ENDLESS, TOWN
from tests.stack import until

STORED = "SELECT coalesce(sum(length(output)), 0) FROM tasks"
NEEDS = "SELECT 1 FROM needs WHERE job_id = :id"


def test_the_oldest_batches_go_first_and_no_answer_changes(stack):
    client = stack.client
    old, new = (stack.run("scenarios", TOWN | {"seed": seed}) for seed in (71, 72))
    answer = stack.result(old, "replicates")
    while stack.query(NEEDS, id=old["id"]):
        reuse.trim(stack.database, stack.query(STORED)[0][0] - 1)
    assert stack.query(NEEDS, id=new["id"])

    path = client.post("/v1/scenarios", json=ENDLESS | {"seed": 73}).json()["links"]["self"]
    done = until(lambda: client.get(path).json()["progress"]["done"], 200)
    reuse.trim(stack.database, 0)
    cancelled = client.post(f"{path}/cancel").json()
    assert cancelled["progress"]["done"] >= done, "a running job keeps its batches"
    reuse.trim(stack.database, 0)
    assert stack.query(STORED) == [(0,)]
    assert client.get(path).json() == cancelled
    again = stack.run("scenarios", old["request"])
    assert stack.result(old, "replicates") == stack.result(again, "replicates") == answer


@pytest.mark.thorough
def test_batches_outlast_a_restart_but_not_a_change_of_the_library(new_stack, tmp_path):
    stack = new_stack()
    library = shutil.copytree(Path(ctsim.__file__).parent, tmp_path / "ctsim")

    def stored_after_a_start():
        stack.start().run("scenarios", TOWN)
        stack.kill_everything()
        return stack.query("SELECT count(*) FROM tasks")[0][0]

    first = stored_after_a_start()
    stack.variables["PYTHONPATH"] = str(tmp_path)
    assert stored_after_a_start() == first
    with (library / "arrays.py").open("a") as source:
        source.write("_FORMAT = b'ctsim arrays 3'\n_READABLE = (_FORMAT,)\n")
    assert stored_after_a_start() == 2 * first
