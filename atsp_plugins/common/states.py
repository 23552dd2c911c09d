"""Facts about a state that several analyses need."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis import Floats, State


def energy_of(state: State) -> float:
    """The stored energy in hartree, or an error if there is none."""
    if state.energy is None:
        state.check()
        raise state.error("the energy is needed, but is unknown")
    return state.energy


def degeneracy(state: State) -> int:
    """2J+1 of a level, or (2L+1)(2S+1) of a term."""
    return int(sum(2 * j + 1 for j in state.levels))


def statistical_weights(states: Sequence[State]) -> Floats:
    """The degeneracies, scaled to a sum of 1."""
    weights = np.array([degeneracy(state) for state in states], float)
    return np.asarray(weights / weights.sum(), float)
