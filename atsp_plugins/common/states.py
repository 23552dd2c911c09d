"""Facts about a state that several analyses need."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from atsp_analysis import Floats, State

Term = tuple[int | Fraction, Fraction]  # L and S; in jj coupling J and 0
Total = Fraction | Term  # the J of a level, or an LS term
Symmetry = tuple[bool, Total]  # with whether the parity is odd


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


def total_of(state: State) -> Total:
    return state.term if state.j is None else state.j


def symmetry(state: State) -> Symmetry:
    """Only states of one symmetry overlap, or compete for a rank."""
    state.check()
    return state.csfs.parity < 0, total_of(state)


def with_siblings(states: Iterable[State]) -> list[State]:
    """All states of the files that these are from."""
    files = {state.siblings[0]: state.siblings for state in states}
    return [state for siblings in files.values() for state in siblings]
