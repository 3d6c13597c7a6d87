import threading

import pytest

from ctsim.cores import lending, lent, side_by_side


def test_work_stays_on_its_thread_unless_cores_are_lent():
    assert side_by_side(lambda _: threading.get_ident(), range(3)) == [threading.get_ident()] * 3


def test_lent_cores_work_at_once_and_are_not_lent_again():
    together = threading.Barrier(3, timeout=60)

    def work(item):
        together.wait()
        return item, lent()

    with lending(3):
        assert side_by_side(work, "abc") == [("a", 1), ("b", 1), ("c", 1)]
    assert lent() == 1


@pytest.mark.parametrize("cores", [1, 3])
def test_the_error_is_that_of_the_first_item_that_fails(cores):
    with lending(cores), pytest.raises(KeyError, match="b"):
        side_by_side({"a": 1}.__getitem__, "abc")
