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
from atsp_analysis.angular.wigner import clebsch_gordan, sign, three_j
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.base.progress import track
from atsp_analysis.model.grids import STEP
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.subshells import half_integer
from atsp_analysis.operators.one_electron import between_spinors, reduced_c
from atsp_analysis.operators.orbital_shapes import polar
from atsp_analysis.operators.tensors import density_tensor


@dataclass(frozen=True, eq=False)
class SpatialDensity:
    """rho(r) = sum over even k of rho_k(r) Y_k0, for one M. Get one from `spatial_density`.

    Lengths are in bohr and densities in electrons/bohr^3. The nucleus is at the origin.
    """

    MAX_EDGE: ClassVar[int] = 512  # a grid may have this many points cubed: 1 GiB of numbers

    m: Fraction
    _orbitals: tuple[Orbital, ...] = field(repr=False)
    # [component, k/2, p, q]: rho_k is the sum of these times R_p R_q of that component
    _matrices: Floats = field(repr=False)
    _signed: bool = field(default=False, repr=False)  # a spin density may be negative

    @property
    def extent(self) -> float:
        """The radius beyond which the density is zero."""
        return max(orbital.extent for orbital in self._orbitals)

    def multipoles(self, r: ArrayLike) -> dict[int, Floats]:
        """rho_k at these radii, for each even k."""
        r = np.maximum(r, 1e-12 * self._orbitals[0].r[0])  # where R = P/r has reached its limit
        total = np.zeros((self._matrices.shape[1], *r.shape))
        for name, matrices in zip(self._orbitals[0].components, self._matrices, strict=True):
            radial = np.array([orbital.at(r, 0, name) / r for orbital in self._orbitals])
            total += [(radial * np.tensordot(matrix, radial, 1)).sum(axis=0) for matrix in matrices]
        return {2 * half: rho for half, rho in enumerate(total)}

    def charge_by_radius(self) -> tuple[Floats, Floats]:
        """Fine radii, and the charge in the thin shell that each stands for."""
        return charge_in_shells(lambda r: self.multipoles(r)[0] / sqrt(4 * pi), self.extent)

    def at(self, points: ArrayLike) -> Floats:
        """The density at points given as an array [..., 3]."""
        r, cosine, _ = polar(points, self._orbitals[0])
        inside = r < self.extent
        series = np.zeros((2 * self._matrices.shape[1] - 1, np.count_nonzero(inside)))
        series[::2] = self._legendre_coefficients(np.log(r[inside])).T
        density = np.zeros(r.shape)
        density[inside] = np.polynomial.legendre.legval(cosine[inside], series, tensor=False)
        return density if self._signed else np.maximum(density, 0)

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


def charge_in_shells(rho: Callable[[Floats], Floats], extent: float) -> tuple[Floats, Floats]:
    """Radii at even steps in ln r, and 4 pi r^2 rho(r) dr at each."""
    r = np.geomspace(1e-7, extent, 3000)
    return r, 4 * pi * rho(r) * r**3 * np.log(r[1] / r[0])


def check_grid(shape: tuple[int, ...]) -> None:
    """Refuse a grid that is empty or too large to hold."""
    if np.shape(shape) != (3,) or min(shape) < 1:
        raise AtspError(f"a grid needs three positive numbers of points, not {shape}")
    if prod(shape) > SpatialDensity.MAX_EDGE**3:
        size = " x ".join(map(str, shape))
        raise AtspError(
            f"a grid of {size} is too large for memory; the limit is {SpatialDensity.MAX_EDGE}^3"
        )


def spatial_density(
    state: State, m: Momentum | None = None, *, spin: bool = False
) -> SpatialDensity:
    """The density of the component M_L = m of a term, or M_J = m of a level: the highest if None.

    rho_k(r) = sqrt((2k+1) / 4 pi) <M| sum of C^k_0 delta(r - r_i) / r^2 |M>

    With `spin` it is that of spin up minus spin down, and a term has M_S = S.
    """
    check_type("spatial_density", State, state)
    state.check()
    total, m = projection(state, m)
    two_j, orbitals = int(2 * total), tuple(state.orbitals.values())
    ranks = range(0, two_j + 1 + (spin and state.j is not None), 2)
    matrices = [
        sqrt((2 * k + 1) / (4 * pi)) * _multipole(state, two_j, int(2 * m), k, int(spin))
        for k in ranks
    ]
    return SpatialDensity(m, orbitals, np.stack(matrices, axis=1), spin)


def projection(state: State, m: Momentum | None) -> tuple[Fraction, Fraction]:
    """L of a term or J of a level, and its projection m: the highest if None."""
    name, total = ("L", Fraction(state.term[0])) if state.j is None else ("J", state.j)
    m = total if m is None else half_integer(m, "M")
    if abs(m) > total or (total - m).denominator != 1:
        raise AtspError(f"state {state.index} has {name} = {total}, so M cannot be {m}")
    return total, m


def _multipole(state: State, two_j: int, two_m: int, k: int, s: int) -> Floats:
    """[component, p, q]: the angular part of <M| C^k_0 |M>, or of C^k_0 2 s_z for s = 1."""
    orbitals = list(state.orbitals.values())
    if not k and not s:
        return np.array([density_matrix(state)] * len(orbitals[0].components))

    def projected(two_j: int, two_m: int, rank: int) -> float:
        return sign(two_j - two_m) * three_j(two_j, 2 * rank, two_j, -two_m, 0, two_m)

    def elements(rank: int) -> Floats:
        if not state.relativistic:
            return np.array(
                [[[reduced_c(k, p, q, spin=bool(s)) for q in orbitals] for p in orbitals]]
            )
        return np.array(
            [
                [[between_spinors(k, s, rank, p, q, c) for q in orbitals] for p in orbitals]
                for c in ("PP", "QQ")
            ]
        )

    if state.j is None:  # the tensor of a term is reduced in spin space too
        two_s = int(2 * state.term[1])
        factor = 2**s * projected(two_j, two_m, k) * projected(two_s, two_s, s)
        return np.asarray(factor * density_tensor(state, state, k, s).values * elements(k))
    total = np.zeros(())
    for rank in range(abs(k - s), k + s + 1, 2):  # C^k_0 s_0 is a sum of coupled tensors
        clebsch = clebsch_gordan(2 * k, 2 * s, 2 * rank, 0, 0, 0)
        factor = 2**s * clebsch * projected(two_j, two_m, rank)
        total = total + factor * density_tensor(state, state, k, s, rank).values * elements(rank)
    return total
