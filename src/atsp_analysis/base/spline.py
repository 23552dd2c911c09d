"""The spline of degree 7 through given values, with no knots beside the ends.

It equals SciPy's `make_interp_spline(x, y, k=7)`, whose import alone outlasts most commands.
"""

from collections.abc import Callable
from functools import partial
from math import factorial, perm

import numpy as np

from atsp_analysis.base.arrays import Floats

Curve = Callable[[Floats, int], Floats]  # a function or one of its derivatives, at points

_DEGREE = 7
_MOST_POINTS = 800  # for a dense inverse; beyond, SciPy is worth its import


class Splines:
    """What the splines through one set of rising points share."""

    def __init__(self, x: Floats) -> None:
        self._x, skipped = x, (_DEGREE + 1) // 2
        if len(x) > _MOST_POINTS:
            return
        self._starts = np.append(x[0], x[skipped:-skipped])  # of the pieces
        self._knots = np.pad(np.append(self._starts, x[-1]), _DEGREE, "edge")
        self._at_starts = self._b_splines(self._starts)
        columns = _piece(self._starts, x) + np.arange(_DEGREE + 1)[:, None]
        collocation = np.zeros((len(x), len(x)))
        collocation[np.arange(len(x)), columns] = self._b_splines(x)[-1]
        self._inverse = np.linalg.inv(collocation)

    def through(self, values: Floats) -> Curve:
        if len(self._x) > _MOST_POINTS:
            from scipy.interpolate import make_interp_spline

            return make_interp_spline(self._x, values, k=_DEGREE)
        weights, taylor = self._inverse @ values, []
        for order, splines in enumerate(reversed(self._at_starts)):
            if order:  # the weights of the next derivative, among the splines of one degree less
                spans = self._knots[_DEGREE + 1 : -order] - self._knots[order : -_DEGREE - 1]
                weights = len(splines) * np.diff(weights) / spans
            windows = np.lib.stride_tricks.sliding_window_view(weights, len(splines))
            taylor.append((windows.T * splines).sum(axis=0) / factorial(order))
        return partial(_evaluate, self._starts, np.array(taylor))

    def _b_splines(self, x: Floats) -> list[Floats]:
        """[degree][spline, x]: those that reach each x, by Cox and de Boor's recursion."""
        last, found = _piece(self._starts, x) + _DEGREE, [np.ones((1, len(x)))]
        for degree in range(1, _DEGREE + 1):
            ends = last + np.arange(1, degree + 1)[:, None]
            left, right = self._knots[ends - degree], self._knots[ends]
            share, values = found[-1] / (right - left), np.zeros((degree + 1, len(x)))
            values[:-1] += share * (right - x)
            values[1:] += share * (x - left)
            found.append(values)
        return found


def _piece(starts: Floats, x: Floats) -> np.ndarray:
    return np.searchsorted(starts[1:], x, "right")


def _evaluate(starts: Floats, taylor: Floats, x: Floats, derivative: int) -> Floats:
    piece, total = _piece(starts, x), np.zeros(x.shape)
    step = x - starts.take(piece)
    for power in range(_DEGREE, derivative - 1, -1):
        total *= step
        total += (perm(power, derivative) * taylor[power]).take(piece)
    return total
