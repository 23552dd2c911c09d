"""The electron density at the nucleus."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from atsp_analysis import (
    OneBodyOperator,
    Orbital,
    Result,
    State,
    Table,
    expectation,
    hookimpl,
    reduced_identity,
)
from atsp_plugins.constants import FEMTOMETRE, HARTREE_IN_MHZ
from atsp_plugins.one_electron import on_the_grid


@dataclass(frozen=True)
class Nucleus(Result):
    density_at_nucleus: float | None  # None where it diverges
    modified_density_at_nucleus: float | None

    def tables(self) -> list[Table]:
        return [Table(["", ""], rows_at_nucleus(self))]

    def data(self) -> Table:
        return super().tables()[0]


def rows_at_nucleus(result: Any) -> list[tuple[str, float | str]]:
    if result.density_at_nucleus is None:
        return [("density at the nucleus", "none: it diverges at a point nucleus")]
    return [
        ("density at the nucleus (bohr^-3)", result.density_at_nucleus),
        ("modified density (4 pi times that)", result.modified_density_at_nucleus),
    ]


def at_origin(p: Orbital, q: Orbital) -> float:
    """The radial integral of delta(r) / r^2, which is R_p(0) R_q(0)."""
    return p.az * q.az * (p.l == q.l == 0)


def _contact(p: Orbital, q: Orbital) -> float:
    return reduced_identity(p, q) * at_origin(p, q)


def _dirac_contact(p: Orbital, q: Orbital) -> float:
    """Inside a finite nucleus the density is even in r. As GRASP's ris4 does, take the parabola in
    r^2 through its points 10, 12 and 14: those before are inaccurate."""
    r, values = p.r[8:13:2], on_the_grid(p, q)[8:13:2]
    limit = np.linalg.solve(np.vander((r / r[0]) ** 2), values / r**2)[-1]
    return reduced_identity(p, q) * float(limit)


def nucleus(state: State) -> Nucleus:
    """The electron density at the nucleus, in electrons/bohr^3.

    The modified density is 4 pi times that. For Dirac orbitals it diverges at a point nucleus.
    """
    if state.relativistic and state.nucleus.is_point:
        return Nucleus(None, None)
    modified = expectation(state, OneBodyOperator(0, 0, 0, _contact, dirac=_dirac_contact))
    return Nucleus(modified / (4 * pi), modified)


def field_shift(z: float, density: float) -> float:
    """(2 pi / 3) Z rho(0), in MHz/fm^2."""
    return 2 * pi / 3 * z * density * HARTREE_IN_MHZ * FEMTOMETRE**2


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"nucleus": nucleus}
