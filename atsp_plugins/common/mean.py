"""The mean over several states, weighted by their degeneracy."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis import AtspError, ByLabel, Orbital, State, common_orbitals, density_matrix
from atsp_plugins.common.natural import NaturalOrbitals, of_matrix
from atsp_plugins.common.states import statistical_weights


def mean_natural_orbitals(states: Sequence[State]) -> NaturalOrbitals:
    """Those of the mean density matrix of states that share their orbitals."""
    first, orbitals = states[0], ByLabel[Orbital]()
    for state in states:
        common_orbitals(first, state)
        if state.csfs.closed != first.csfs.closed or not np.array_equal(state.r, first.r):
            raise AtspError("only states with the same closed shells and grid can be averaged")
        orbitals.update({a: p for a, p in state.orbitals.items() if a not in orbitals})
    labels, rho = list(orbitals), np.zeros((len(orbitals),) * 2)
    for weight, state in zip(statistical_weights(states), states, strict=True):
        own = list(map(labels.index, state.orbitals))
        rho[np.ix_(own, own)] += weight * density_matrix(state)
    return of_matrix(rho, orbitals, len(first.csfs.closed))
