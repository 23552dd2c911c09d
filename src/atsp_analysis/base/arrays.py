"""Array types, and the two idioms that stand in for loops over CSFs: group and repeat."""

from collections.abc import Callable, Hashable, Sequence
from itertools import count
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
H = TypeVar("H", bound=Hashable)

_KEY_LIMIT = 2**62


def distinct(*columns: Ints | Bools) -> tuple[Ints, Ints]:
    """Group equal rows of non-negative integer columns.

    Returns one row index for each group, and the group of each row. Groups are numbered in
    lexicographic order. Rows are packed into integers without loss, so none can collide.
    """
    key = columns[0].astype(np.int64)
    if not len(key):
        return key, key
    size = int(key.max()) + 1
    for column in columns[1:]:
        radix = int(column.max()) + 1
        if size * radix >= _KEY_LIMIT:
            members, key = _group(key, size)
            size = len(members)
        key *= radix
        key += column
        size *= radix
    return _group(key, size)


def _group(key: NDArray[np.int64], size: int) -> tuple[Ints, NDArray[np.int64]]:
    """`np.unique` with index and inverse, several times faster for keys below a known size."""
    n = len(key)
    if size <= 4 * n:
        table = np.full(size, -1)
        table[key] = np.arange(n)
        present = np.flatnonzero(table >= 0)
        members = table[present]
        table[present] = np.arange(len(present))
        return members, table[key]
    bits = n.bit_length()
    if size << bits < _KEY_LIMIT:
        # Sorting values is much faster than argsort, so the index rides in the low bits.
        packed = np.sort(key << bits | np.arange(n))
        order, ordered = packed & ((1 << bits) - 1), packed >> bits
    else:
        order = np.argsort(key)
        ordered = key[order]
    starts = np.ones(n, dtype=bool)
    starts[1:] = ordered[1:] != ordered[:-1]
    group = np.empty(n, dtype=np.int64)
    group[order] = np.cumsum(starts) - 1
    return order[starts], group


def distinct_items(items: Sequence[H]) -> tuple[list[H], Ints]:
    """The distinct items in order of appearance, and the place of each item among them."""
    seen: dict[H, int] = {}
    first = np.fromiter(map(seen.setdefault, items, count()), np.int64, len(items))
    return list(seen), (np.cumsum(first == np.arange(len(items))) - 1)[first]


def tabulate(function: Callable[..., float], *columns: Ints) -> Floats:
    """A function of small integers over whole arrays, called once for each distinct row."""
    rows, group = distinct(*columns)
    arguments = (column[rows].tolist() for column in columns)
    return np.fromiter(map(function, *arguments), float, len(rows))[group]


def sums(group: Ints, values: Floats, size: int = 0) -> Floats:
    """The sum of the values in each group."""
    return np.asarray(np.bincount(group, values, size), float)


def offsets(counts: Ints) -> Ints:
    """Where each of several runs starts when they are laid end to end."""
    return np.cumsum(counts) - counts


def ranges(starts: Ints, counts: Ints) -> Ints:
    """`arange(start, start + count)` for each pair, joined."""
    joined = np.repeat(starts - offsets(counts), counts)
    joined += np.arange(len(joined))
    return joined


def repeat(counts: Ints) -> tuple[Ints, Ints]:
    """Expand row i into `counts[i]` rows. Returns each new row's i and its rank within i."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - offsets(counts)[owner]
