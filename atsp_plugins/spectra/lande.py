"""Lande g factors."""

from collections.abc import Callable
from dataclasses import dataclass

from atsp_analysis import (
    OneBodyOperator,
    Operator,
    Result,
    State,
    Table,
    expectation,
    hookimpl,
    reduced_l,
    reduced_s,
)
from atsp_plugins.constants import spin_g_factor


def magnetic_dipole(g_s: float | None = None) -> Operator:
    """L + g_s S, in Bohr magnetons; g_s is the free electron's unless given."""
    # The radial integral is the overlap of orthonormal orbitals.
    orbital = OneBodyOperator(1, 0, 1, lambda p, q: reduced_l(p, q) * (p is q))
    spin = OneBodyOperator(0, 1, 1, lambda p, q: reduced_s(p, q) * (p is q))
    return orbital + (spin_g_factor() if g_s is None else g_s) * spin


@dataclass(frozen=True)
class Factor:
    g: float


@dataclass(frozen=True)
class Lande(Result):
    levels: dict[str, Factor]

    def tables(self) -> list[Table]:
        rows = [(j, level.g) for j, level in self.levels.items()]
        return [Table(["J", "g"], rows, "J = 0 has no g factor" * (not rows))]


def lande(state: State) -> Lande:
    """The Lande factor g_J = <L_z + g_s S_z> / J of every level with J > 0."""
    moment = magnetic_dipole()
    return Lande({str(j): Factor(expectation(state, moment, j=j) / j) for j in state.levels if j})


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"magnetic-dipole": magnetic_dipole}


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"lande": lande}
