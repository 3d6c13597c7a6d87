import numpy as np
import pytest

from ctsim.arrays import Packed, pack
from ctsim.scenarios.tallies import Joined


def test_a_small_tally_is_unpacked_once_and_cannot_be_changed():
    tallies = Joined(Packed(pack({"small": np.arange(3), "large": np.zeros(2_000_000)})))
    assert tallies["small"] is tallies["small"]
    assert tallies["large"] is not tallies["large"]
    with pytest.raises(ValueError, match="read-only"):
        tallies["small"][0] = 1
