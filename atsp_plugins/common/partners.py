"""The other states of an analysis, as the options `to` and `to_state` name them."""

from collections.abc import Sequence

from atsp_analysis import AtspError, State, Wavefunction, pick_state
from atsp_plugins.common.states import energy_of, with_siblings


def partners(
    state: State, to: Wavefunction | State | None, to_state: int | str | None
) -> Sequence[State]:
    """The states of `to`, or else of the state's own file; only `to_state` if that is given."""
    return partners_of_all([state], to, to_state)


def partners_of_all(
    states: Sequence[State], to: Wavefunction | State | None, to_state: int | str | None
) -> Sequence[State]:
    """The same for states that may be of several files."""
    if not isinstance(to, Wavefunction | State | None):
        raise AtspError(
            f"to must be a wave function, its name or a state, not a {type(to).__name__}"
        )
    others = with_siblings(states) if to is None else [to] if isinstance(to, State) else to.states
    if to_state is None:
        return others
    if to is None and len(others) > len(states[0].siblings):
        raise AtspError("the states are of several files, so to_state needs its own in to")
    return [pick_state(others, to_state)]


def partner(state: State, to: Wavefunction | State | None, to_state: int | str | None) -> State:
    """The lowest of the `partners`."""
    candidates = partners(state, to, to_state)
    other = min(candidates, key=energy_of) if candidates[1:] else candidates[0]
    other.check()
    return other
