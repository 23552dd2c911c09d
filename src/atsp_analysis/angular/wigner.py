"""Wigner symbols of doubled angular momenta. The 6j and 9j symbols take whole arrays."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import factorial, isqrt, sqrt
from operator import floordiv, mul, truediv
from typing import Any

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints, repeat, sums
from atsp_analysis.model.codes import Code, triangle

_EXACT = np.array(list(accumulate(range(1, 300), mul, initial=1)), object)  # factorials
_ROUNDED = np.append(_EXACT[:171].astype(float), np.full(129, np.nan))
_ROOTS = np.array([isqrt(n << 128) / 2**64 for n in _EXACT])


def _delta(two_a: Any, two_b: Any, two_c: Any) -> Any:
    """The triangle coefficient of three momenta that can couple."""
    total = (two_a + two_b + two_c) >> 1
    return _ROOTS[total - two_a] / _ROOTS[total + 1] * _ROOTS[total - two_b] * _ROOTS[total - two_c]


@cache
def three_j(a: int, b: int, c: int, ma: int, mb: int, mc: int) -> float:
    """(a b c; ma mb mc), all doubled."""
    pairs = (a, ma), (b, mb), (c, mc)
    if ma + mb + mc or not triangle(a, b, c) or any(abs(m) > j or (j + m) % 2 for j, m in pairs):
        return 0.0
    rising = 0, (c - b + ma) // 2, (c - a - mb) // 2
    falling = (a + b - c) // 2, (a - ma) // 2, (b + mb) // 2
    total = Fraction(0)
    for z in range(-min(rising), min(falling) + 1):
        below = 1
        for up, down in zip(rising, falling, strict=True):
            below *= factorial(z + up) * factorial(down - z)
        total += Fraction((-1) ** z, below)
    scale = float(_delta(a, b, c))
    for j, m in pairs:
        scale *= sqrt(factorial((j + m) // 2) * factorial((j - m) // 2))
    return sign(a - b - mc) * scale * float(total)


def clebsch_gordan(a: int, b: int, c: int, ma: int, mb: int, mc: int) -> float:
    """<a ma, b mb|c mc>, all doubled."""
    return sign(a - b + mc) * sqrt(c + 1) * three_j(a, b, c, ma, mb, -mc)


def six_j(*momenta: Ints | int) -> Floats:
    """{a b c; d e f}, all doubled."""
    shape = np.broadcast(*momenta).shape
    table = np.empty((6, *shape), np.int64)
    for row, momentum in enumerate(momenta):
        table[row] = momentum
    table = table.reshape(6, -1)
    triads = table[[[0, 0, 3, 3], [1, 4, 1, 4], [2, 5, 5, 2]]]  # [member, triad, symbol]
    allowed = np.flatnonzero(triangle(*triads).all(axis=0))
    triads, table = triads[..., allowed], table[:, allowed]
    scale, columns = _delta(*triads).prod(axis=0), table[:3] + table[3:]
    lower, upper = triads.sum(axis=0) >> 1, (columns.sum(axis=0) - columns) >> 1

    total, size = _racah_sum(lower, upper, _ROUNDED, truediv)
    if len(risky := np.flatnonzero(~(scale * size < 2))):  # where the terms cancel, be exact
        total[risky] = _racah_sum(lower[:, risky], upper[:, risky], _EXACT, floordiv)[0]
    result = np.zeros(shape)
    result.reshape(-1)[allowed] = scale * total
    return result


def _racah_sum(
    lower: Ints, upper: Ints, factorials: np.ndarray, divide: Callable[[Any, Any], Any]
) -> tuple[Any, Any]:
    """The sum over z of (-1)^z (z+1)! / prod (z - lower)! (upper - z)!, and that of the moduli."""
    if not lower.size:
        return np.zeros(0), np.zeros(0)
    first = lower.max(axis=0)
    symbol, rank = repeat(upper.min(axis=0) - first + 1)
    z = first[symbol] + rank
    below = factorials[z - lower[:, symbol]].prod(axis=0)
    below *= factorials[upper[:, symbol] - z].prod(axis=0)
    terms, starts = divide(factorials[z + 1], below), np.flatnonzero(rank == 0)
    return np.add.reduceat(terms * sign(2 * z), starts), np.add.reduceat(terms, starts)


def nine_j(*momenta: Ints | int) -> Floats:
    """{a b c; d e f; g h i}, all doubled."""
    arrays = np.broadcast_arrays(*momenta)
    table = np.reshape(arrays, (9, -1))
    a, b, _, d, _, f, _, h, i = table
    lowest = np.max([abs(a - i), abs(d - h), abs(b - f)], axis=0)
    symbol, rank = repeat(np.maximum((np.min([a + i, d + h, b + f], axis=0) - lowest) // 2 + 1, 0))
    x, (a, b, c, d, e, f, g, h, i) = lowest[symbol] + 2 * rank, table[:, symbol]
    product = six_j(a, b, c, f, i, x) * six_j(d, e, f, b, x, h) * six_j(g, h, i, x, a, d)
    return sums(symbol, sign(2 * x) * (x + 1) * product, len(lowest)).reshape(arrays[0].shape)


def sign(doubled: Code) -> Code:
    """(-1)^x from 2x, for whole x."""
    return 1 - (doubled & 2)
