"""Wigner symbols of doubled angular momenta. Racah's sums are done in exact integers."""

from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import factorial, sqrt
from operator import mul

_FACTORIALS = list(accumulate(range(1, 400), mul, initial=1))


@cache
def _delta(two_a: int, two_b: int, two_c: int) -> float:
    """The triangle coefficient, or 0 if the three cannot couple."""
    total, odd = divmod(two_a + two_b + two_c, 2)
    if odd or total < max(two_a, two_b, two_c):
        return 0.0
    top = factorial(total - two_a) * factorial(total - two_b) * factorial(total - two_c)
    return sqrt(top / factorial(total + 1))


@cache
def three_j(a: int, b: int, c: int, ma: int, mb: int, mc: int) -> float:
    """(a b c; ma mb mc), all doubled."""
    pairs = (a, ma), (b, mb), (c, mc)
    if ma + mb + mc or not _delta(a, b, c) or any(abs(m) > j or (j + m) % 2 for j, m in pairs):
        return 0.0
    rising = 0, (c - b + ma) // 2, (c - a - mb) // 2
    falling = (a + b - c) // 2, (a - ma) // 2, (b + mb) // 2
    total = Fraction(0)
    for z in range(-min(rising), min(falling) + 1):
        below = 1
        for up, down in zip(rising, falling, strict=True):
            below *= factorial(z + up) * factorial(down - z)
        total += Fraction((-1) ** z, below)
    scale = _delta(a, b, c)
    for j, m in pairs:
        scale *= sqrt(factorial((j + m) // 2) * factorial((j - m) // 2))
    return sign(a - b - mc) * scale * float(total)


@cache
def six_j(a: int, b: int, c: int, d: int, e: int, f: int) -> float:
    """{a b c; d e f}, all doubled."""
    scale = _delta(a, b, c) * _delta(a, e, f) * _delta(d, b, f) * _delta(d, e, c)
    if not scale:
        return 0.0
    t1, t2, t3, t4 = (a + b + c) // 2, (a + e + f) // 2, (d + b + f) // 2, (d + e + c) // 2
    p1, p2, p3 = (a + b + d + e) // 2, (b + c + e + f) // 2, (a + c + d + f) // 2
    total, fac = 0, _FACTORIALS
    for z in range(max(t1, t2, t3, t4), min(p1, p2, p3) + 1):
        below = fac[z - t1] * fac[z - t2] * fac[z - t3] * fac[z - t4]
        term = fac[z + 1] // (below * fac[p1 - z] * fac[p2 - z] * fac[p3 - z])
        total += -term if z % 2 else term
    return scale * total


@cache
def nine_j(a: int, b: int, c: int, d: int, e: int, f: int, g: int, h: int, i: int) -> float:
    """{a b c; d e f; g h i}, all doubled."""
    total = 0.0
    for x in range(max(abs(a - i), abs(d - h), abs(b - f)), min(a + i, d + h, b + f) + 1, 2):
        product = six_j(a, b, c, f, i, x) * six_j(d, e, f, b, x, h) * six_j(g, h, i, x, a, d)
        total += sign(2 * x) * (x + 1) * product
    return total


def sign(doubled: int) -> int:
    """(-1)^x from 2x, for whole x."""
    return 1 - (doubled & 2)
