"""The parts of the Coulomb energy, and the mass shifts, from a state's list, vector and orbitals.

All are in hartree, for the vector scaled to norm 1.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from weakref import WeakKeyDictionary

import numpy as np

from atsp_analysis import (
    Floats,
    Hamiltonian,
    Nucleus,
    OneBodyOperator,
    Orbital,
    State,
    expectation,
    gauss_points,
    pair_expectation,
    radial_integral,
    reduced_c,
    reduced_identity,
    slater_integrals,
)
from atsp_analysis.constants import ALPHA
from atsp_plugins.common.one_electron import (
    dirac_kinetic,
    gradient,
    kappa,
    p_squared,
)

Element = Callable[[Orbital, Orbital], float]

_PANELS = 1000  # across the nucleus


def _kept(element: Element) -> Element:
    """An element that is computed once, since all the levels of a file ask for the same ones."""

    def known(p: Orbital, q: Orbital) -> float:
        values = p.cache.get(element, (), WeakKeyDictionary[Orbital, float])
        if q not in values:
            values[q] = element(p, q)
        return values[q]

    return known


def _attraction(p: Orbital, q: Orbital) -> float:
    """Of a point, or for Dirac orbitals of the nucleus with which they were made."""
    radial = radial_integral(p, q, power=-1)
    if p.kappa is not None and not p.nucleus.is_point:
        r, weights = _fermi_correction(p.nucleus)
        radial += float(weights @ sum(p.at(r, 0, c) * q.at(r, 0, c) for c in "PQ"))
    return -p.z * reduced_identity(p, q) * radial


@lru_cache(maxsize=4)
def _fermi_correction(nucleus: Nucleus) -> tuple[Floats, Floats]:
    """Points and Simpson's weights for integrals with V(r) - 1/r, where V is of a unit charge.

    That difference is the integral of (1/r' - 1/r) over the charge outside r.
    """
    edges, step = np.linspace(0, nucleus.radius + 40 * nucleus.skin, _PANELS + 1, retstep=True)
    r, weights = gauss_points(edges, 4)
    charge = weights * r**2 * np.exp(-np.logaddexp(0, (r - nucleus.radius) / nucleus.skin))
    outside, reciprocal = (
        a[::-1].cumsum()[::-1][4::4] / charge.sum() for a in (charge, charge / r)
    )
    inner = edges[1:-1]  # the integrands vanish at both ends
    simpson = step / 3 * np.resize([4, 2], len(inner))
    return inner, simpson * (reciprocal - outside / inner)


_KINETIC = OneBodyOperator(0, 0, 0, _kept(p_squared), dirac=_kept(dirac_kinetic))
_ATTRACTION = OneBodyOperator(0, 0, 0, _kept(_attraction), dirac=_kept(_attraction))
# 1/r12 is the sum over k of C^k.C^k r_<^k / r_>^(k+1). No orbital has l > 20.
_REPULSION = [(k, partial(reduced_c, k), partial(slater_integrals, k)) for k in range(41)]
COULOMB = Hamiltonian(_KINETIC + _ATTRACTION, _REPULSION)  # for Dirac orbitals, Dirac-Coulomb


def kinetic(state: State) -> float:
    return float(expectation(state, _KINETIC) / state.norm)


def nuclear_attraction(state: State) -> float:
    return float(expectation(state, _ATTRACTION) / state.norm)


def repulsion(state: State) -> float:
    terms = _REPULSION[: 2 * max(p.l for p in state.orbitals.values()) + 1]
    return sum(pair_expectation(state, *term) for term in terms) / state.norm


def total(state: State) -> float:
    return kinetic(state) + nuclear_attraction(state) + repulsion(state)


def normal_mass_shift(state: State) -> float:
    """The single electrons' recoil energy times the nuclear mass, to order (alpha Z)^2."""
    operator = OneBodyOperator(0, 0, 0, _kept(p_squared), dirac=_kept(_dirac_normal))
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
    v, half_w = _kept(gradient), _kept(_half_w)
    if not state.relativistic:
        return 0.0 - pair_expectation(state, 1, v) / state.norm
    # Both together are a difference of two squares.
    whole = pair_expectation(state, 1, lambda p, q: v(p, q) + half_w(p, q))
    return (pair_expectation(state, 1, half_w) - whole) / state.norm


def _half_w(p: Orbital, q: Orbital) -> float:
    """w = C^1 (Z/c) ((d - 2) P Q' + (d + 2) Q P') / r, with d = kappa - kappa'"""
    if not (angular := reduced_c(1, p, q)):
        return 0.0
    d = kappa(p) - kappa(q)
    pq, qp = (radial_integral(p, q, power=-1, components=c) for c in ("PQ", "QP"))
    return angular * p.z * ALPHA * ((d - 2) * pq + (d + 2) * qp) / 2
