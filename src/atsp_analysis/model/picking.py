"""Choosing a state as users name it."""

from collections.abc import Iterable

from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.state import State


def pick_state(states: Iterable[State], which: int | str) -> State:
    """The state with this number, counted from 1, or with this label."""
    if not isinstance(states, Iterable):
        raise AtspError(f"pick_state needs a list of states, not a {type(states).__name__}")
    states = list(states)
    check_type("pick_state", State, *states)
    text = str(which).strip()
    if text.removeprefix("-").isdecimal():
        if 1 <= int(text) <= len(states):
            return states[int(text) - 1]
        raise AtspError(f"there is no state {text}: states are numbered 1 to {len(states)}")
    matches = [state for state in states if state.label == text]
    matches = matches or [state for state in states if text and state.former_label == text]
    if len(matches) > 1:
        numbers = ", ".join(
            f"{s.index}" if s.j is None else f"{s.index} (J = {s.j})" for s in matches
        )
        raise AtspError(f"the label {text} is ambiguous: give one of the state numbers {numbers}")
    if not matches:
        known = list(dict.fromkeys(state.label for state in states))
        listed = ", ".join(known[:8]) + (", ..." if len(known) > 8 else "")
        raise AtspError(f"no state has the label {text!r}; the labels are {listed}")
    return matches[0]
