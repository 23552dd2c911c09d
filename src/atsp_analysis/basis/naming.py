"""The names of levels."""

from atsp_analysis.model.names import Name
from atsp_analysis.model.state import State


def level_name(state: State) -> Name:
    return Name(state.label, state.csfs.parity < 0, state.j)
