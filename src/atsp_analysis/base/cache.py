"""Work that is kept by the object it belongs to, and goes when that object does."""

import threading
import weakref
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

T = TypeVar("T")

BUDGET = 2**30  # bytes that one owner keeps, unless its newest result alone is larger


class Cache:
    """Results by key; the one used longest ago goes first. A copy or a pickle starts empty."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[type["Cache"], tuple[()]]:
        return Cache, ()

    def get(self, name: Hashable, objects: Iterable[object], compute: Callable[[], T]) -> T:
        """`compute()`, done once for this name and these objects, and dropped with any of them.

        A second thread that asks waits for the first. A result counts with its `nbytes`.
        """
        objects, results = list(objects), weakref.ref(self)
        key = name, *map(id, objects)

        def forget(_: object) -> None:
            if cache := results():
                cache._results.pop(key, None)

        with self._lock:
            entry = self._results.pop(key, None)
            if entry is None:
                entry = compute(), [weakref.ref(one, forget) for one in objects]
                self._make_room(getattr(entry[0], "nbytes", 0))
            self._results[key] = entry
        result: T = entry[0]
        return result

    def _make_room(self, used: int) -> None:
        if used:
            for key, (result, _) in reversed(self._results.copy().items()):
                used += (size := getattr(result, "nbytes", 0))
                if size and used > BUDGET:
                    self._results.pop(key, None)
