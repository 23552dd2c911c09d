"""One-electron elements that several plugins share, in atomic units. Primes mark the ket."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from atsp_analysis import (
    Floats,
    OneBodyOperator,
    Operator,
    Orbital,
    radial_integral,
    reduced_c,
    reduced_identity,
)
from atsp_analysis.algebra import reduced_c_sigma
from atsp_analysis.constants import ALPHA


@dataclass(frozen=True)
class Given:
    """`function(p, q, *parameters)` as an element. Unlike a lambda, it compares and pickles."""

    function: Callable[..., Any]
    parameters: tuple[Any, ...]

    def __call__(self, p: Orbital, q: Orbital) -> Any:
        return self.function(p, q, *self.parameters)


def given(function: Callable[..., Any], *parameters: Any) -> Given:
    return Given(function, parameters)


def with_dirac_form(operator: Operator, dirac: Callable[[Orbital, Orbital], Any]) -> Operator:
    """An LS operator of several parts, with one Dirac element that stands for them all."""
    first, *others = (replace(part, dirac=_nothing) for part in operator.parts)
    return sum(others, start=replace(first, dirac=dirac))


def _nothing(p: Orbital, q: Orbital) -> float:
    return 0.0


def kappa(p: Orbital) -> int:
    assert p.kappa is not None
    return p.kappa


def l_of(p: Orbital, component: str) -> int:
    """The orbital momentum of P, or of Q, which is that of -kappa."""
    return p.l if component == "P" else p.l - 1 if kappa(p) > 0 else p.l + 1


def on_the_grid(p: Orbital, q: Orbital) -> Floats:
    """P P', or P P' + Q Q'."""
    return sum((p.component(c) * q.component(c) for c in p.components), 0 * p.values)


def multipole(p: Orbital, q: Orbital, k: int, power: float, factor: float = 1) -> float:
    """r^power C^k, between orbitals of either kind."""
    angular = factor * reduced_c(k, p, q)
    return angular and angular * radial_integral(p, q, power=power)


def multipole_operator(k: int, power: float, factor: float = 1) -> OneBodyOperator:
    """The sum of factor r^power C^k over the electrons, for both families."""
    element = given(multipole, k, power, factor)
    return OneBodyOperator(k, 0, k, element, dirac=element)


def p_squared(p: Orbital, q: Orbital) -> float:
    """p^2 / 2, summed over the components."""
    radial = radial_integral(p, q, derivatives=(1, 1))
    for c in p.components:
        if l := l_of(p, c):
            radial += l * (l + 1) * radial_integral(p, q, power=-2, components=2 * c)
    return reduced_identity(p, q) * radial / 2


def dirac_kinetic(p: Orbital, q: Orbital) -> float:
    """c Q (d/dr + kappa/r) P' - c P (d/dr - kappa/r) Q' - 2 c^2 Q Q'"""
    c, total = 1 / ALPHA, 0.0
    for components, sign in ("QP", 1), ("PQ", -1):
        total += sign * radial_integral(p, q, derivatives=(0, 1), components=components)
        total += kappa(q) * radial_integral(p, q, power=-1, components=components)
    return reduced_identity(p, q) * c * (total - 2 * c * radial_integral(p, q, components="QQ"))


def magnetic_coupling(p: Orbital, q: Orbital, power: float) -> float:
    """c r^power (r/r x alpha): -c (kappa + kappa') C^1(-kappa, kappa') times P Q' + Q P'."""
    angular = -(kappa(p) + kappa(q)) * reduced_c(1, p, q, components="QP") / ALPHA
    return angular and angular * sum(
        radial_integral(p, q, power=power, components=c) for c in ("PQ", "QP")
    )


def beta_sigma(p: Orbital, q: Orbital) -> float:
    """beta Sigma: twice the spin, with the sign of the small component reversed."""
    large, small = (
        reduced_c_sigma(0, 1, p, q, components=c) * radial_integral(p, q, components=c)
        for c in ("PP", "QQ")
    )
    return large - small


def gradient(p: Orbital, q: Orbital, k: int = 1) -> float:
    """C^k (k r^(k-1) d/dr + [k(k-1) + l'(l'+1) - l(l+1)] r^(k-2) / 2), summed over the components.

    For k = 1 this is the gradient. In general it is [r^k C^k, H], the velocity form of Ek.
    """
    if not (angular := reduced_c(k, p, q)):
        return 0.0
    radial = k * radial_integral(p, q, power=k - 1, derivatives=(0, 1))
    for c in p.components:
        l, l2 = l_of(p, c), l_of(q, c)
        factor = (k * (k - 1) + l2 * (l2 + 1) - l * (l + 1)) / 2
        radial += factor * radial_integral(p, q, power=k - 2, components=2 * c)
    return angular * radial
