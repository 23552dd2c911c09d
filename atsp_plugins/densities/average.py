"""The mean density of several states, as GRASP's rdensity forms it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from atsp_analysis import (
    AtspError,
    ByLabel,
    Orbital,
    Result,
    State,
    analyze,
    common_orbitals,
    density_matrix,
    hookimpl,
)
from atsp_plugins.densities.density import Density
from atsp_plugins.densities.natural_orbitals import of_matrix
from atsp_plugins.partners import degeneracy


def average_density(states: Sequence[State]) -> Density:
    """What `density` gives, for the mean of the states weighted by their degeneracy.

    The weights are 2J+1, or (2L+1)(2S+1) for terms. The states must share their orbitals.
    """
    first, orbitals = states[0], ByLabel[Orbital]()
    for state in states:
        common_orbitals(first, state)
        if state.csfs.closed != first.csfs.closed or not np.array_equal(state.r, first.r):
            raise AtspError("only states with the same closed shells and grid can be averaged")
        orbitals.update({a: p for a, p in state.orbitals.items() if a not in orbitals})
    weights = np.array([degeneracy(state) for state in states]) / sum(map(degeneracy, states))
    labels, rho = list(orbitals), np.zeros((len(orbitals),) * 2)
    for weight, state in zip(weights, states, strict=True):
        own = list(map(labels.index, state.orbitals))
        rho[np.ix_(own, own)] += weight * density_matrix(state)
    natural = of_matrix(rho, orbitals, len(first.csfs.closed))
    each = [analyze(state, "density") for state in states]

    def mean(name: str) -> Any:
        values = [getattr(one, name) for one in each]
        return None if values[0] is None else weights @ values

    return Density(
        **vars(natural),
        electrons=mean("electrons"),
        density_at_nucleus=mean("density_at_nucleus"),
        modified_density_at_nucleus=mean("modified_density_at_nucleus"),
        r=first.r,
        radial_distribution=mean("radial_distribution"),
        _states=tuple(states),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"average-density": average_density}
