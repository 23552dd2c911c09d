"""Common one-body operators. Each is summed over the electrons, in atomic units."""

from collections.abc import Callable
from math import sqrt

from atsp_analysis import (
    Floats,
    OneBodyOperator,
    Orbital,
    hookimpl,
    radial_integral,
    reduced_identity,
    reduced_l,
    reduced_s,
)
from atsp_plugins.constants import ALPHA
from atsp_plugins.one_electron import given, kappa, multipole, p_squared


def spin_density() -> OneBodyOperator:
    """2 s_z delta(r - r_i): spin up minus spin down, on the radial grid."""
    return OneBodyOperator(0, 1, 1, _spin_density, dirac=_spin_density)


def _spin_density(p: Orbital, q: Orbital) -> Floats:
    parts = (
        2 * reduced_s(p, q, components=2 * c) * p.component(c) * q.component(c)
        for c in p.components
    )
    return sum(parts, 0 * p.values)


def r(power: float = 1) -> OneBodyOperator:
    """r^power.

    power: any for which the integral converges
    """
    element = given(multipole, 0, power)
    return OneBodyOperator(0, 0, 0, element, dirac=element)


def kinetic() -> OneBodyOperator:
    """The kinetic energy: p^2 / 2, or Dirac's c alpha.p + (beta - 1) c^2."""
    return OneBodyOperator(0, 0, 0, p_squared, dirac=_dirac_kinetic)


def _dirac_kinetic(p: Orbital, q: Orbital) -> float:
    """c Q (d/dr + kappa/r) P' - c P (d/dr - kappa/r) Q' - 2 c^2 Q Q'"""
    c, total = 1 / ALPHA, 0.0
    for components, sign in ("QP", 1), ("PQ", -1):
        total += sign * radial_integral(p, q, derivatives=(0, 1), components=components)
        total += kappa(q) * radial_integral(p, q, power=-1, components=components)
    return reduced_identity(p, q) * c * (total - 2 * c * radial_integral(p, q, components="QQ"))


def quadrupole() -> OneBodyOperator:
    """The electric quadrupole moment -r^2 C^2_0."""
    element = given(multipole, 2, 2, -1)
    return OneBodyOperator(2, 0, 2, element, dirac=element)


def spin_orbit() -> OneBodyOperator:
    """The nuclear spin-orbit energy (alpha^2 Z / 2) r^-3 l.s, for LS coupling."""
    return OneBodyOperator(1, 1, 0, _spin_orbit)


def _spin_orbit(p: Orbital, q: Orbital) -> float:
    l_dot_s = -sqrt(3) * reduced_l(p, q, spin=True)  # l.s = -sqrt(3) [l x s]^0
    return ALPHA**2 * p.z / 2 * l_dot_s * radial_integral(p, q, power=-3)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., OneBodyOperator]]:
    return {
        "spin-density": spin_density,
        "r": r,
        "kinetic": kinetic,
        "quadrupole": quadrupole,
        "spin-orbit": spin_orbit,
    }
