"""The operator whose expectation value is D(r)."""

from collections.abc import Callable

from atsp_analysis import Floats, OneBodyOperator, Orbital, hookimpl, reduced_identity
from atsp_plugins.common.one_electron import on_the_grid


def radial_density() -> OneBodyOperator:
    """D(r), the sum of delta(r - r_i), on the radial grid in electrons/bohr."""
    return OneBodyOperator(0, 0, 0, _element, dirac=_element)


def _element(p: Orbital, q: Orbital) -> Floats:
    return reduced_identity(p, q) * on_the_grid(p, q)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., OneBodyOperator]]:
    return {"radial-density": radial_density}
