"""Independent pieces of array work on several cores. NumPy releases the interpreter's lock."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST = 4  # beyond this, threads mostly wait for the interpreter's lock


def _cores() -> int:
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return min(_MOST, len(usable) or os.cpu_count() or 1)


class _Job(threading.Thread, Generic[T, R]):
    """Like a future, but `concurrent.futures` takes a tenth of a small run to import."""

    def __init__(self, function: Callable[[T], R], item: T, turn: threading.Semaphore) -> None:
        super().__init__(daemon=True)
        self.function, self.item, self.turn = function, item, turn
        self.error: BaseException | None = None
        self.start()

    def run(self) -> None:
        with self.turn:
            try:
                self.value = self.function(self.item)
            except BaseException as error:
                self.error = error

    def result(self) -> R:
        self.join()
        if self.error:
            raise self.error
        return self.value


def parallel(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """`map`, a few items at a time. Results keep their order, so the cores never change a sum."""
    items, cores = list(items), _cores()
    if min(len(items), cores) < 2:
        yield from map(function, items)
        return
    jobs, turn = deque[_Job[T, R]](), threading.Semaphore(cores)
    for item in items:
        jobs.append(_Job(function, item, turn))
        if len(jobs) > cores:
            yield jobs.popleft().result()
    while jobs:
        yield jobs.popleft().result()
