"""Choosing a state as users name it."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.base.text import printable
from atsp_analysis.model.state import State

# What may follow a name or a label: J, with the parity before or after it
_SYMMETRY = re.compile(
    r"(?: (?P<before>odd|even|[+-]))?"
    r"(?: (?:J ?= ?)?(?P<j>[0-9]{1,3}(?:/2|\.[05])?))?"
    r"(?: ?(?P<after>odd|even|[+-]))?",
    re.IGNORECASE,
)
_PARITIES = {"odd": -1, "-": -1, "even": 1, "+": 1}
_LISTED = 8  # the most names that an error lists


def pick_state(states: Iterable[State], which: int | str) -> State:
    """The state with this number, counted from 1, or with this name or label.

    J and the parity may follow a name or a label, as in "2s.2p_3P J=1" or "2s.2p_3P J = 1 odd". A
    text that is the label of just one state means that state. Otherwise names come before labels.
    """
    if not isinstance(states, Iterable):
        raise AtspError(f"pick_state needs a list of states, not a {type(states).__name__}")
    states = list(states)
    check_type("pick_state", State, *states)
    text = str(which).strip()
    if text.removeprefix("-").isdecimal():
        if 1 <= int(text) <= len(states):
            return states[int(text) - 1]
        raise AtspError(f"there is no state {text}: states are numbered 1 to {len(states)}")
    exact = [state for state in states if state.label == text]
    exact = exact or [state for state in states if text and state.former_label == text]
    if len(exact) == 1:
        return exact[0]
    named = [k for k, state in enumerate(states) if _fits(text, state.name, state)]
    labelled = [
        k for k, s in enumerate(states) if _fits(text, s.label, s) or _fits(text, s.former_label, s)
    ]
    for matches in named, labelled:
        if len(matches) == 1:
            return states[matches[0]]
    if choices := sorted({*named, *labelled}):
        listed = ", ".join(f"{k + 1} ({_described(states[k])})" for k in choices)
        raise AtspError(f"{text!r} is ambiguous: give the number or the name of one of {listed}")
    raise AtspError(f"no state has the name or label {text!r}; {_suggestions(states, text)}")


def _words(text: str) -> str:
    """As a table prints it, with single blanks."""
    return " ".join(printable(text).split())


def _fits(text: str, title: str, state: State) -> bool:
    """Whether the text is this name or label, perhaps followed by the state's J and parity."""
    text, title = _words(text), _words(title)
    found = title and text.startswith(title) and _SYMMETRY.fullmatch(text, len(title))
    if not found or found[0][:1].strip():  # 2p- is not 2p of odd parity
        return False
    parities = {_PARITIES[word.lower()] for word in found.group("before", "after") if word}
    return parities <= {state.csfs.parity} and (not found["j"] or Fraction(found["j"]) == state.j)


def _described(state: State) -> str:
    return state.name if state.j is None else f"{state.name} J={state.j}"


def _suggestions(states: Sequence[State], text: str) -> str:
    """The states that differ from the text only in J or parity, or else all."""
    first = text.partition(" ")[0]
    close = [state for state in states if first in (state.name, state.label.partition(" ")[0])]
    names = [_described(state) for state in close or states]
    listed = ", ".join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else "")
    return f"the {'nearest' if close else 'names'} are {listed}"
