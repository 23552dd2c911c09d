"""Radial integrals.

From the first grid point outward they use Simpson's rule in ln r, with which ATSP2K normalises its
orbitals. Inside that point they use Gauss points in ln r on the orbitals' power series.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.orbitals import POINTS, STEP, Orbital, radial_grid

_DEPTH = 20  # how far the inner points reach, in ln r


@cache
def _rule() -> tuple[Floats, Floats]:
    """Z r and the weight in ln r: two probes of weight 0, the inner points, then the grid."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    inner = np.exp(-4 + np.append([-_DEPTH, 1 - _DEPTH], (nodes - 1) * _DEPTH / 2))
    simpson = STEP / 3 * np.append(1, np.resize([4, 2], POINTS - 1))
    return np.append(inner, radial_grid(1)), np.concatenate([[0, 0], weights * _DEPTH / 2, simpson])


@lru_cache(maxsize=1024)
def _samples(orbital: Orbital, derivative: int) -> Floats:
    r = _rule()[0] / orbital.z
    on_grid = orbital.at(orbital.r, derivative) if derivative else orbital.values
    return np.append(orbital.at(r[:-POINTS], derivative), on_grid)


def radial_integral(
    bra: Orbital,
    ket: Orbital,
    function: Callable[[Floats], ArrayLike] | None = None,
    *,
    power: float = 0,
    derivatives: tuple[int, int] = (0, 0),
) -> float:
    """The integral of P_bra(r) function(r) r^power P_ket(r) dr, in atomic units.

    `derivatives` says how often to differentiate P_bra and P_ket, up to twice each. An integral
    that diverges is an error.
    """
    if bra.z != ket.z:
        raise AtspError(f"{bra.label} and {ket.label} belong to different nuclear charges")
    zr, weights = _rule()
    r = zr / bra.z
    product = _samples(bra, derivatives[0]) * _samples(ket, derivatives[1])
    used = np.flatnonzero(product)
    integrand = np.zeros(len(r))
    with np.errstate(all="ignore"):
        factor = np.asarray(function(r[used]) if function else 1.0)
        if np.iscomplexobj(factor):
            raise AtspError("a radial function must be real: take its two parts one at a time")
        integrand[used] = product[used] * r[used] ** (power + 1) * factor
        # Near 0 the integrand is r^d per unit of ln r, so what lies inside the probes is 1/d of it.
        exponent = np.log(np.abs(integrand[1] / integrand[0])) if integrand[0] else np.inf
    name = f"the radial integral between {bra.label} and {ket.label}"
    if exponent < 1e-6 or not np.isfinite(integrand[:-POINTS]).all():
        raise AtspError(f"{name} diverges at the nucleus")
    if not np.isfinite(integrand).all():
        raise AtspError(f"{name} is not finite")
    if bra is ket and len(used) and abs(integrand[used[-1]]) > 1e-4 * (weights @ np.abs(integrand)):
        raise AtspError(f"{name} diverges at large r, or needs more of the orbital than is stored")
    return float(weights @ integrand + integrand[0] / exponent)


def overlaps(bras: Sequence[Orbital], kets: Sequence[Orbital]) -> Floats:
    """The matrix of <bra|ket>, which is zero between different l."""
    zr, weights = _rule()
    left, right = (np.array([_samples(p, 0) for p in side]) for side in (bras, kets))
    same_l = np.equal.outer([p.l for p in bras], [p.l for p in kets])
    return np.where(same_l, (left * (weights * zr / bras[0].z)) @ right.T, 0.0)
