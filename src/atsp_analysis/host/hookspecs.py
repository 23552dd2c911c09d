"""The four hooks that a plugin can implement."""

from collections.abc import Callable, Mapping

import pluggy

from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.operators.one_body import Operator

hookspec = pluggy.HookspecMarker("atsp_analysis")
hookimpl = pluggy.HookimplMarker("atsp_analysis")


@hookspec(firstresult=True)
def atsp_read_wavefunction(source: str, files: Mapping[str, str]) -> Wavefunction | None:
    """Read `source`, or return None if it is not this reader's.

    `source` is the name that the user gave. `files` holds those of "csfs", "vectors" and "orbitals"
    that were named singly; a reader may leave the argument out. Readers registered later are asked
    first. Raise `AtspError` for a source that is this reader's but faulty.
    """


@hookspec
def atsp_one_body_operators() -> Mapping[str, Callable[..., Operator]] | None:
    """Return {name: factory}. A factory's keyword arguments are the operator's parameters."""


@hookspec
def atsp_post_processors() -> Mapping[str, Callable[..., object]] | None:
    """Return {name: function}, from a state and keyword options to a frozen dataclass.

    A function whose first parameter is called `states` gets all chosen states at once, and returns
    one result, or a list with one for each.
    """


@hookspec
def atsp_writers(state: State) -> Mapping[str, Callable[..., Mapping[str, bytes]]] | None:
    """Return {kind: writer} if this format can hold the state; a writer returns files by name.

    The kinds are "wavefunction", called with `(states, stem)`, and "density", called with
    `(states, stem, result)` and a result of `density`. For each kind the latest plugin counts.
    """
