import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ctsim.arrays import pack
from ctsim.cores import lent
from ctsim.scenarios.paths import with_values
from ctsim.schema import parse
from ctsim.studies.ensembles import fitting_of, replicates_in
from ctsim.studies.evaluation import evaluate_scenario
from ctsim.studies.local import LocalRunner
from ctsim.studies.simulating import arms_of
from ctsim.studies.simulators import Scenario
from ctsim.studies.work import Tallies, Work, cover
from tests.samples import TOWN

SCENARIO = parse(Scenario, TOWN)
batches = st.builds(
    lambda start, n: range(start, start + n), st.integers(0, 60), st.integers(1, 30)
)


@given(st.integers(1, 60), st.lists(batches, max_size=6), st.integers(1, 20))
def test_a_cover_takes_each_replicate_once_and_runs_none_that_is_known(replicates, known, size):
    shares = cover(replicates, known, size)
    outputs = [pack({"number": np.array(batch)}) for batch, _ in shares]
    assert Tallies(shares, outputs)["number"].tolist() == list(range(replicates))
    for new in (batch for batch, _ in shares if batch not in known):
        assert len(new) <= size
        assert not any(replicate in batch for replicate in new for batch in known)


def test_scenarios_share_what_a_change_does_not_touch():
    other = with_values(SCENARIO, {"app.adoption": 0.9, "replicates": 3, "name": "other"})
    same = [name for name, arm in arms_of(other).items() if arm == arms_of(SCENARIO)[name]]
    assert same == ["without_app", "no_measures"]
    assert fitting_of(with_values(other, {"seed": 9})).key == fitting_of(SCENARIO).key
    assert replicates_in(with_values(SCENARIO, {"app.adoption": 0})) == 2 * SCENARIO.replicates


def test_neither_batches_nor_cores_change_a_number():
    results = []
    for cores, batch_seconds in [(1, 60), (3, 1e-9)]:
        evaluation = evaluate_scenario(
            SCENARIO, LocalRunner(None, cores, batch_seconds=batch_seconds)
        )
        results.append([evaluation.summary(), evaluation.curves(), evaluation.efficacy])
    assert results[0] == results[1]


class CountCores(Work):
    number: int

    def run(self, load, checkpoint):
        return bytes([lent()])


@pytest.mark.parametrize(("cores", "each"), [(1, [1]), (4, [4]), (5, [2, 2]), (2, [1, 1, 1])])
def test_work_that_runs_side_by_side_shares_the_cores(cores, each):
    works = [CountCores(number=number) for number in range(len(each))]
    assert list(b"".join(LocalRunner(None, cores).outputs(works))) == each
