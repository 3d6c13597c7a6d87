"""Runs plans in this process, on threads: the kernels release the GIL."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from ctsim.arrays import Arrays
from ctsim.cores import lending, lent
from ctsim.errors import RequestError
from ctsim.progress import Progress, carry_on
from ctsim.scenarios.model import DatasetLoader
from ctsim.studies.ensembles import ensembles_of, fitting_of
from ctsim.studies.evaluation import evaluate_scenario
from ctsim.studies.runner import Point, PointError
from ctsim.studies.simulators import Scenario
from ctsim.studies.work import Series, Tallies, Work, cover

Output = TypeVar("Output")

_BATCH_SECONDS = 0.2


class LocalRunner:
    """Remembers fits and batches, so that an arm that several scenarios share is run once."""

    def __init__(
        self,
        load: DatasetLoader,
        cores: int,
        progress: Progress = carry_on,
        batch_seconds: float = _BATCH_SECONDS,
    ) -> None:
        self._load, self._cores, self._batch_seconds = load, cores, batch_seconds
        self._on_points = self._on_replicates = progress
        self._points_done = 0
        self._outputs: dict[str, bytes] = {}
        self._batches: dict[str, dict[range, bytes]] = {}
        self._stopped = threading.Event()

    def load(self, name: str) -> Arrays:
        return self._load(name)

    def outputs(self, works: Sequence[Work]) -> list[bytes]:
        keys = [work.key for work in works]
        new = {key: work for key, work in zip(keys, works, strict=True) if key not in self._outputs}
        with self._in_threads([partial(self._run, work) for work in new.values()]) as outputs:
            self._outputs.update(zip(new, outputs, strict=True))
        return [self._outputs[key] for key in keys]

    def tallies(self, series: Sequence[Series]) -> list[Arrays]:
        covers = []
        missing: dict[tuple[str, range], Series] = {}
        for each in series:
            store = self._batches.setdefault(each.key, {})
            covers.append(cover(each.members, store, each.batch_size(self._batch_seconds)))
            missing |= {(each.key, batch): each for batch, _ in covers[-1] if batch not in store}
        total = sum(each.members for each in series)
        done = max(total - sum(len(batch) for _, batch in missing), 0)
        self._on_replicates(done, total)
        work = [partial(self._run, each.batch(batch)) for (_, batch), each in missing.items()]
        with self._in_threads(work) as outputs:
            for (key, batch), output in zip(missing, outputs, strict=True):
                self._batches[key][batch] = output
                done = min(done + len(batch), total)
                self._on_replicates(done, total)
        return [
            Tallies(shares, [self._batches[each.key][batch] for batch, _ in shares])
            for each, shares in zip(series, covers, strict=True)
        ]

    def points(self, scenarios: Sequence[Scenario], expected: int) -> list[Point]:
        self._on_replicates = lambda *_: self._on_points(self._points_done, expected)
        self._fit_all(scenarios)
        points = []
        for scenario in scenarios:
            points.append(evaluate_scenario(scenario, self).point())
            self._points_done += 1
            self._on_points(self._points_done, expected)
        return points

    def _fit_all(self, scenarios: Sequence[Scenario]) -> None:
        """Side by side, and first, so that an R that cannot be reached is known at once."""

        def fit_one(place: int) -> None:
            try:
                ensembles_of([scenarios[place]], self)
            except RequestError as error:
                raise PointError(place, error) from None

        first_places: dict[str, int] = {}
        for place, scenario in enumerate(scenarios):
            if not scenario.is_partial:
                first_places.setdefault(fitting_of(scenario).key, place)
        with self._in_threads([partial(fit_one, place) for place in first_places.values()]) as fits:
            list(fits)

    @contextmanager
    def _in_threads(self, work: Sequence[Callable[[], Output]]) -> Iterator[Iterator[Output]]:
        """The outputs in order. Leaving early, by Ctrl-C or an error, stops the other threads."""
        cores = lent(self._cores)

        def with_its_share(piece: Callable[[], Output]) -> Output:
            with lending(cores // len(work)):
                return piece()

        with ThreadPoolExecutor(cores) as pool:
            try:
                yield pool.map(with_its_share, work)
            except BaseException:
                self._stopped.set()
                pool.shutdown(cancel_futures=True)
                raise

    def _run(self, work: Work) -> bytes:
        return work.run(self._load, self._checkpoint)

    def _checkpoint(self) -> None:
        if self._stopped.is_set():
            raise CancelledError
