"""The pieces that a plan's work is cut into. Equal keys mean equal outputs."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ctsim.arrays import Array, Arrays, Packed, pack
from ctsim.cores import even_parts
from ctsim.progress import Checkpoint
from ctsim.scenarios.model import DatasetLoader
from ctsim.schema import Result, parse
from ctsim.version import MODEL_VERSION

_KINDS_OF_WORK: dict[str, type["Work"]] = {}


class Work(Result):
    """Something that any thread or worker can do from its fields alone."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        _KINDS_OF_WORK[cls.__name__] = cls

    def run(self, load: DatasetLoader, checkpoint: Checkpoint) -> bytes:
        raise NotImplementedError

    @property
    def key(self) -> str:
        return digest(self.as_text())

    def as_text(self) -> str:
        return f'{{"work":"{type(self).__name__}","fields":{self.model_dump_json()}}}'

    @staticmethod
    def from_text(text: str) -> "Work":
        stored = json.loads(text)
        return parse(_KINDS_OF_WORK[stored["work"]], stored["fields"])


class Series(NamedTuple):
    """Work that is done member by member, and so can be cut into batches anywhere."""

    key: str
    members: int
    seconds_a_member: float
    most_a_batch: int
    # Its output is what `stacked` makes of these members' arrays.
    batch: Callable[[range], Work]

    def batch_size(self, seconds: float) -> int:
        return max(min(round(seconds / self.seconds_a_member), self.most_a_batch), 1)


def digest(*parts: str) -> str:
    return hashlib.sha256("\n".join([str(MODEL_VERSION), *parts]).encode()).hexdigest()[:40]


def stacked(members: Iterable[Arrays], checkpoint: Checkpoint) -> bytes:
    """Members' arrays, packed, with the member as the first axis."""
    runs = []
    for arrays in members:
        runs.append({name: np.array(array) for name, array in arrays.items()})
        checkpoint()
    return pack({name: np.stack([run[name] for run in runs]) for name in runs[0]})


class Share(NamedTuple):
    """A batch, and the replicates that are taken from it."""

    batch: range
    taken: range


def cover(replicates: int, known: Iterable[range], size: int) -> list[Share]:
    """The first so many replicates, from known batches where possible and else from new ones."""
    known = list(known)
    shares: list[Share] = []
    start = 0
    while start < replicates:
        if holding := [batch for batch in known if start in batch]:
            batch = max(holding, key=lambda batch: batch.stop)
            shares.append(Share(batch, range(start, min(batch.stop, replicates))))
        else:
            stop = min([replicates, *(batch.start for batch in known if batch.start > start)])
            count = math.ceil((stop - start) / size)
            shares += [Share(batch, batch) for batch in even_parts(range(start, stop), count)]
        start = shares[-1].taken.stop
    return shares


class Tallies(Mapping[str, Array]):
    """An arm's tallies over several batches. Each is unpacked only while it is needed."""

    def __init__(self, shares: Sequence[Share], outputs: Sequence[bytes]) -> None:
        self._parts = [
            (Packed(output), slice(taken.start - batch.start, taken.stop - batch.start))
            for (batch, taken), output in zip(shares, outputs, strict=True)
        ]

    def __getitem__(self, name: str) -> Array:
        return np.concatenate([packed[name][rows] for packed, rows in self._parts])

    def __contains__(self, name: object) -> bool:
        return name in self._parts[0][0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts[0][0])

    def __len__(self) -> int:
        return len(self._parts[0][0])
