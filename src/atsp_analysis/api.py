"""The functions that users call: they find plugins by name and hand them the work."""

import dataclasses
from collections.abc import Sequence
from os import PathLike, fspath
from typing import Any

from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.host import registry
from atsp_analysis.host.options import bind
from atsp_analysis.library import catalogue
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.operators.one_body import Operator, expectation_value, reduced_element

File = str | PathLike[str]


def read(
    source: File = "",
    *,
    csfs: File | None = None,
    vectors: File | None = None,
    orbitals: File | None = None,
    normalize: bool = False,
    only: int | str | None = None,
) -> Wavefunction:
    """Read a wave function: a stem, one of its files, a directory or `example:NAME`.

    `csfs`, `vectors` and `orbitals` name files singly. `normalize` scales each vector to norm 1.
    Any damaged vector is an error, unless `only` gives the number or label of the one state that
    must be sound; the others are then refused when they are used.
    """
    named = {"csfs": csfs, "vectors": vectors, "orbitals": orbitals}
    files = {key: fspath(file) for key, file in named.items() if file is not None}
    name = catalogue.resolve(fspath(source))
    if not name and not files:
        raise AtspError("give the name of a wave function, such as example:be_n3")
    found = registry.current().manager.hook.atsp_read_wavefunction(source=name, files=files)
    if found is None:
        readers = ", ".join(registry.current().of_kind(registry.READER)) or "none"
        raise AtspError(f"{fspath(source)}: no reader recognises this; the readers are {readers}")
    if not isinstance(found, Wavefunction):
        raise AtspError(f"{name}: its reader returned a {type(found).__name__}, not a Wavefunction")
    wavefunction = found.normalized() if normalize else found
    for state in wavefunction.states if only is None else [wavefunction.state(only)]:
        state.check()
        if abs(state.norm - 1) > 1e-5:
            warn(str(state.error(f"the norm of the vector is {state.norm:.8g}; it is used as is")))
    return wavefunction


def analyze(state: State | Sequence[State] | Wavefunction, name: str, /, **options: Any) -> Any:
    """Run a post-processor on a state and return its result.

    One that works between states, such as `transition`, also takes several or a wave function.
    """
    entry = registry.current().find(registry.POST_PROCESSOR, name)
    bound = bind(name, entry.options, options, read)
    several = state.states if isinstance(state, Wavefunction) else state
    states = [several] if isinstance(several, State) else list(several)
    if not states or not all(isinstance(one, State) for one in states):
        raise AtspError(f"{name} needs a state, such as read(NAME).states[0]")
    if len(states) > 1 and not entry.takes_all_states:
        raise AtspError(f"{name} takes one state, not {len(states)}: pick one from .states")
    for one in states:
        one.check()
    result = entry.function(states if entry.takes_all_states else states[0], **bound)
    if not dataclasses.is_dataclass(result):
        raise AtspError(f"{name} of plugin {entry.plugin} must return a dataclass")
    return result


def get_operator(operator: str | Operator, /, **parameters: Any) -> Operator:
    """A plugin's operator by name, with its parameters."""
    if isinstance(operator, Operator):
        if parameters:
            raise AtspError(f"{', '.join(parameters)}: parameters go with an operator's name only")
        return operator
    entry = registry.current().find(registry.OPERATOR, operator)
    made = entry.function(**bind(f"operator {operator}", entry.options, parameters, read))
    if not isinstance(made, Operator):
        raise AtspError(f"{operator} of plugin {entry.plugin} must return a OneBodyOperator")
    return made


def expectation(
    state: State, operator: str | Operator, /, *, j: Momentum | None = None, **parameters: Any
) -> Any:
    """The expectation value of the operator's component 0 in M = J: a number or an array.

    An LS term stands for its level J = L+S, unless `j` picks another.
    """
    return expectation_value(state, get_operator(operator, **parameters), j)


def reduced_matrix_element(
    bra: State,
    operator: str | Operator,
    ket: State,
    /,
    *,
    bra_j: Momentum | None = None,
    ket_j: Momentum | None = None,
    ls: bool = False,
    **parameters: Any,
) -> Any:
    """<bra J||W||ket J'> in Edmonds' convention, between states on the same orbitals.

    An LS term stands for its level J = L+S, unless `bra_j` or `ket_j` picks another. With `ls` the
    element is <L S||W||L' S'> between two terms, reduced in orbital and in spin space.
    """
    return reduced_element(bra, get_operator(operator, **parameters), ket, bra_j, ket_j, ls)
