"""The parts of the Coulomb energy, and the mass shifts, from a state's list, vector and orbitals.

All are in hartree, for the vector scaled to norm 1.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from atsp_analysis import (
    Floats,
    Nucleus,
    OneBodyOperator,
    Orbital,
    State,
    expectation,
    gauss_points,
    pair_expectation,
    radial_integral,
    radial_operator,
    reduced_c,
    reduced_identity,
    slater_integrals,
)
from atsp_analysis.constants import ALPHA
from atsp_plugins.common.one_electron import (
    dirac_kinetic,
    gradient,
    kappa,
    multipole_operator,
    p_squared,
)


def kinetic(state: State) -> float:
    operator = OneBodyOperator(0, 0, 0, p_squared, dirac=dirac_kinetic)
    return float(expectation(state, operator) / state.norm)


def nuclear_attraction(state: State) -> float:
    """Of a point, or for Dirac orbitals of the nucleus with which they were made."""
    if state.relativistic and not state.nucleus.is_point:
        potential = radial_operator(_fermi_potential(state.nucleus))
    else:
        potential = multipole_operator(0, power=-1)
    return float(-state.z * expectation(state, potential) / state.norm)


@lru_cache(maxsize=4)
def _fermi_potential(nucleus: Nucleus) -> Callable[[Floats], Floats]:
    """Of a unit charge: the part inside r over r, plus the integral of the rest over its own r."""
    from scipy.interpolate import CubicHermiteSpline

    edges = np.linspace(0, nucleus.radius + 40 * nucleus.skin, 4001)
    r, weights = gauss_points(edges, 4)
    charge = weights * r**2 * np.exp(-np.logaddexp(0, (r - nucleus.radius) / nucleus.skin))
    inside, reciprocal = (
        np.append(0, a.cumsum()[3::4]) / charge.sum() for a in (charge, charge / r)
    )
    radii = np.maximum(edges, edges[1])
    near = CubicHermiteSpline(
        edges, inside / radii + reciprocal[-1] - reciprocal, -inside / radii**2
    )
    return lambda r: np.where(r < edges[-1], near(np.minimum(r, edges[-1])), 1 / r)


def repulsion(state: State) -> float:
    """The sum over pairs of 1/r12, which is that over k of C^k.C^k r_<^k / r_>^(k+1)."""
    ranks = range(2 * max(p.l for p in state.orbitals.values()) + 1)
    parts = (
        pair_expectation(state, k, partial(reduced_c, k), partial(slater_integrals, k))
        for k in ranks
    )
    return sum(parts) / state.norm


def total(state: State) -> float:
    return kinetic(state) + nuclear_attraction(state) + repulsion(state)


def normal_mass_shift(state: State) -> float:
    """The single electrons' recoil energy times the nuclear mass, to order (alpha Z)^2."""
    operator = OneBodyOperator(0, 0, 0, p_squared, dirac=_dirac_normal)
    return float(expectation(state, operator) / state.norm)


def _dirac_normal(p: Orbital, q: Orbital) -> float:
    """p^2 / 2 - (Z/c) (Q dP' + dP Q' + (kappa - 1) (Q P' + P Q') / 2r) / r"""
    radial = 0.0
    for components, derivatives in ("QP", (0, 1)), ("PQ", (1, 0)):
        radial += radial_integral(p, q, power=-1, derivatives=derivatives, components=components)
        radial += (kappa(p) - 1) / 2 * radial_integral(p, q, power=-2, components=components)
    return p_squared(p, q) - p.z * ALPHA * reduced_identity(p, q) * radial


def specific_mass_shift(state: State) -> float:
    """The same for pairs: -v.v with the gradient v, and for Dirac orbitals -(w.v + v.w) / 2."""
    if not state.relativistic:
        return 0.0 - pair_expectation(state, 1, gradient) / state.norm
    # Both together are a difference of two squares.
    whole = pair_expectation(state, 1, lambda p, q: gradient(p, q) + _half_w(p, q))
    return (pair_expectation(state, 1, _half_w) - whole) / state.norm


def _half_w(p: Orbital, q: Orbital) -> float:
    """w = C^1 (Z/c) ((d - 2) P Q' + (d + 2) Q P') / r, with d = kappa - kappa'"""
    if not (angular := reduced_c(1, p, q)):
        return 0.0
    d = kappa(p) - kappa(q)
    pq, qp = (radial_integral(p, q, power=-1, components=c) for c in ("PQ", "QP"))
    return angular * p.z * ALPHA * ((d - 2) * pq + (d + 2) * qp) / 2
