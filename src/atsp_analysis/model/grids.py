"""Radial grids: their points, their quadrature, and the interpolation of a function on them."""

from abc import ABC, abstractmethod
from functools import cache, cached_property, lru_cache, partial
from math import comb, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.spline import Curve, Splines

POINTS = 220
STEP = 1 / 16  # in ln r


def radial_grid(z: float) -> Floats:
    """ATSP2K's 220 points r_j = exp(-4 + j/16) / Z, in bohr."""
    if not isinstance(z, int | float | np.number):
        raise AtspError(f"radial_grid needs a nuclear charge, not {type(z).__name__}")
    return np.exp(-4 + STEP * np.arange(POINTS)) / z


def gauss_points(edges: ArrayLike, order: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss's rule in each interval between the edges."""
    edges = as_floats("gauss_points", edges)
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


class Rule(NamedTuple):
    """A quadrature in ln r. Its first two points have no weight and lie a factor e apart, deep
    inside the others: they show the integrand's power law at the nucleus."""

    r: Floats
    weights: Floats


class RadialGrid(ABC):
    """Rising radii above zero. Orbitals on one grid share its `rule`."""

    r: Floats
    first_sound = 0  # the index of the first point at which a solver's values are accurate
    inner: float  # the radius inside which functions are power series
    tolerances: tuple[float, float]  # departures from orthonormality: doubtful, and refused

    @property
    @abstractmethod
    def rule(self) -> Rule: ...

    @property
    @abstractmethod
    def even(self) -> Floats:
        """Radii at even steps in ln r, which reach so far inward that a plain sum is exact."""

    @abstractmethod
    def series(self, values: Floats, power: float, leading: float) -> Curve:
        """The polynomial that is a function over r^power inside `inner`, and `leading` at 0."""

    @abstractmethod
    def spline(self, values: Floats, power: float) -> Curve:
        """The function from `inner` outward."""

    @cached_property
    def weights(self) -> Floats:
        """dr/di for a plain sum over the points i, which converges fast on a smooth grid."""
        slope = np.gradient(np.append(0, self.r))[1:]
        slope[3:-3] = np.convolve(self.r, np.array([1, -9, 45, 0, -45, 9, -1]) / 60, "valid")
        return slope


class LogGrid(RadialGrid):
    """ATSP2K's grid. It starts at Z r = 0.018, so the series inside it carries weight."""

    tolerances = 1e-6, 1e-4

    def __init__(self, z: float) -> None:
        self.z, self.r = z, radial_grid(z)
        self.r.flags.writeable = False
        self.inner = self.r[0]

    @cached_property
    def rule(self) -> Rule:
        """Gauss points on the series, then Simpson's rule, as in ATSP2K's normalisation."""
        x, weights = gauss_points(np.array([-20.0, 0]), 40)
        simpson = STEP / 3 * np.append(1, np.resize([4, 2], POINTS - 1))
        inside = self.inner * np.exp(np.append([-20, -19], x))
        return Rule(np.append(inside, self.r), np.concatenate([[0, 0], weights, simpson]))

    @cached_property
    def even(self) -> Floats:
        return np.append(self.inner * np.exp(STEP * np.arange(-96, 0)), self.r)

    def series(self, values: Floats, power: float, leading: float) -> Curve:
        """The cubic through AZ and three grid points."""
        knots = [0, 8, 16]
        smooth = np.append(leading, values[knots] / self.r[knots] ** power)
        return _polynomial(np.append(0, self.r[knots]), smooth)

    def spline(self, values: Floats, power: float) -> Curve:
        """Of degree 7 in x = ln r."""
        return partial(_in_logarithm, _even_splines().through(values), self.inner)


class FreeGrid(RadialGrid):
    """Any grid that starts well inside the first lobe, as GRASP's do.

    A solver's first points are inaccurate, so functions are continued inward from the tenth.
    """

    tolerances = 3e-5, 3e-4  # GRASP's own quadrature leaves 1e-5 at n = 12
    first_sound = 8  # GRASP's point 10: it counts from r = 0
    _KNOTS = first_sound + np.arange(0, 17, 4)

    def __init__(self, r: Floats) -> None:
        self.r, self.inner = r, r[self.first_sound]

    @property
    def is_crowded(self) -> bool:
        """Whether the knots of `series` lie so close together, for their distance from the nucleus,
        that it magnifies errors a thousandfold. Never on GRASP's grids, which step up from 0."""
        return bool(self.r[self._KNOTS[-1]] < 2.5 * self.inner)

    @cached_property
    def rule(self) -> Rule:
        """Six Gauss points in ln r for each interval, and for 40 unit steps inside the first."""
        edges = np.append(np.log(self.r[0]) - np.arange(40, 0, -1), np.log(self.r))
        x, weights = gauss_points(edges, 6)
        return Rule(np.exp(np.append(edges[:2], x)), np.append([0, 0], weights))

    @cached_property
    def even(self) -> Floats:
        start, end = min(float(np.log(self.r[0])), -19), float(np.log(self.r[-1]))
        return np.asarray(np.exp(np.arange(start, end, STEP / 2)))

    def series(self, values: Floats, power: float, leading: float) -> Curve:
        """The quartic through five grid points."""
        r = self.r[self._KNOTS]
        return _polynomial(r, values[self._KNOTS] / r**power)

    def spline(self, values: Floats, power: float) -> Curve:
        """r^power times a spline of degree 7 in r."""
        outer = slice(self.first_sound, None)
        smooth = self._splines.through(values[outer] / self.r[outer] ** power)
        return partial(times_power, smooth, power)

    @cached_property
    def _splines(self) -> Splines:
        return Splines(self.r[self.first_sound :])


@cache
def _even_splines() -> Splines:
    return Splines(STEP * np.arange(POINTS, dtype=np.float64))


log_grid = lru_cache(maxsize=128)(LogGrid)


def free_grid(r: ArrayLike) -> FreeGrid:
    """The grid of these radii: the same object for the same radii, as long as they are recent."""
    radii = np.asarray(r, dtype=float)
    if radii.ndim != 1 or len(radii) < 40 or not (np.diff(radii, prepend=0) > 0).all():
        raise AtspError("a grid needs 40 or more rising radii above zero")
    if not 1e-20 < radii[0] < radii[-1] < 1e20:
        raise AtspError(f"a grid from {radii[0]:g} to {radii[-1]:g} bohr is absurd")
    return _free_grid(radii.tobytes())


@lru_cache(maxsize=16)
def _free_grid(radii: bytes) -> FreeGrid:
    return FreeGrid(np.frombuffer(radii))


def _in_logarithm(of_x: Curve, start: float, r: Floats, derivative: int) -> Floats:
    """A function of x = ln(r / start)."""
    x = np.log(r / start)
    slope = of_x(x, 1) if derivative == 2 else 0  # from d/dr = (1/r) d/dx
    return (of_x(x, derivative) - slope) / r**derivative


def times_power(smooth: Curve, power: float, r: Floats, derivative: int) -> Floats:
    """r^power times a function, by Leibniz's rule."""
    total = np.zeros(r.shape)
    for k in range(derivative + 1):
        if factor := comb(derivative, k) * prod(power - i for i in range(k)):
            total += factor * r ** (power - k) * smooth(r, derivative - k)
    return total


def _polynomial(points: Floats, smooth: Floats) -> Curve:
    """The polynomial through the given points."""
    scale = points[-1]
    coefficients = np.linalg.solve(np.vander(points / scale), smooth)

    def polynomial(r: Floats, derivative: int) -> Floats:
        slopes = np.polyder(coefficients, derivative) / scale**derivative
        return np.asarray(np.polyval(slopes, r / scale), float)

    return polynomial
