"""The other states of an analysis, as the options `to` and `to_state` name them."""

from collections.abc import Sequence

from atsp_analysis import AtspError, State, Wavefunction, pick_state
from atsp_plugins.common.states import energy_of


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


def partner(state: State, to: Wavefunction | State | None, to_state: int | str | None) -> State:
    """The lowest of the `partners`."""
    candidates = partners(state, to, to_state)
    other = min(candidates, key=energy_of) if candidates[1:] else candidates[0]
    other.check()
    return other
