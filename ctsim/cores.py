"""How many cores a piece of work may use. It is one, unless whoever runs the work lends it more."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import TypeVar

Item = TypeVar("Item")
Output = TypeVar("Output")

# Each needs memory of its own, and they take turns at the part of the work that is Python.
_MOST_THREADS = 4

_lent: ContextVar[int] = ContextVar("cores")


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def lending(cores: int) -> Iterator[None]:
    token = _lent.set(max(cores, 1))
    try:
        yield
    finally:
        _lent.reset(token)


def lent(otherwise: int = 1) -> int:
    return _lent.get(otherwise)


def thread_count() -> int:
    return min(lent(), _MOST_THREADS)


def even_parts(whole: range, count: int) -> list[range]:
    cuts = (len(whole) * place // count for place in range(count + 1))
    return [whole[start:stop] for start, stop in pairwise(cuts)]


def side_by_side(work: Callable[[Item], Output], items: Sequence[Item]) -> list[Output]:
    """The output for each item, in order. The work on one item has one core."""

    def on_one_core(item: Item) -> Output:
        with lending(1):
            return work(item)

    if (threads := min(thread_count(), len(items))) <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(on_one_core, items))
