"""Hyperfine constants."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from fractions import Fraction
from math import sqrt
from numbers import Real
from typing import NamedTuple

from atsp_analysis import (
    AtspError,
    OneBodyOperator,
    Operator,
    Orbital,
    Result,
    State,
    Table,
    expectation,
    hookimpl,
    radial_integral,
    reduced_c,
    reduced_l,
    reduced_s,
    warn,
)
from atsp_plugins.constants import ALPHA, CODATA, G_S, HARTREE_IN_MHZ
from atsp_plugins.densities.nucleus import at_origin
from atsp_plugins.one_electron import given, magnetic_coupling, multipole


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
    element = given(multipole, 2, -3, 2)
    return OneBodyOperator(2, 0, 2, element, dirac=element)


def magnetic_field(state: State) -> list[Operator]:
    """The parts of the magnetic interaction. Dirac's, c r x alpha / r^3, has only one."""
    if state.relativistic:
        return [OneBodyOperator(1, 0, 1, None, dirac=given(magnetic_coupling, -2))]
    return [orbital(), G_S / 2 * spin_dipole(), G_S / 6 * contact()]


_OPERATORS = {
    "hyperfine-orbital": orbital,
    "hyperfine-spin-dipole": spin_dipole,
    "hyperfine-contact": contact,
    "hyperfine-quadrupole": field_gradient,
}


class Moments(NamedTuple):
    """A nucleus's spin I, its mu in nuclear magnetons, and its Q in barn."""

    spin: Fraction
    mu: float
    q: float

    @classmethod
    def of(
        cls, state: State, spin: Fraction | None, mu: float | None, q: float | None
    ) -> "Moments":
        """Those that are given, and else those that the state's files hold."""
        stored = state.nucleus
        chosen, mu = stored.spin if spin is None else spin, stored.mu if mu is None else mu
        if chosen is None or mu is None:
            raise AtspError("the files hold no nuclear moments: give --spin and --mu")
        if not isinstance(chosen, Real) or not chosen > 0 or (2 * chosen) % 1:
            hint = ": give --spin and --mu" * (spin is None)
            raise AtspError(
                f"the nuclear spin must be a positive multiple of 1/2, not {chosen}{hint}"
            )
        q = (stored.q or 0.0) if q is None else q
        if q and chosen < 1:
            warn(f"a nucleus of spin 1/2 has no quadrupole moment: B for Q = {q:g} splits nothing")
        return cls(Fraction(chosen), mu, q)

    @property
    def magnetic(self) -> float:
        """alpha^2 (m_e / m_p) mu / 2I, in MHz."""
        nuclear_g = CODATA["electron-proton mass ratio"] * self.mu / float(self.spin)
        return ALPHA**2 / 2 * nuclear_g * HARTREE_IN_MHZ

    @property
    def electric(self) -> float:
        """-Q, in MHz."""
        return -HARTREE_IN_MHZ * 1e-28 / CODATA["Bohr radius"] ** 2 * self.q

    def __str__(self) -> str:
        return f"I = {self.spin}, mu = {self.mu:.10g} nuclear magnetons, Q = {self.q:.10g} barn"


@dataclass(frozen=True)
class Constants:
    """In MHz. A is the sum of the last three, which a relativistic state does not have."""

    A: float
    B: float
    orbital: float | None = None
    spin_dipole: float | None = None
    contact: float | None = None


@dataclass(frozen=True)
class Hyperfine(Result):
    levels: dict[str, Constants]
    al: float | None  # these four in atomic units, for an LS term
    ad: float | None
    ac: float | None
    bq: float | None
    nuclear_spin: Fraction  # the three that were used
    nuclear_mu: float
    nuclear_q: float

    def data(self) -> Table:
        names = "A", "B", "A orbital", "A spin-dipole", "A contact"
        rows = [(j, *astuple(constants)) for j, constants in self.levels.items()]
        return Table(["J", *(f"{name} (MHz)" for name in names)], rows)

    def tables(self) -> list[Table]:
        data, title = self.data(), str(Moments(self.nuclear_spin, self.nuclear_mu, self.nuclear_q))
        if data.rows[0][-1] is None:
            note = "A has no orbital, spin-dipole and contact parts in a relativistic state"
            return [
                Table(data.columns[:3], [row[:3] for row in data.rows], title),
                Table([], [], note),
            ]
        parameters = Table(
            ["al", "ad", "ac", "bq"], [(self.al, self.ad, self.ac, self.bq)], "In atomic units"
        )
        return [Table(data.columns, data.rows, title)] + [parameters] * (self.al is not None)


def hyperfine(
    state: State, spin: Fraction | None = None, mu: float | None = None, q: float | None = None
) -> Hyperfine:
    """The hyperfine constants A and B of every level, in MHz.

    An LS term also gets al, ad, ac and bq. For GRASP the nucleus's values default to isodata's.

    spin: the nuclear spin I, such as 3/2
    mu: the magnetic moment in nuclear magnetons
    q: the quadrupole moment in barn; else 0
    """
    nucleus, levels = Moments.of(state, spin, mu, q), {}
    for j in state.levels:
        scale = nucleus.magnetic / float(j) if j else 0.0
        parts = [scale * expectation(state, part, j=j) + 0.0 for part in magnetic_field(state)]
        b = nucleus.electric * expectation(state, field_gradient(), j=j) + 0.0
        levels[str(j)] = Constants(sum(parts), b, *parts * (len(parts) > 1))
    # A term stands for its level J = L+S, whose M = J is the state M_L = L, M_S = S.
    al, ad, ac, bq = (
        expectation(state, make()) if state.j is None else None for make in _OPERATORS.values()
    )
    return Hyperfine(levels, al, ad, ac, bq, *nucleus)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[[], OneBodyOperator]]:
    return dict(_OPERATORS)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"hyperfine": hyperfine}
