"""Text of millions of lines that repeat, as arrays: each distinct line is made a string once."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import overload

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from atsp_analysis.base.arrays import Bools, Ints, distinct, first_rows, split_by
from atsp_analysis.base.grouping import GOLDEN
from atsp_analysis.base.parallel import parallel

_PIECE = 2**22  # bytes that are searched at once
_ROWS = 2**12  # lines that are hashed at once, so that they stay in the cache
_KEEP = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)  # the first bytes of 8


@dataclass(frozen=True, eq=False)
class Lines(Sequence[str]):
    """A sequence of strings, of which item i is `texts[number[i]]`. Arrays and masks index it."""

    texts: list[str]
    number: Ints

    @classmethod
    def split(cls, text: str) -> "Lines":
        """The lines of a text, like `text.split("\\n")`."""
        # Lines are read in whole words, so the last few, with no bytes to spare, are split apart.
        encoded = text.encode(errors="replace")
        cut = encoded.rfind(b"\n", 0, max(len(encoded) - 8, 0)) + 1
        data, texts = np.frombuffer(encoded, np.uint8), encoded[cut:].decode().split("\n")
        searched, last = data[:cut], np.arange(len(texts))

        def line_ends(start: int) -> Ints:
            return start + np.flatnonzero(searched[start : start + _PIECE] == ord("\n"))

        end = np.concatenate(list(parallel(line_ends, range(0, cut + 1, _PIECE))))
        start = np.append(0, end + 1)[:-1]
        length = end - start
        # Lines of one length in 8-byte words make a table.
        tables = [rows for rows in split_by(length >> 3) if len(rows)]
        number = np.append(start, last)
        found = parallel(lambda rows: _distinct_lines(data, start[rows], length[rows]), tables)
        for rows, (new, place) in zip(tables, found, strict=True):
            number[rows] = place + len(texts)
            texts += new
        return cls(texts, number)

    @classmethod
    def of(cls, items: Sequence[str]) -> "Lines":
        """Any strings, with `texts` cut down to those that occur, in order of appearance."""
        if not isinstance(items, Lines):
            seen: dict[str, int] = {}
            first = np.fromiter(map(seen.setdefault, items, count()), np.int64, len(items))
            return cls(list(seen), (np.cumsum(first == np.arange(len(items))) - 1)[first])
        first = first_rows(items.number, len(items.texts))
        used = items.number[np.sort(first[first < len(items)])]
        if np.array_equal(used, np.arange(len(items.texts))):
            return items
        first[used] = np.arange(len(used))
        return cls(list(map(items.texts.__getitem__, used.tolist())), first[items.number])

    def __len__(self) -> int:
        return len(self.number)

    def __iter__(self) -> Iterator[str]:
        return map(self.texts.__getitem__, self.number.tolist())

    @overload
    def __getitem__(self, which: int) -> str: ...
    @overload
    def __getitem__(self, which: slice | Ints | Bools) -> "Lines": ...
    def __getitem__(self, which: int | slice | Ints | Bools) -> "str | Lines":
        number = self.number[which]
        return Lines(self.texts, number) if np.ndim(number) else self.texts[int(number)]

    def where(self, test: Callable[[str], object]) -> Bools:
        """Whether each line passes a test."""
        return np.fromiter(map(test, self.texts), bool, len(self.texts))[self.number]

    def joined(self, other: "Lines", between: str) -> "Lines":
        """Each line followed by the other's."""
        rows, number = distinct(self.number, other.number)
        return Lines(list(map(between.join, zip(self[rows], other[rows], strict=True))), number)


def _distinct_lines(data: np.ndarray, start: Ints, length: Ints) -> tuple[list[str], Ints]:
    """The distinct ones among lines that fill as many words, with their line ends."""
    width = int(length[0]) // 8 + 1
    windows = sliding_window_view(data, 8 * width)
    weights = np.cumprod(np.full(width, GOLDEN))
    table, hashed = np.empty((len(start), width), np.uint64), np.empty(len(start), np.uint64)
    pieces = [slice(k, k + _ROWS) for k in range(0, len(start), _ROWS)]
    for rows in pieces:
        words = windows[start[rows]].view("<u8")
        words[:, -1] &= _KEEP[(length[rows] & 7) + 1]
        np.bitwise_xor(words, words >> np.uint64(29), out=table[rows])
        np.matmul(table[rows], weights, out=hashed[rows])
    # A hash groups them in one sort. The groups are then verified, so a collision only costs time.
    hashed >>= np.uint64(len(start).bit_length() + 3)
    members, group = distinct(hashed.view(np.int64))
    kinds = table.take(members, 0)
    if not all(np.array_equal(kinds.take(group[rows], 0), table[rows]) for rows in pieces):
        members, group = distinct(*table.view("<u4").T.astype(np.int64))
    text = windows[start[members]][np.arange(8 * width) <= length[members, None]].tobytes().decode()
    return text.split("\n")[:-1], group
