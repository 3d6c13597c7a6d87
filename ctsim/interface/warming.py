"""Small runs that load the kernels, or compile them if they are not in the cache.

Processes that start at different steps share the compiling: each waits for a kernel that another
has begun, and then loads it.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path

from ctsim.interface import public
from ctsim.population.request import PopulationScenario
from ctsim.progress import carry_on
from ctsim.scenarios.doubt.members import drawn_values
from ctsim.scenarios.model import Fit
from ctsim.schema import parse
from ctsim.studies.simulating import Batch, plain

_TOWN = {"population": {"size": 500}, "replicates": 1, "days": 30}


def _epidemic() -> None:
    """With no fit before it, whose kernels another process can compile meanwhile."""
    scenario = plain(parse(PopulationScenario, _TOWN))
    fit = Fit(transmission=0.1, people=500, description={})
    Batch(scenario=scenario, arm="scenario", fit=fit, start=0, stop=1).run(lambda _: {}, carry_on)


def _fit() -> None:
    public.evaluate(_TOWN, cores=1)


def _recordings() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ring.csv"
        rows = (
            f"{300 * tick},p{tick // 4 % 30},p{(tick // 4 + 1 + tick // 120 % 4) % 30}"
            for tick in range(2400)
        )
        path.write_text("\n".join(["time,a,b", *rows]))
        dataset = public.read_dataset(path)
    played = {"model": "proximity", "dataset": dataset, "replicates": 1, "days": 10}
    played["disease"] = {"reproduction_number": 0.5}
    for kind in ("observed", "duration_preserving", "edge_swapped", "randomized"):
        public.evaluate(played | {"network": {"kind": kind}}, cores=1)
    public.analyse({"kind": "contacts", "dataset": dataset, "min_days": 1})


def load_sampler() -> None:
    """It has no kernel, but the first job with uncertain inputs would wait for its imports."""
    drawn_values(parse(PopulationScenario, {"uncertain": "typical"}).doubts, seed=0, count=1)


# What nearly every job needs.
USUAL_STEPS: list[Callable[[], None]] = [_epidemic, _fit]
ALL_STEPS = [*USUAL_STEPS, _recordings]
