"""The density matrix of a state, and its natural orbitals."""

from collections.abc import Callable

from atsp_analysis import (
    Result,
    State,
    density_matrix,
    hookimpl,
)
from atsp_plugins.common.natural import NaturalOrbitals, of_matrix


def natural_orbitals(state: State) -> NaturalOrbitals:
    """The density matrix, and the natural orbitals with their occupations.

    Within each l, or kappa, they take the input's labels in order of falling occupation, and the
    sign that makes them positive near the nucleus. Closed shells stay as they are.
    """
    return of_matrix(density_matrix(state), state.orbitals, len(state.csfs.closed))


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"natural-orbitals": natural_orbitals}
