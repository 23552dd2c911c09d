"""The electron density at the nucleus."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

from atsp_analysis import (
    OneBodyOperator,
    Orbital,
    Result,
    State,
    expectation,
    hookimpl,
    reduced_identity,
)


@dataclass(frozen=True)
class Nucleus(Result):
    density_at_nucleus: float
    modified_density_at_nucleus: float


def at_origin(p: Orbital, q: Orbital) -> float:
    """The radial integral of delta(r) / r^2, which is R_p(0) R_q(0)."""
    return p.az * q.az * (p.l == q.l == 0)


def nucleus(state: State) -> Nucleus:
    """The electron density at the nucleus, in electrons/bohr^3.

    The modified density is 4 pi times that: the sum of rho[p, q] AZ_p AZ_q over s orbitals.
    """
    contact = OneBodyOperator(0, 0, 0, lambda p, q: reduced_identity(p, q) * at_origin(p, q))
    modified = expectation(state, contact)
    return Nucleus(modified / (4 * pi), modified)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"nucleus": nucleus}
