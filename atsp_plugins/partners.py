"""Helpers for work on several states, such as the options `to` and `to_state`."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis import AtspError, Orbital, State, Wavefunction, pick_state


def partners(
    state: State, to: Wavefunction | State | None, to_state: int | str | None
) -> Sequence[State]:
    """The states of `to`, or else of the state's own file; only `to_state` if that is given."""
    if not isinstance(to, Wavefunction | State | None):
        raise AtspError(
            f"to must be a wave function, its name or a state, not a {type(to).__name__}"
        )
    states = state.siblings if to is None else [to] if isinstance(to, State) else to.states
    return states if to_state is None else [pick_state(states, to_state)]


def energy(state: State) -> float:
    if state.energy is None:
        state.check()
        raise state.error("the energy is needed, but is unknown")
    return state.energy


def partner(state: State, to: Wavefunction | State | None, to_state: int | str | None) -> State:
    """The lowest of the `partners`."""
    candidates = partners(state, to, to_state)
    other = min(candidates, key=energy) if candidates[1:] else candidates[0]
    other.check()
    return other


def degeneracy(state: State) -> int:
    """2J+1 of a level, or (2L+1)(2S+1) of a term."""
    return int(sum(2 * j + 1 for j in state.levels))


def one_set_of_orbitals(states: Sequence[State]) -> dict[str, Orbital]:
    """The orbitals of states that are to share a file."""
    orbitals: dict[str, Orbital] = {}
    for state in states:
        state.check()
        for label, orbital in state.orbitals.items():
            known = orbitals.setdefault(label, orbital)
            same_grid = np.array_equal(orbital.r, states[0].r)
            if not (same_grid and np.array_equal(known.values, orbital.values)):
                cause = f"the states differ in orbital {label}"
                raise AtspError(f"{cause}, so they cannot share a file")
    return orbitals
