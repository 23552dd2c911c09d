"""Adaptive quadrature of a function that takes arrays. SciPy's calls it for one point at a time."""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats

# Lobatto's five points include the ends of an interval, so that no jump can hide beside one.
_NODES = (1 + np.array([-1, -sqrt(3 / 7), 0, sqrt(3 / 7), 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
_TOLERANCE = 1e-11  # for each interval, against the whole integral
_MOST_INTERVALS, _MOST_HALVINGS = 200_000, 40


class Integral(NamedTuple):
    value: float
    size: float  # the integral of the absolute value
    error: float  # estimated, of the intervals that did not settle


def integrate(function: Callable[[Floats], Floats], edges: Floats) -> Integral:
    """The integral over the intervals between the edges, each halved until its value settles."""

    def rule(start: Floats, width: Floats) -> Floats:
        x = start[:, None] + width[:, None] * _NODES
        return np.asarray(function(x.ravel()).reshape(x.shape) @ _WEIGHTS * width)

    start, width = edges[:-1], np.diff(edges)
    whole, total, size = rule(start, width), 0.0, 0.0
    for _ in range(_MOST_HALVINGS):
        start, width = np.append(start, start + width / 2), np.tile(width / 2, 2)
        halves = rule(start, width)
        change = np.abs(halves.reshape(2, -1).sum(axis=0) - whole)
        scale = size + np.abs(halves).sum()
        again = np.tile(change > _TOLERANCE * scale, 2)
        total, size = total + halves[~again].sum(), size + np.abs(halves[~again]).sum()
        start, width, whole = start[again], width[again], halves[again]
        if not 0 < len(start) < _MOST_INTERVALS:
            break
    return Integral(float(total + whole.sum()), scale, change.sum() if len(start) else 0.0)
