"""How far the current work has come. The numerical code writes it; a terminal may show it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    description: str
    total: int
    done: int = 0


running: list[Task] = []


def track(items: Sequence[T], description: str) -> Iterator[T]:
    """Yield the items, and count them as a running task."""
    task = Task(description, len(items))
    running.append(task)
    try:
        for item in items:
            yield item
            task.done += 1
    finally:
        running.remove(task)
