"""The functions that users call: they find plugins by name and hand them the work."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from atsp_analysis.base.errors import AtspError, as_path, check_type, warn
from atsp_analysis.base.text import unpacked_name
from atsp_analysis.host import registry, writers
from atsp_analysis.host.entries import OPERATOR, POST_PROCESSOR, READER
from atsp_analysis.host.options import bind
from atsp_analysis.library import catalogue
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.operators.evaluation import expectation_value, reduced_element
from atsp_analysis.operators.one_body import Operator
from atsp_analysis.output.files import minding_other_stems, write_files

File = str | PathLike[str]
Levels = Sequence[Momentum | None]
States = State | Sequence[State] | Wavefunction


def read(
    source: File = "",
    *,
    csfs: File | None = None,
    vectors: File | None = None,
    orbitals: File | None = None,
    normalize: bool = False,
    only: int | str | None = None,
    isodata: File | None = None,
    partner: State | None = None,
) -> Wavefunction:
    """Read a wave function: a stem, one of its files, a directory, `example:NAME` or `atom:Fe`.

    csfs, vectors, orbitals, isodata: name those files singly
    normalize: scale each vector to norm 1
    only: the number, name or label of the one state that must be sound. The others are then refused
        when they are used. Without it, any damaged vector is an error.
    partner: a state that this wave function will be used with. Of a stem's .m and .cm, that of the
        partner's kind is then read.

    >>> levels = read("example:c3_2s2p_dirac")
    >>> len(levels), levels[2].label, round(levels[2].energy, 5)
    (4, '2s.2p_1P', -36.02111)
    """
    named = {"csfs": csfs, "vectors": vectors, "orbitals": orbitals, "isodata": isodata}
    for file in source, *filter(None, named.values()):
        as_path("read", file)
    files = {key: fspath(file) for key, file in named.items() if file is not None}
    name = catalogue.resolve(fspath(source))
    if not name and not files.keys() - {"isodata"}:
        raise AtspError("give the name of a wave function, such as example:be_n3")
    found = registry.current().read(name, files, partner)
    if found is None:
        readers = ", ".join(registry.current().of_kind(READER)) or "none"
        raise AtspError(f"{fspath(source)}: no reader recognises this; the readers are {readers}")
    if not isinstance(found, Wavefunction):
        raise AtspError(f"{name}: its reader returned a {type(found).__name__}, not a Wavefunction")
    found = _completed(found, [name, *files.values()], catalogue.remark(fspath(source)))
    wavefunction = found.normalized() if normalize else found
    for state in wavefunction.states if only is None else [wavefunction.state(only)]:
        state.check()
        if abs(state.norm - 1) > 1e-5:
            warn(str(state.error(f"the norm of the vector is {state.norm:.8g}; it is used as is")))
    if partner is None and files.keys() <= {"isodata"}:
        arguments = {"name": fspath(source), "normalize": normalize, **files}
        for state in wavefunction.states:  # no field, so that a changed state does not inherit it
            vars(state)["_read_as"] = arguments
    return wavefunction


def _completed(found: Wavefunction, names: list[str], remark: str) -> Wavefunction:
    """With what its reader may have left out: the inputs, to protect them, and a name."""
    given = [Path(name).absolute() for name in names if os.path.isfile(name)]  # noqa: PTH113
    known = [*found.files, *(file for state in found.states for file in state.files)]
    files = list(dict.fromkeys(known + given))
    name = found.name
    if name == Wavefunction.name and given:
        name = Path(unpacked_name(given[0])).stem
    if (name, files) == (found.name, list(found.files)) and not remark:
        return found
    noted = [dataclasses.replace(state, remark=remark) for state in found.states if remark]
    return Wavefunction(noted or found.states, name, files)


def _as_states(function: str, given: States) -> list[State]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    states: list[Any] = list(given) if several else [given]  # type: ignore[arg-type]
    if not states:
        raise AtspError(f"{function} needs a state, but got none")
    check_type(function, State, *states)
    return states


def analyze(state: States, name: str, /, **options: Any) -> Any:
    """Run a post-processor on a state and return its result.

    One that works between states, such as `transition`, also takes several or a wave function.
    `lifetimes` then gives a list, with a result for each.

    >>> round(analyze(read("example:be_n3")[0], "density").occupations["2p"], 6)
    0.184586
    """
    check_type("analyze", str, name)
    entry = registry.current().find(POST_PROCESSOR, name)
    states = _as_states(name, state)
    bound = bind(name, entry.options, options, lambda _, other: read(other, partner=states[0]))
    if len(states) > 1 and not entry.takes_all_states:
        raise AtspError(f"{name} takes one state, not {len(states)}: pick one from .states")
    for one in states:
        one.check()
    result = entry.function(states if entry.takes_all_states else states[0], **bound)
    each = result if entry.takes_all_states and isinstance(result, list) else [result] * len(states)
    if len(each) != len(states) or not all(map(dataclasses.is_dataclass, each)):
        raise AtspError(f"{name} of plugin {entry.plugin} must return a dataclass")
    return each[0] if isinstance(state, State) else result


def get_operator(operator: str | Operator, /, **parameters: Any) -> Operator:
    """A plugin's operator by name, with its parameters.

    >>> hamiltonian = get_operator("kinetic") - get_operator("r", power=-1)
    >>> round(expectation(read("atom:H")[0], hamiltonian), 6)
    -0.5
    """
    if isinstance(operator, Operator):
        if parameters:
            raise AtspError(f"{', '.join(parameters)}: parameters go with an operator's name only")
        return operator
    if not isinstance(operator, str):
        wanted = "its name, a OneBodyOperator or radial_operator(function)"
        raise AtspError(f"an operator is {wanted}, not a {type(operator).__name__}")
    entry = registry.current().find(OPERATOR, operator)
    bound = bind(f"operator {operator}", entry.options, parameters, lambda _, name: read(name))
    made = entry.function(**bound)
    if not isinstance(made, Operator):
        raise AtspError(f"{operator} of plugin {entry.plugin} must return a OneBodyOperator")
    return made.with_parts(lambda part: dataclasses.replace(part, name=operator))


def expectation(
    state: State, operator: str | Operator, /, *, j: Momentum | None = None, **parameters: Any
) -> Any:
    """The expectation value of the operator's component 0 in M = J: a number or an array.

    An LS term stands for its level J = L+S, unless `j` picks another.

    >>> round(expectation(read("atom:H")[0], "r", power=2), 6)
    3.0
    """
    check_type("expectation", State, state)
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
    """<bra J||W||ket J'> in Edmonds' convention, between states on any orbitals.

    An LS term stands for its level J = L+S, unless `bra_j` or `ket_j` picks another. With `ls` the
    element is <L S||W||L' S'> between two terms, reduced in orbital and in spin space.

    >>> s, p = read("example:li_common_2s")[0], read("example:li_common_2p")[0]
    >>> round(reduced_matrix_element(s, "electric-multipole", p, ket_j="3/2") ** 2, 2)
    22.3
    """
    check_type("reduced_matrix_element", State, bra, ket)
    return reduced_element(bra, get_operator(operator, **parameters), ket, bra_j, ket_j, ls)


def reduced_matrix_elements(
    bras: States,
    operator: str | Operator,
    kets: States,
    /,
    *,
    bra_j: Momentum | Levels | None = None,
    ket_j: Momentum | Levels | None = None,
    ls: bool = False,
    **parameters: Any,
) -> Any:
    """`reduced_matrix_element` for all pairs at once, as an array [bra, ket, ...].

    That costs little more than one pair. `bra_j` and `ket_j` are one J, or one for each state; a
    state may be given several times.

    >>> even, odd = read("example:c3_2s2_dirac"), read("example:c3_2s2p_dirac")
    >>> (reduced_matrix_elements(even, "electric-multipole", odd) ** 2).round(2)
    array([[0.  , 0.  , 2.45, 0.  ]])
    """
    from atsp_analysis.operators.matrices import reduced_elements  # as in `reduced_element`

    sides = [_as_states("reduced_matrix_elements", side) for side in (bras, kets)]
    left, right = (
        [j] * len(side)
        if j is None or isinstance(j, str) or not isinstance(j, Iterable)
        else list(j)
        for side, j in zip(sides, (bra_j, ket_j), strict=True)
    )
    if (len(left), len(right)) != (len(sides[0]), len(sides[1])):
        raise AtspError("bra_j and ket_j must be one J, or one for each state")
    return reduced_elements(
        sides[0], get_operator(operator, **parameters), sides[1], left, right, ls
    )


def format_files(
    kind: str, states: Sequence[State], stem: str, *more: Any, format: str | None = None
) -> Mapping[str, bytes]:
    """Files of a kind, by name, from a plugin that can hold the states: see `atsp_writers`.

    `format` names that plugin. By default it is the one that `--format` names, or else the latest.
    """
    states = _as_states("format_files", states)
    if len({state.relativistic for state in states}) > 1:
        raise AtspError("relativistic states cannot share a file with others")
    return dict(writers.find(kind, states[0], format)(states, stem, *more))


def save(wavefunction: States, stem: File, *, format: str | None = None) -> list[Path]:
    """Write a state or a wave function, and return the paths.

    LS states become ATSP2K's STEM.c, STEM.w and STEM.l or STEM.j; with several lists, a term file
    for each. jj states become GRASP's STEM.c, STEM.w, STEM.m or STEM.cm, and isodata. A writer from
    another package takes over, unless `format` names a plugin, such as "atsp2k" or "grasp".

    >>> [path.name for path in save(read("example:be_hf"), "be", format="atsp2k")]
    ['be.c', 'be.l', 'be.w']
    """
    states, stem = _as_states("save", wavefunction), as_path("save", stem)
    named = format_files("wavefunction", states, stem.name, format=format)
    files = {stem.with_name(name): content for name, content in named.items()}
    with minding_other_stems(files, stem.name):
        write_files(files, [path for state in states for path in state.files])
    return list(files)
