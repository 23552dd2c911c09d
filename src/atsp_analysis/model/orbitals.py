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
from atsp_analysis.model.dirac import LIGHT, kinetic_balance
from atsp_analysis.model.grids import (
    FreeGrid,
    LogGrid,
    RadialGrid,
    free_grid,
    log_grid,
    times_power,
)
from atsp_analysis.model.nucleus import Nucleus
from atsp_analysis.model.resampling import is_rounded, resample, without_rounding
from atsp_analysis.model.subshells import AnySubshell, DiracSubshell, Subshell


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
        """An orbital from P(r) on any rising grid that starts near the nucleus, with r in bohr.

        It is interpolated onto `radial_grid(z)`, and `az` is fitted unless it is given. With the
        `small` component it is a Dirac orbital, which stays on its grid. Q must have GRASP's sign,
        that of dP/dr + kappa P/r.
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
            return _completed(made, grid, az)
        if not np.isfinite(p).all():
            raise AtspError(f"orbital {label} holds NaN or infinite values")
        power = Subshell.parse(label).l + 1
        on_grid, fitted, error = resample(r[r > 0], p[r > 0], power, log_grid(z).r, z)
        if az is None and power == 1:
            _check_limit(label, fitted, error, "give az, or more points there")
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
        """With `label`, `n`, `l`, `capacity`, and a `symmetry` that is equal for those that mix."""
        return (Subshell if self.small is None else DiracSubshell).parse(self.label)

    @property
    def n(self) -> int:
        """The principal quantum number."""
        return self.subshell.n

    @property
    def l(self) -> int:
        """The orbital quantum number, that of P for a Dirac orbital."""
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
        """With the radii `r`, their `weights`, and `first_sound`, the first accurate point."""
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

    @property
    def original(self) -> "Orbital":
        """The orbital of which this one is a copy `on_grid_of` another, or else itself."""
        found: Orbital = vars(self).get("_original", self)  # no field, so that `replace` drops it
        return found

    def on_grid_of(self, other: "Orbital") -> "Orbital":
        """The same function with `values` at the other's `r`. `at` and integrals do not change."""

        def copy() -> Orbital:
            p, *q = (self.at(other.r, 0, name) for name in self.components)
            made = replace(self, values=p, small=q[0] if q else None, own_grid=other.own_grid)
            vars(made).update(_original=self.original, extent=self.extent)
            return made

        return self if self.shares_grid(other) else self.cache.get("copy", [other.grid], copy)

    def at(
        self, r: ArrayLike, derivative: int = 0, component: str = "P", *, over_r: bool = False
    ) -> Floats:
        """P, dP/dr or d2P/dr2 at any radii from 0 to infinity; or the same of "Q".

        With `over_r` it is P/r and its derivatives, which near the nucleus a difference such as
        dP/dr - P/r would lose in rounding.
        """
        if derivative not in (0, 1, 2):
            raise AtspError(f"the derivative must be 0, 1 or 2, not {derivative}")
        own = self.original
        r, values = np.asarray(r, dtype=float), own.component(component)
        if not (r >= 0).all():
            raise AtspError("a radius is negative or NaN")

        def series() -> Curve:
            return own.grid.series(values, own.power, own.az)

        def spline() -> Curve:
            return own.grid.spline(values, own.power)

        inner, result = r < own.grid.inner, np.zeros(r.shape)
        outer = ~inner & (r <= own.extent)
        for where, curve, power in (inner, series, own.power), (outer, spline, 0):
            if where.any():
                function = own.cache.get((curve.__name__, component), (), curve)
                result[where] = times_power(function, power - over_r, r[where], derivative)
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


def _completed(made: Orbital, grid: FreeGrid, az: float | None) -> Orbital:
    """A Dirac orbital from a table: checked, freed of rounding near the nucleus, with its AZ."""
    likeness, size = kinetic_balance(
        grid.r, made.values, made.component("Q"), made.kappa or 0, made.z
    )
    if likeness < -0.9 and size > -10:  # a Q that dwarfs this is no slip of the sign
        raise made.error("has a Q of the other sign: it must be near (dP/dr + kappa P/r) / 2c")
    error = 0.0
    # GRASP's own values pass neither test, and so give what GRASP's programs give.
    if grid.is_crowded or is_rounded(made.values) or is_rounded(grid.r):
        (p, error), (q, _) = (
            without_rounding(grid, made.component(name), made.power, made.z, made.nucleus.radius)
            for name in "PQ"
        )
        made = replace(made, values=p, small=q)
    near, power = 1e-6 * grid.inner, made.power
    if not made.nucleus.is_point:  # then P is flat enough where its values are still sound
        near, power = 0.999 * grid.inner, made.l + 1
    limit = float(grid.series(made.values, made.power, 0)(np.array(near), 0))
    limit *= near ** (made.power - power)
    if made.l == 0 and (az is None or not made.nucleus.is_point):
        _check_limit(made.label, limit, error, "give more digits or more points there")
    return replace(made, az=limit if az is None else az)


def _check_limit(label: str, az: float, error: float, advice: str) -> None:
    if error > 1e-4 * abs(az):
        cause = f"the values near the nucleus give AZ = {az:.6g} to only {error:.0e}"
        warn(f"orbital {label}: {cause}; {advice}")
