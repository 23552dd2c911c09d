"""An orbital in three dimensions."""

from fractions import Fraction
from math import factorial, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.wigner import clebsch_gordan
from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum
from atsp_analysis.model.subshells import half_integer


def orbital_in_space(orbital: Orbital, m: Momentum, points: ArrayLike) -> Any:
    """R(r) Y_lm at points [..., 3] in bohr from the nucleus, with Condon and Shortley's phases.

    A Dirac orbital takes m_j, and gives the four components of its spinor on a last axis.
    """
    check_type("orbital_in_space", Orbital, orbital)
    two_j, two_m = orbital.subshell.momentum, int(2 * half_integer(m, "m"))
    if abs(two_m) > two_j or (two_j - two_m) % 2:
        raise AtspError(f"orbital {orbital.label} has no m = {Fraction(two_m, 2)}")
    r, cosine, places = polar(points, orbital)
    if orbital.kappa is None:
        return orbital.at(r) / r * _harmonic(orbital.l, two_m // 2, cosine, places)
    spinor = []
    for radial, l in (orbital.at(r), orbital.l), (1j * orbital.at(r, 0, "Q"), two_j - orbital.l):
        for spin in 1, -1:
            clebsch = clebsch_gordan(2 * l, 1, two_j, two_m - spin, spin, two_m)
            spinor.append(clebsch * radial / r * _harmonic(l, (two_m - spin) // 2, cosine, places))
    return np.stack(spinor, axis=-1)


def polar(points: ArrayLike, orbital: Orbital) -> tuple[Floats, Floats, Floats]:
    """r, which stays above zero, cos(theta), and the points."""
    points = as_floats("a function of points", points)
    if points.shape[-1:] != (3,) or np.isnan(points).any():
        raise AtspError("points must be an array [..., 3] without NaN")
    x, y, z = np.moveaxis(np.clip(points, -1e100, 1e100), -1, 0)
    r = np.maximum(np.sqrt(x * x + y * y + z * z), 1e-12 * orbital.r[0])
    return r, z / r, points


def _harmonic(l: int, m: int, cosine: Floats, points: Floats) -> Any:
    from scipy.special import lpmv

    if abs(m) > l:
        return np.zeros(cosine.shape, complex)
    size = sqrt((2 * l + 1) / (4 * pi) * factorial(l - m) / factorial(l + m))
    return size * lpmv(m, l, cosine) * np.exp(1j * m * np.arctan2(points[..., 1], points[..., 0]))
