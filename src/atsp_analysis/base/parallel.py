"""Independent pieces of array work on several cores. NumPy releases the interpreter's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST = 4  # beyond this, threads mostly wait for the interpreter's lock


def _cores() -> int:
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return min(_MOST, len(usable) or os.cpu_count() or 1)


def parallel(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map`, a few items at a time. Results keep their order, so the cores never change a sum."""
    items, cores = list(items), _cores()
    if min(len(items), cores) < 2:
        yield from map(function, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor  # small runs never come here

    pool, jobs = ThreadPoolExecutor(cores), deque[Future[R]]()
    try:
        for item in items:
            jobs.append(pool.submit(function, item))
            if len(jobs) > cores:  # `pool.map` would let all results pile up in memory
                yield jobs.popleft().result()
        while jobs:
            yield jobs.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
