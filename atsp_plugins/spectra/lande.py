"""Lande g factors."""

from collections.abc import Callable
from dataclasses import dataclass

from atsp_analysis import (
    OneBodyOperator,
    Operator,
    Orbital,
    Result,
    State,
    Table,
    expectation,
    hookimpl,
    radial_integral,
    reduced_l,
    reduced_s,
)
from atsp_analysis.constants import G_S
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.one_electron import beta_sigma, given, magnetic_coupling


def magnetic_dipole(g_s: float | None = None) -> Operator:
    """L + g_s S in Bohr magnetons; for Dirac states c r x alpha + (g_s/2 - 1) beta Sigma.

    g_s: by default the free electron's
    """
    g = G_S if g_s is None else g_s
    orbital = OneBodyOperator(1, 0, 1, _orbital, dirac=given(magnetic_coupling, 1))
    return orbital + OneBodyOperator(0, 1, 1, given(_spin, g), dirac=given(_anomaly, g))


def _overlap(p: Orbital, q: Orbital) -> float:
    return 1.0 if p is q else radial_integral(p, q)


def _orbital(p: Orbital, q: Orbital) -> float:
    return reduced_l(p, q) * _overlap(p, q)


def _spin(p: Orbital, q: Orbital, g_s: float) -> float:
    return g_s * reduced_s(p, q) * _overlap(p, q)


def _anomaly(p: Orbital, q: Orbital, g_s: float) -> float:
    return (g_s / 2 - 1) * beta_sigma(p, q)


@dataclass(frozen=True)
class Factor:
    g: float


@dataclass(frozen=True)
class Lande(Result):
    levels: dict[str, Factor]  # by J, for J > 0

    def data(self) -> Table:
        columns: Columns = {"J": str, "g": (lambda j: self.levels[j].g, ".6f")}
        return tabulated(columns, self.levels)

    def tables(self) -> list[Table]:
        return [self.data() if self.levels else Table([], [], "J = 0 has no g factor")]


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
