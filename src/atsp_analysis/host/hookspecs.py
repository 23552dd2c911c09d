"""The four hooks that a plugin can implement."""

from collections.abc import Callable, Mapping

import pluggy

from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.operators.one_body import Operator

hookspec = pluggy.HookspecMarker("atsp_analysis")
hookimpl = pluggy.HookimplMarker("atsp_analysis")


@hookspec(firstresult=True)
def atsp_read_wavefunction(
    source: str, files: Mapping[str, str], partner: State | None
) -> Wavefunction | None:
    """Read `source`, or return None if it is not this reader's.

    `source` is the name that the user gave. `files` holds those of "csfs", "vectors", "orbitals"
    and "isodata" that were named singly. `partner` is a state that this wave function will be used
    with, if there is one: where a name leaves a choice of files, take those that suit it. A reader
    may leave out both. Readers registered later are asked first. Raise `AtspError` for a source
    that is this reader's but faulty.

    Since 0.1. `partner` and "isodata" since 0.3.
    """


@hookspec
def atsp_one_body_operators() -> Mapping[str, Callable[..., Operator]] | None:
    """Return {name: factory}. A factory's keyword arguments are the operator's parameters.

    Since 0.1.
    """


@hookspec
def atsp_post_processors() -> Mapping[str, Callable[..., object]] | None:
    """Return {name: function}, from a state and keyword options to a frozen dataclass.

    A function whose first parameter is called `states` gets all chosen states at once, and returns
    one result, or a list with one for each. If it is called `merged_states`, the command also takes
    several names, and the function gets the states of them all.

    Since 0.1. `merged_states` since 0.3.
    """


@hookspec
def atsp_writers(state: State) -> Mapping[str, Callable[..., Mapping[str, bytes]]] | None:
    """Return {kind: writer} if this format can hold the state; a writer returns files by name.

    The kinds are "wavefunction", called with `(states, stem)`; "density", called with
    `(states, stem, result)` and a result of `density`; and "composition", called with
    `(states, stem, results)` and a result of `composition` for each state. For each kind the latest
    plugin counts, unless the user names one.

    Since 0.2. "composition" since 0.3.
    """
