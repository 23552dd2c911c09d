"""`np.unique` with index and inverse, several times faster for keys below a known size.

Much of the angular core's time is spent here. Each function uses up its `key`, and returns a row of
each group and the group of each row. Groups are numbered by rising key.
"""

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.int64]

KEY_LIMIT = 2**62
GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio: a product with it is a hash
_CACHED = 2**20  # entries of a table that stays in the processor's cache
_SAMPLE, _FEW = 2048, 1900  # so few keys in a sample mean some 10,000 in all
_HASH_BITS = 16
_numbers = np.arange(0)


def counting(n: int) -> Keys:
    """`np.arange(n)`, to be read only."""
    global _numbers
    if n > len(numbers := _numbers):
        numbers = np.arange(n * 2 if n <= _CACHED else n)
        numbers.flags.writeable = False
        _numbers = numbers if n <= _CACHED else _numbers
    return numbers[:n]


def group_keys(key: Keys, size: int) -> tuple[Keys, Keys]:
    n = len(key)
    if size <= 4 * n or size <= min(24 * n, _CACHED):
        return _by_table(key, size)
    if n > 4 * _SAMPLE:
        sample = key[:: n // _SAMPLE | 1]
        if np.count_nonzero(np.diff(np.sort(sample))) * _SAMPLE < _FEW * len(sample):
            return _by_hashing(key, size)
    return _by_sorting(key, size)


def _by_table(key: Keys, size: int) -> tuple[Keys, Keys]:
    table = np.empty(size, np.int64)
    table[key] = counting(len(key))
    present = np.zeros(size, bool)
    present[key] = True
    values = np.flatnonzero(present)
    members = table[values]
    table[values] = counting(len(values))
    return members, table.take(key)


def _by_hashing(key: Keys, size: int) -> tuple[Keys, Keys]:
    """Each row finds one with its hash. Only those, and the rows that collide, are sorted."""
    rows, table = counting(len(key)), np.empty(2**_HASH_BITS, np.int64)
    slot = key.view(np.uint64) * GOLDEN
    slot >>= np.uint64(64 - _HASH_BITS)
    table[slot.view(np.int64)] = rows
    like = table.take(slot.view(np.int64))
    collided = np.flatnonzero(key.take(like) != key)
    like[collided] = collided
    own = np.flatnonzero(like == rows)
    members, key[own] = _by_sorting(key[own], size)
    return own[members], key.take(like)


def _by_sorting(key: Keys, size: int) -> tuple[Keys, Keys]:
    n = len(key)
    bits = n.bit_length()
    if size << bits < KEY_LIMIT:
        # Sorting values is much faster than argsort, so the index rides in the low bits.
        key <<= bits
        key |= counting(n)
        key.sort()
        order = key & ((1 << bits) - 1)
        key >>= bits
    else:
        order = np.argsort(key)
        key = key[order]
    rank = np.empty(n, np.int64)
    rank[0], starts = 0, key[1:] != key[:-1]
    rank[1:] = starts
    key[order] = rank.cumsum(out=rank)
    return np.append(order[0], order[1:].compress(starts)), key
