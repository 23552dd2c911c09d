"""The spline of degree 7 through values at even steps, with no knots beside the ends.

It equals SciPy's `make_interp_spline(x, y, k=7)`, whose import alone outlasts most commands.
"""

from dataclasses import dataclass
from functools import cache
from math import comb, factorial, perm

import numpy as np

from atsp_analysis.base.arrays import Floats

_DEGREE = 7


@dataclass(frozen=True)
class EvenSpline:
    start: float
    step: float
    pieces: Floats  # [power, interval]: polynomials in the part of the interval that is passed

    @classmethod
    def through(cls, start: float, step: float, values: Floats) -> "EvenSpline":
        weights = _solution(len(values)) @ values
        windows = np.lib.stride_tricks.sliding_window_view(weights, _DEGREE + 1)
        return cls(start, step, _b_spline() @ windows.T)

    def __call__(self, x: Floats, derivative: int, /) -> Floats:
        place = (x - self.start) / self.step
        interval = np.clip(place.astype(np.intp), 0, self.pieces.shape[1] - 1)
        place -= interval
        total = np.zeros(x.shape)
        for power in range(_DEGREE, derivative - 1, -1):
            total *= place
            total += (perm(power, derivative) * self.pieces[power]).take(interval)
        return total / self.step**derivative


def _difference(order: int) -> list[int]:
    return [(-1) ** k * comb(order, k) for k in range(order + 1)]


@cache
def _b_spline() -> Floats:
    """[power, j]: on one interval, the eight B-splines that reach it, from truncated powers."""
    n, signs = _DEGREE, _difference(_DEGREE + 1)
    sums = [
        [
            comb(n, power) * sum(signs[k] * (n - j - k) ** (n - power) for k in range(n - j + 1))
            for j in range(n + 1)
        ]
        for power in range(n + 1)
    ]
    return np.asarray(np.array(sums) / factorial(n))


@cache
def _solution(points: int) -> Floats:
    """From values to the weights of the B-splines. Three points at each end are no knots."""
    size, spare = points + _DEGREE - 1, _DEGREE // 2
    system = np.zeros((size, size))
    for row in range(points):
        system[row, row : row + _DEGREE] = _b_spline()[0, :_DEGREE]
    for row, knot in enumerate([*range(spare), *range(points - 2 - spare, points - 2)], points):
        system[row, knot : knot + _DEGREE + 2] = _difference(_DEGREE + 1)
    return np.asarray(np.linalg.inv(system)[:, :points], float)
