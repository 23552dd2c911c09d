"""Which states share one pass of the electron removal."""

from atsp_analysis.model.state import State


def batch_of(state: State, size: int) -> tuple[State, ...]:
    """The state and its neighbours in the file that are usable and have the same list."""
    state.check()
    peers = [other for other in state.siblings if other.csfs is state.csfs]
    start = peers.index(state) // size * size
    return tuple(other for other in peers[start : start + size] if not other.problem)
