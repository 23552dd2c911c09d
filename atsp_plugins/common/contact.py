"""The electron density at the nucleus, and the field shift that follows from it."""

from math import pi

import numpy as np

from atsp_analysis import OneBodyOperator, Orbital, State, expectation, reduced_identity
from atsp_analysis.constants import FEMTOMETRE_IN_BOHR, HARTREE_IN_MHZ
from atsp_plugins.common.one_electron import on_the_grid

_ROUNDING = (
    1e-7  # of a norm, from coefficients with eight decimals: such a vector is used as stored
)


def at_origin(p: Orbital, q: Orbital) -> float:
    """The radial integral of delta(r) / r^2, which is R_p(0) R_q(0)."""
    return p.az * q.az * (p.l == q.l == 0)


def _contact(p: Orbital, q: Orbital) -> float:
    return reduced_identity(p, q) * at_origin(p, q)


def _dirac_contact(p: Orbital, q: Orbital) -> float:
    """Inside a finite nucleus the density is even in r. As GRASP's ris4 does, take the parabola in
    r^2 through its points 10, 12 and 14: those before are inaccurate."""
    points = p.grid.first_sound + np.array([0, 2, 4])
    r, values = p.r[points], on_the_grid(p, q)[points]
    limit = np.linalg.solve(np.vander((r / r[0]) ** 2), values / r**2)[-1]
    return reduced_identity(p, q) * float(limit)


def density_at_nucleus(state: State) -> float | None:
    """rho(0) in electrons/bohr^3; None for Dirac orbitals at a point nucleus, where it diverges."""
    if state.relativistic and state.nucleus.is_point:
        return None
    return float(
        expectation(state, OneBodyOperator(0, 0, 0, _contact, dirac=_dirac_contact)) / (4 * pi)
    )


def field_shift(state: State, rounding: float = 0.0) -> float | None:
    """F = (2 pi / 3) Z rho(0) in MHz/fm^2, for the vector scaled to norm 1; None if it diverges.

    A norm that is 1 but for `rounding` is left as it is.
    """
    density, unit = density_at_nucleus(state), HARTREE_IN_MHZ * FEMTOMETRE_IN_BOHR**2
    norm = state.norm if abs(state.norm - 1) > rounding else 1.0
    return None if density is None else 2 * pi / 3 * state.z * density / norm * unit


def of_one_atom(a: State, b: State) -> bool:
    """Whether the difference of their F is a field shift, and not that of two models.

    The electron counts may differ, as for the shift of an electron affinity.
    """
    return (a.z, a.relativistic) == (b.z, b.relativistic) and a.nucleus.has_size_of(b.nucleus)
