"""Common one-body operators. Each is summed over the electrons, in atomic units."""

from collections.abc import Callable
from math import sqrt

from atsp_analysis import (
    OneBodyOperator,
    Orbital,
    hookimpl,
    radial_integral,
    reduced_c,
    reduced_identity,
    reduced_l,
    reduced_s,
)
from atsp_plugins.constants import alpha


def spin_density() -> OneBodyOperator:
    """2 s_z delta(r - r_i): spin up minus spin down, on the radial grid."""
    return OneBodyOperator(0, 1, 1, lambda p, q: 2 * reduced_s(p, q) * p.values * q.values)


def r(power: float = 1) -> OneBodyOperator:
    """r^power."""
    return OneBodyOperator(
        0, 0, 0, lambda p, q: reduced_identity(p, q) * radial_integral(p, q, power=power)
    )


def kinetic() -> OneBodyOperator:
    """The kinetic energy p^2 / 2."""

    def element(p: Orbital, q: Orbital) -> float:
        radial = radial_integral(p, q, derivatives=(1, 1))
        centrifugal = p.l * (p.l + 1) * radial_integral(p, q, power=-2)
        return reduced_identity(p, q) * (radial + centrifugal) / 2

    return OneBodyOperator(0, 0, 0, element)


def quadrupole() -> OneBodyOperator:
    """The electric quadrupole moment -r^2 C^2_0."""
    return OneBodyOperator(
        2, 0, 2, lambda p, q: -reduced_c(2, p, q) * radial_integral(p, q, power=2)
    )


def spin_orbit() -> OneBodyOperator:
    """The nuclear spin-orbit energy (alpha^2 Z / 2) r^-3 l.s."""

    def element(p: Orbital, q: Orbital) -> float:
        l_dot_s = -sqrt(3) * reduced_l(p, q, spin=True)  # l.s = -sqrt(3) [l x s]^0
        return alpha() ** 2 * p.z / 2 * l_dot_s * radial_integral(p, q, power=-3)

    return OneBodyOperator(1, 1, 0, element)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., OneBodyOperator]]:
    return {
        "spin-density": spin_density,
        "r": r,
        "kinetic": kinetic,
        "quadrupole": quadrupole,
        "spin-orbit": spin_orbit,
    }
