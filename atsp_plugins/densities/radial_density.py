"""The operator whose expectation value is D(r)."""

from collections.abc import Callable

from atsp_analysis import OneBodyOperator, hookimpl, reduced_identity


def radial_density() -> OneBodyOperator:
    """D(r), the sum of delta(r - r_i), on the radial grid in electrons/bohr."""
    return OneBodyOperator(0, 0, 0, lambda p, q: reduced_identity(p, q) * p.values * q.values)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., OneBodyOperator]]:
    return {"radial-density": radial_density}
