"""The options `to` and `to_state`, for analyses that involve a second state."""

from collections.abc import Sequence

from atsp_analysis import State, Wavefunction, pick_state


def partners(
    state: State, to: Wavefunction | State | None, to_state: int | str | None
) -> Sequence[State]:
    """The states of `to`, or else of the state's own file; only `to_state` if that is given."""
    states = state.siblings if to is None else [to] if isinstance(to, State) else to.states
    return states if to_state is None else [pick_state(states, to_state)]


def energy(state: State) -> float:
    if state.energy is None:
        state.check()
        raise state.error("the energy is needed, but is unknown")
    return state.energy
