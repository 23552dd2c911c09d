"""The electron density in three dimensions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import pi, prod, sqrt
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.tensors import density_tensor
from atsp_analysis.angular.wigner import sign, three_j
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track
from atsp_analysis.model.orbitals import STEP, Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.terms import half_integer
from atsp_analysis.operators.one_electron import reduced_c


@dataclass(frozen=True, eq=False)
class SpatialDensity:
    """rho(r) = sum over even k of rho_k(r) Y_k0, for one M. Get one from `spatial_density`.

    Lengths are in bohr and densities in electrons/bohr^3. The nucleus is at the origin.
    """

    MAX_EDGE: ClassVar[int] = 512  # a grid may have this many points cubed: 1 GiB of numbers

    m: Fraction
    _orbitals: tuple[Orbital, ...] = field(repr=False)
    _matrices: Floats = field(repr=False)  # [k/2, p, q]: rho_k is the sum of these times R_p R_q

    @property
    def extent(self) -> float:
        """The radius beyond which the density is zero."""
        return max(orbital.extent for orbital in self._orbitals)

    def multipoles(self, r: ArrayLike) -> dict[int, Floats]:
        """rho_k at these radii, for each even k."""
        r = np.maximum(r, 1e-12 * self._orbitals[0].r[0])  # where R = P/r has reached its limit
        radial = np.array([orbital.at(r) / r for orbital in self._orbitals])
        return {
            2 * half: (radial * np.tensordot(matrix, radial, 1)).sum(axis=0)
            for half, matrix in enumerate(self._matrices)
        }

    def at(self, points: ArrayLike) -> Floats:
        """The density at points given as an array [..., 3]."""
        points = np.asarray(points, dtype=float)
        if points.shape[-1:] != (3,) or np.isnan(points).any():
            raise AtspError("points must be an array [..., 3] without NaN")
        x, y, z = np.moveaxis(np.clip(points, -1e100, 1e100), -1, 0)
        r = np.maximum(np.sqrt(x * x + y * y + z * z), 1e-12 * self._orbitals[0].r[0])
        inside = r < self.extent
        series = np.zeros((2 * len(self._matrices) - 1, np.count_nonzero(inside)))
        series[::2] = self._legendre_coefficients(np.log(r[inside])).T
        density = np.zeros(r.shape)
        density[inside] = np.polynomial.legendre.legval((z / r)[inside], series, tensor=False)
        return np.maximum(density, 0)

    def on_grid(self, origin: ArrayLike, cell: ArrayLike, shape: tuple[int, ...]) -> Floats:
        """The density at origin + (i/n1, j/n2, k/n3) @ cell, without the far faces."""
        check_grid(shape)
        a, b, c = (
            np.outer(np.arange(n) / n, v) for n, v in zip(shape, np.asarray(cell), strict=True)
        )
        plane = np.asarray(origin) + b[:, None] + c
        density = np.empty(shape)
        for i in track(range(shape[0]), "Filling the grid"):
            density[i] = self.at(plane + a[i])
        return density

    @cached_property
    def _legendre_coefficients(self) -> Callable[[Floats], Floats]:
        """sqrt((2k+1) / 4 pi) rho_k against ln r: far cheaper per point than all the orbitals."""
        from scipy.interpolate import make_interp_spline

        inner, outer = np.log([1e-13 * self._orbitals[0].r[0], self.extent])
        x = np.linspace(inner, outer, int(8 * (outer - inner) / STEP))
        rows = [sqrt((2 * k + 1) / (4 * pi)) * rho for k, rho in self.multipoles(np.exp(x)).items()]
        return make_interp_spline(x, np.transpose(rows), k=5)


def check_grid(shape: tuple[int, ...]) -> None:
    """Refuse a grid that is empty or too large to hold."""
    if len(shape) != 3 or min(shape) < 1:
        raise AtspError(f"a grid needs three positive numbers of points, not {shape}")
    if prod(shape) > SpatialDensity.MAX_EDGE**3:
        size = " x ".join(map(str, shape))
        raise AtspError(
            f"a grid of {size} is too large for memory; the limit is {SpatialDensity.MAX_EDGE}^3"
        )


def spatial_density(state: State, m: Momentum | None = None) -> SpatialDensity:
    """The density of the component M_L = m of a term, or M_J = m of a level: the highest if None.

    rho_k(r) = sqrt((2k+1) / 4 pi) <M| sum of C^k_0 delta(r - r_i) / r^2 |M>
    """
    state.check()
    name, total = ("L", Fraction(state.term[0])) if state.j is None else ("J", state.j)
    m = total if m is None else half_integer(m, "M")
    if abs(m) > total or (total - m).denominator != 1:
        raise AtspError(f"state {state.index} has {name} = {total}, so M cannot be {m}")
    two_j, two_m, orbitals = int(2 * total), int(2 * m), tuple(state.orbitals.values())
    matrices = [density_matrix(state) / sqrt(4 * pi)]
    for k in range(2, two_j + 1, 2):
        factor = sign(two_j - two_m) * three_j(two_j, 2 * k, two_j, -two_m, 0, two_m)
        if state.j is None:  # the tensor of a term is reduced in spin space too
            factor /= sqrt(2 * state.term[1] + 1)
        tensor = density_tensor(state, state, k, 0, None if state.j is None else k)
        elements = [[reduced_c(k, p, q) for q in orbitals] for p in orbitals]
        matrices.append(sqrt((2 * k + 1) / (4 * pi)) * factor * tensor.values * elements)
    return SpatialDensity(m, orbitals, np.array(matrices))
