"""The electrons' side of the hyperfine interaction, in atomic units."""

from math import sqrt

from atsp_analysis import (
    OneBodyOperator,
    Operator,
    Orbital,
    radial_integral,
    reduced_c,
    reduced_l,
    reduced_s,
)
from atsp_analysis.constants import G_S
from atsp_plugins.common.contact import at_origin
from atsp_plugins.common.one_electron import (
    given,
    magnetic_coupling,
    multipole_operator,
    with_dirac_form,
)


def _orbital(p: Orbital, q: Orbital) -> float:
    angular = reduced_l(p, q)
    return angular and angular * radial_integral(p, q, power=-3)


def _spin_dipole(p: Orbital, q: Orbital) -> float:
    angular = -sqrt(10) * reduced_c(2, p, q, spin=True)
    return angular and angular * radial_integral(p, q, power=-3)


def _contact(p: Orbital, q: Orbital) -> float:
    return 2 * reduced_s(p, q) * at_origin(p, q)


def orbital() -> OneBodyOperator:
    """l r^-3, the orbital part of the magnetic hyperfine interaction."""
    return OneBodyOperator(1, 0, 1, _orbital)


def spin_dipole() -> OneBodyOperator:
    """-sqrt(10) [C^2 x s]^1 r^-3, the spin-dipole part."""
    return OneBodyOperator(2, 1, 1, _spin_dipole)


def contact() -> OneBodyOperator:
    """2 s delta(r) / r^2, the Fermi contact part."""
    return OneBodyOperator(0, 1, 1, _contact)


def field_gradient() -> OneBodyOperator:
    """2 C^2 r^-3, the electric field gradient at the nucleus."""
    return multipole_operator(2, power=-3, factor=2)


def magnetic_parts() -> list[Operator]:
    """The three parts of `magnetic_field` in LS coupling, with their factors."""
    return [orbital(), G_S / 2 * spin_dipole(), G_S / 6 * contact()]


def magnetic_field() -> Operator:
    """The operator of A: orbital + (g_s/2) spin-dipole + (g_s/6) contact, or c r x alpha / r^3."""
    first, *others = magnetic_parts()
    return with_dirac_form(sum(others, first), given(magnetic_coupling, -2))
