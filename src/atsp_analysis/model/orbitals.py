"""Orbitals, on their grid and between its points."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.cache import Cache
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.base.spline import Curve
from atsp_analysis.model.grids import LogGrid, RadialGrid, free_grid, log_grid
from atsp_analysis.model.nucleus import Nucleus
from atsp_analysis.model.resampling import resample
from atsp_analysis.model.subshells import AnySubshell, DiracSubshell, Subshell

LIGHT = 137.035999139  # GRASP's speed of light, with which its orbitals were made


@dataclass(frozen=True, eq=False)
class Orbital:
    """A radial function P(r) = r R(r), with the integral of P^2 equal to 1.

    `values` is P on the orbital's grid, by default `radial_grid(z)`, and `az` the limit of
    P / r^(l+1) at the nucleus. `origin` names its file in messages; `notes` is whatever else a
    reader keeps for its writer.

    A Dirac orbital, best built with `from_values`, has the small component Q in `small`. Its
    spinor is (P Omega_kappa, i Q Omega_-kappa) / r, and its norm the integral of P^2 + Q^2.
    """

    label: str
    z: float
    values: Floats = field(repr=False)
    az: float
    origin: str = ""
    notes: Mapping[str, Any] = field(default_factory=dict, repr=False)
    _: KW_ONLY
    small: Floats | None = field(default=None, repr=False)
    own_grid: RadialGrid | None = field(default=None, repr=False)
    nucleus: Nucleus = field(default=Nucleus(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", self.subshell.label)
        if not 0.01 <= self.z <= 200 or (self.kappa and self.nucleus.is_point and self.z >= LIGHT):
            raise self.error(f"has the nuclear charge Z = {self.z:g}")
        for name in ("values",) if self.small is None else ("values", "small"):
            values = np.array(getattr(self, name), dtype=float)
            values.flags.writeable = False
            object.__setattr__(self, name, values)
            if values.shape != self.r.shape:
                raise self.error(f"needs {len(self.r)} values on the grid, not {values.size}")
            if not (np.abs(values) < 1e10).all() or not abs(self.az) < 1e100:
                raise self.error("holds NaN or absurdly large values")

    @classmethod
    def from_values(
        cls,
        label: str,
        z: float,
        r: ArrayLike,
        values: ArrayLike,
        *,
        az: float | None = None,
        small: ArrayLike | None = None,
        nucleus: Nucleus | None = None,
        origin: str = "",
    ) -> "Orbital":
        """An orbital from P(r) on any rising grid that starts near the nucleus.

        It is interpolated onto `radial_grid(z)`, and `az` is fitted unless it is given. With the
        `small` component it is a Dirac orbital, which stays on its grid.
        """
        r, p = np.asarray(r, dtype=float), np.asarray(values, dtype=float)
        nucleus = nucleus or Nucleus()
        if r.ndim != 1 or r.shape != p.shape or len(r) < 20 or not (np.diff(r) > 0).all():
            raise AtspError(f"orbital {label} needs P at 20 or more rising values of r")
        if small is not None:
            if np.shape(small) != r.shape:
                raise AtspError(f"orbital {label} needs Q at the same values of r as P")
            q, grid = np.asarray(small, dtype=float)[r > 0], free_grid(r[r > 0])
            made = cls(label, z, p[r > 0], 0, origin, small=q, own_grid=grid, nucleus=nucleus)
            near, power = 1e-6 * grid.inner, made.power
            if not nucleus.is_point:  # then P is flat enough where its values are still sound
                near, power = 0.999 * grid.inner, made.l + 1
            return replace(made, az=float(made.at(near)) / near**power if az is None else az)
        if not np.isfinite(p).all():
            raise AtspError(f"orbital {label} holds NaN or infinite values")
        power = Subshell.parse(label).l + 1
        on_grid, fitted, error = resample(r[r > 0], p[r > 0], power, log_grid(z).r, z)
        if az is None and power == 1 and error > 1e-4 * abs(fitted):
            cause = f"the values near the nucleus give AZ = {fitted:.6g} to only {error:.0e}"
            warn(f"orbital {label}: {cause}; give az, or more points there")
        return cls(label, z, on_grid, fitted if az is None else az, origin, nucleus=nucleus)

    @classmethod
    def combination(
        cls, label: str, factors: ArrayLike, orbitals: Sequence["Orbital"]
    ) -> "Orbital":
        """The sum of factors times orbitals, which share their symmetry and their grid."""
        first, c = orbitals[0], np.asarray(factors, dtype=float)
        if any(p.subshell[1:] != first.subshell[1:] or not p.shares_grid(first) for p in orbitals):
            raise AtspError("only orbitals of one symmetry on one grid can be combined")
        small = None if first.small is None else c @ np.array([p.small for p in orbitals])
        values, az = c @ [p.values for p in orbitals], float(c @ [p.az for p in orbitals])
        return replace(first, label=label, values=values, az=az, origin="", notes={}, small=small)

    def error(self, cause: str) -> AtspError:
        return AtspError(f"{self.origin + ': ' if self.origin else ''}orbital {self.label} {cause}")

    @cached_property
    def subshell(self) -> AnySubshell:
        return (Subshell if self.small is None else DiracSubshell).parse(self.label)

    @property
    def n(self) -> int:
        return self.subshell.n

    @property
    def l(self) -> int:
        return self.subshell.l

    @property
    def kappa(self) -> int | None:
        """Dirac's quantum number: l for j = l - 1/2, and -l-1 for j = l + 1/2. Else None."""
        return getattr(self.subshell, "kappa", None)

    @property
    def components(self) -> str:
        """Which radial functions there are: "P", or "PQ"."""
        return "P" if self.small is None else "PQ"

    @property
    def power(self) -> float:
        """The power of r with which it starts; one Dirac component may have one more."""
        if self.kappa is None:
            return self.l + 1
        return sqrt(self.kappa**2 - self.nucleus.is_point * (self.z / LIGHT) ** 2)

    @cached_property
    def grid(self) -> RadialGrid:
        return self.own_grid or log_grid(self.z)

    @property
    def r(self) -> Floats:
        """The grid of `values`."""
        return self.grid.r

    def shares_grid(self, other: "Orbital") -> bool:
        return self.grid is other.grid or np.array_equal(self.r, other.r)

    @cached_property
    def extent(self) -> float:
        """The radius beyond which P is zero."""
        last = np.flatnonzero(self.values).max(initial=0)
        return float(self.r[min(last + 1, len(self.r) - 1)])

    @cached_property
    def cache(self) -> Cache:
        """Splines and samples of this orbital."""
        return Cache()

    def component(self, name: str) -> Floats:
        """P or Q on the grid."""
        if name not in tuple(self.components):
            raise self.error(f"has no component {name!r}, only {' and '.join(self.components)}")
        return self.values if self.small is None or name == "P" else self.small

    def at(self, r: ArrayLike, derivative: int = 0, component: str = "P") -> Floats:
        """P, dP/dr or d2P/dr2 at any radii from 0 to infinity; or the same of "Q"."""
        if derivative not in (0, 1, 2):
            raise AtspError(f"the derivative must be 0, 1 or 2, not {derivative}")
        r, values = np.asarray(r, dtype=float), self.component(component)
        if not (r >= 0).all():
            raise AtspError("a radius is negative or NaN")

        def series() -> Curve:
            return self.grid.series(values, self.power, self.az)

        def spline() -> Curve:
            return self.grid.spline(values, self.power)

        inner, result = r < self.grid.inner, np.zeros(r.shape)
        for where, curve in (inner, series), (~inner & (r <= self.extent), spline):
            if where.any():
                function = self.cache.get((curve.__name__, component), (), curve)
                result[where] = function(r[where], derivative)
        return result

    def samples(
        self, grid: RadialGrid, derivative: int = 0, component: str = "P", even: bool = False
    ) -> Floats:
        """`at` the points of a grid's rule, or at its `even` ones."""

        def sample() -> Floats:
            r, values = grid.even if even else grid.rule.r, self.component(component)
            if isinstance(grid, LogGrid) and not derivative and np.array_equal(grid.r, self.r):
                return np.append(self.at(r[: -len(values)], 0, component), values)  # no spline
            return self.at(r, derivative, component)

        return self.cache.get((derivative, component, even), [grid], sample)
