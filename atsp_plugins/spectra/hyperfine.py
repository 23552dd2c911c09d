"""Hyperfine constants."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from fractions import Fraction
from math import sqrt

from atsp_analysis import (
    AtspError,
    OneBodyOperator,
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
)
from atsp_plugins.constants import alpha, codata, hartree_in_mhz, spin_g_factor
from atsp_plugins.densities.nucleus import at_origin


def _over_r3(angular: float, p: Orbital, q: Orbital) -> float:
    return angular * radial_integral(p, q, power=-3)


def orbital() -> OneBodyOperator:
    """l r^-3, the orbital part of the magnetic hyperfine interaction."""
    return OneBodyOperator(1, 0, 1, lambda p, q: _over_r3(reduced_l(p, q), p, q))


def spin_dipole() -> OneBodyOperator:
    """-sqrt(10) [C^2 x s]^1 r^-3, the spin-dipole part."""
    return OneBodyOperator(
        2, 1, 1, lambda p, q: _over_r3(-sqrt(10) * reduced_c(2, p, q, spin=True), p, q)
    )


def contact() -> OneBodyOperator:
    """2 s delta(r) / r^2, the Fermi contact part."""
    return OneBodyOperator(0, 1, 1, lambda p, q: 2 * reduced_s(p, q) * at_origin(p, q))


def field_gradient() -> OneBodyOperator:
    """2 C^2 r^-3, the electric field gradient at the nucleus."""
    return OneBodyOperator(2, 0, 2, lambda p, q: _over_r3(2 * reduced_c(2, p, q), p, q))


_OPERATORS = {
    "hyperfine-orbital": orbital,
    "hyperfine-spin-dipole": spin_dipole,
    "hyperfine-contact": contact,
    "hyperfine-quadrupole": field_gradient,
}


@dataclass(frozen=True)
class Constants:
    """In MHz. A is the sum of the last three."""

    A: float
    B: float
    orbital: float
    spin_dipole: float
    contact: float


@dataclass(frozen=True)
class Hyperfine(Result):
    levels: dict[str, Constants]
    al: float | None  # these four in atomic units, for an LS term
    ad: float | None
    ac: float | None
    bq: float | None

    def data(self) -> Table:
        names = "A", "B", "A orbital", "A spin-dipole", "A contact"
        rows = [(j, *astuple(constants)) for j, constants in self.levels.items()]
        return Table(["J", *(f"{name} (MHz)" for name in names)], rows)

    def tables(self) -> list[Table]:
        parameters = Table(
            ["al", "ad", "ac", "bq"], [(self.al, self.ad, self.ac, self.bq)], "In atomic units"
        )
        return [self.data()] + [parameters] * (self.al is not None)


def hyperfine(state: State, spin: Fraction, mu: float, q: float = 0.0) -> Hyperfine:
    """The hyperfine constants A and B of every level, in MHz.

    --spin is the nuclear spin I, --mu the magnetic moment in nuclear magnetons, and --q the
    quadrupole moment in barn. An LS term also gets al, ad, ac and bq.
    """
    if not spin > 0 or (2 * spin) % 1:
        raise AtspError(f"the nuclear spin must be a positive multiple of 1/2, not {spin}")
    magnetic = (
        alpha() ** 2
        / 2
        * codata("electron-proton mass ratio")
        * hartree_in_mhz()
        * mu
        / float(spin)
    )
    electric = hartree_in_mhz() * 1e-28 / codata("Bohr radius") ** 2 * q
    g_s, levels = spin_g_factor(), {}
    for j in state.levels:
        al, ad, ac, bq = (expectation(state, operator(), j=j) for operator in _OPERATORS.values())
        scale = magnetic / float(j) if j else 0.0
        parts = scale * al + 0.0, scale * g_s / 2 * ad + 0.0, scale * g_s / 6 * ac + 0.0
        levels[str(j)] = Constants(sum(parts), 0.0 - electric * bq, *parts)
    # The last level of a term is J = L+S, whose M = J is the state M_L = L, M_S = S.
    return Hyperfine(levels, *((al, ad, ac, bq) if state.j is None else [None] * 4))


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[[], OneBodyOperator]]:
    return dict(_OPERATORS)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"hyperfine": hyperfine}
