"""The radial grid, and orbitals on it and between its points."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.terms import Subshell

POINTS = 220
STEP = 1 / 16  # in ln r


def radial_grid(z: float) -> Floats:
    """The 220 points r_j = exp(-4 + j/16) / Z, in bohr."""
    return np.exp(-4 + STEP * np.arange(POINTS)) / z


@dataclass(frozen=True, eq=False)
class Orbital:
    """A radial function P(r) = r R(r), with the integral of P^2 equal to 1.

    `values` is P on `radial_grid(z)`, and `az` the limit of P / r^(l+1) at the nucleus. `origin`
    names its file in messages; `notes` is whatever else a reader keeps for its writer.
    """

    label: str
    z: float
    values: Floats = field(repr=False)
    az: float
    origin: str = ""
    notes: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=float)
        values.flags.writeable = False
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "label", Subshell.parse(self.label).label)
        if values.shape != (POINTS,):
            raise self.error(f"needs {POINTS} values on the grid, not {values.size}")
        if not 0.01 <= self.z <= 200:
            raise self.error(f"has the nuclear charge Z = {self.z:g}")
        if not (np.abs(values) < 1e10).all() or not abs(self.az) < 1e100:
            raise self.error("holds NaN or absurdly large values")

    @classmethod
    def from_values(cls, label: str, z: float, r: ArrayLike, values: ArrayLike) -> "Orbital":
        """Interpolate P(r) from any rising grid that starts near the nucleus."""
        from scipy.interpolate import make_interp_spline

        r, p = np.asarray(r, dtype=float), np.asarray(values, dtype=float)
        if r.ndim != 1 or r.shape != p.shape or len(r) < 20 or not (np.diff(r) > 0).all():
            raise AtspError(f"orbital {label} needs P at 20 or more rising values of r")
        if not np.isfinite(p).all():
            raise AtspError(f"orbital {label} holds NaN or infinite values")
        power, grid = Subshell.parse(label).l + 1, radial_grid(z)
        r, p = r[r > 0], p[r > 0]
        smooth = make_interp_spline(r, p / r**power, k=5)
        on_grid = np.where(grid <= r[-1], smooth(np.minimum(grid, r[-1])) * grid**power, 0)
        return cls(label, z, on_grid, float(smooth(0.0)))

    def error(self, cause: str) -> AtspError:
        return AtspError(f"{self.origin + ': ' if self.origin else ''}orbital {self.label} {cause}")

    @cached_property
    def n(self) -> int:
        return Subshell.parse(self.label).n

    @cached_property
    def l(self) -> int:
        return Subshell.parse(self.label).l

    @cached_property
    def r(self) -> Floats:
        """The grid of `values`."""
        grid = radial_grid(self.z)
        grid.flags.writeable = False
        return grid

    @cached_property
    def extent(self) -> float:
        """The radius beyond which P is zero."""
        last = np.flatnonzero(self.values).max(initial=0)
        return float(self.r[min(last + 1, POINTS - 1)])

    def at(self, r: ArrayLike, derivative: int = 0) -> Floats:
        """P, dP/dr or d2P/dr2 at any radii from 0 to infinity."""
        if derivative not in (0, 1, 2):
            raise AtspError(f"the derivative must be 0, 1 or 2, not {derivative}")
        r = np.asarray(r, dtype=float)
        if not (r >= 0).all():
            raise AtspError("a radius is negative or NaN")
        inner = r < self.r[0]
        outer = ~inner & (r <= self.extent)
        result = np.zeros(r.shape)
        result[inner] = self._series.deriv(derivative)(r[inner])
        if outer.any():
            x = np.log(r[outer])
            slope = self._spline(x, 1) if derivative == 2 else 0  # from d/dr = (1/r) d/dx
            result[outer] = (self._spline(x, derivative) - slope) / r[outer] ** derivative
        return result

    @cached_property
    def _series(self) -> Polynomial:
        """P inside the first point: r^(l+1) times the cubic through AZ and three grid points."""
        power, knots = self.l + 1, [0, 8, 16]
        r = np.append(0, self.r[knots])
        y = np.append(self.az, self.values[knots] / r[1:] ** power)
        cubic = np.linalg.solve(np.vander(self.z * r, increasing=True), y) * self.z ** np.arange(4)
        return Polynomial(np.append(np.zeros(power), cubic))

    @cached_property
    def _spline(self) -> Callable[[Floats, int], Floats]:
        """P against x = ln r, where it is smooth."""
        from scipy.interpolate import make_interp_spline

        return make_interp_spline(np.log(self.r), self.values, k=7)
