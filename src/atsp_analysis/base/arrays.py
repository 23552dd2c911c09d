"""Array types, and the idioms that stand in for loops over CSFs: `distinct`, `expand`, `repeat`."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.grouping import KEY_LIMIT, counting, group_keys

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]


def as_floats(function: str, values: ArrayLike) -> Floats:
    """A user's argument as an array."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise AtspError(f"{function} needs an array of numbers, not {values!r:.40}") from None


def as_numbers(values: object) -> NDArray[Any]:
    """What a user's function returned, with exact numbers (a Fraction, SymPy's) made floats.

    What is no number keeps its type, for the caller to refuse.
    """
    array = np.asarray(values)
    if array.dtype != object:
        return array
    try:
        with np.errstate(invalid="ignore"):  # NumPy 2.0 warns of a NaN, which the caller refuses
            numbers = array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        return array
    return numbers if numbers.imag.any() else numbers.real


def distinct(*columns: Ints | Bools) -> tuple[Ints, Ints]:
    """Group equal rows of non-negative integer columns.

    Returns one row index for each group, and the group of each row. Groups are numbered in
    lexicographic order. Rows are packed into integers without loss, so none can collide.

    The rows (7, 1), (2, 0), (7, 1) and (7, 0) are three groups, of which (2, 0) is the first:

    >>> a, b = np.array([7, 2, 7, 7]), np.array([1, 0, 1, 0])
    >>> members, group = distinct(a, b)
    >>> group.tolist()
    [2, 0, 2, 1]
    >>> a[members].tolist(), b[members].tolist()
    ([2, 7, 7], [0, 0, 1])

    So `work(a[members], b[members])[group]` serves all rows, and is done once for each group.
    """
    key = columns[0].astype(np.int64)
    if not len(key):
        return key, key
    size = int(key.max()) + 1
    for column in columns[1:]:
        radix = int(column.max()) + 1
        if size * radix >= KEY_LIMIT:
            members, key = group_keys(key, size)
            size = len(members)
        key *= radix
        key += column
        size *= radix
    return group_keys(key, size)


def first_rows(group: Ints, size: int) -> Ints:
    """The first row of each group, or the number of rows for a group that has none."""
    first = np.full(size, len(group))
    np.minimum.at(first, group, counting(len(group)))
    return first


def in_order(group: Ints) -> Ints:
    """A stable `argsort` of small integers, several times faster."""
    if group.max(initial=0) < 2**8:  # NumPy sorts bytes by counting
        return np.argsort(group.astype(np.uint8), kind="stable")
    bits = len(group).bit_length()
    return np.sort(group.astype(np.int64) << bits | counting(len(group))) & ((1 << bits) - 1)


def split_by(group: Ints, size: int = 0) -> list[Ints]:
    """The rows of each group, in rising order."""
    return np.split(in_order(group), np.bincount(group, minlength=size).cumsum()[:-1])


def tabulate(function: Callable[..., Floats], *columns: Ints) -> Floats:
    """An array function of small integers, evaluated once for each distinct row."""
    rows, group = distinct(*columns)
    return function(*(column[rows] for column in columns))[group]


def widened(table: Ints, width: int, mode: Literal["constant", "edge"] = "constant") -> Ints:
    """A table padded on the right, with zeros or with its last column."""
    return np.pad(table, ((0, 0), (0, width - table.shape[1])), mode)


def sums(group: Ints, values: Floats, size: int = 0) -> Floats:
    """The sum of the values in each group."""
    return np.asarray(np.bincount(group, values, size), float)


def offsets(counts: Ints) -> Ints:
    """Where each of several runs starts when they are laid end to end."""
    return np.cumsum(counts) - counts


def expand(group: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Give each row all the choices of its group, where groups have `counts` choices end to end.

    Returns each new row's old row and its choice. Here group 0 has the choices 0 and 1, group 1 has
    the choices 2, 3 and 4, and the two rows belong to the groups 1 and 0:

    >>> row, choice = expand(group=np.array([1, 0]), counts=np.array([2, 3]))
    >>> row.tolist()
    [0, 0, 0, 1, 1]
    >>> choice.tolist()
    [2, 3, 4, 0, 1]
    """
    sizes = counts[group]
    row = np.repeat(counting(len(group)), sizes)
    choice = counts.cumsum()[group]
    choice -= sizes.cumsum()
    choice = choice[row]
    choice += counting(len(row))
    return row, choice


def repeat(counts: Ints) -> tuple[Ints, Ints]:
    """Expand row i into `counts[i]` rows. Returns each new row's i and its rank within i.

    It is the double loop `for i in range(len(counts)): for rank in range(counts[i])`:

    >>> i, rank = repeat(np.array([2, 0, 3]))
    >>> i.tolist()
    [0, 0, 2, 2, 2]
    >>> rank.tolist()
    [0, 1, 0, 1, 2]
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - offsets(counts)[owner]
