"""How far the current work has come. The numerical code writes it; a terminal may show it."""

from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    description: str
    total: int
    done: int = 0


running: list[Task] = []


def track(items: Iterable[T], description: str, total: int = 0) -> Iterator[T]:
    """Yield the items, and count them as a running task. `total` is for those without a length."""
    task = Task(description, len(items) if isinstance(items, Sized) else total)
    running.append(task)
    try:
        for item in items:
            yield item
            task.done += 1
    finally:
        running.remove(task)
