"""Common one-body operators. Each is summed over the electrons, in atomic units."""

from collections.abc import Callable
from math import sqrt

from atsp_analysis import (
    Floats,
    OneBodyOperator,
    Orbital,
    hookimpl,
    radial_integral,
    reduced_l,
    reduced_s,
)
from atsp_analysis.constants import ALPHA
from atsp_plugins.common.one_electron import (
    dirac_kinetic,
    multipole_operator,
    p_squared,
)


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
    return multipole_operator(0, power)


def kinetic() -> OneBodyOperator:
    """The kinetic energy: p^2 / 2, or Dirac's c alpha.p + (beta - 1) c^2."""
    return OneBodyOperator(0, 0, 0, p_squared, dirac=dirac_kinetic)


def quadrupole() -> OneBodyOperator:
    """The electric quadrupole moment -r^2 C^2_0."""
    return multipole_operator(2, power=2, factor=-1)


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
