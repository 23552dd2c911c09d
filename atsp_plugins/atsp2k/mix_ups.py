"""Signs that a list, a vector and orbitals come from different runs. `check` gives the proof."""

import re
from collections.abc import Sequence

import numpy as np

from atsp_analysis import AtspError, Floats, State, warn
from atsp_plugins.atsp2k.labels import spell_out, term_file_name
from atsp_plugins.atsp2k.locating import Files
from atsp_plugins.atsp2k.orbital_file import Record
from atsp_plugins.atsp2k.vector_file import VectorFile

_PROOF = "`atsp-analysis check` tells whether the files belong together"
_SHELL = r"(\d+[a-z])(?:\((\d+)\))?(?:_?\d[A-Z]\w?)*"
_LABEL = re.compile(rf"(?:{_SHELL}\.)*{_SHELL}_(\d[A-Z])[0-9A]?")
_ROUNDING = 2e-7


def check_weights(
    files: Files, stored: VectorFile, states: Sequence[State], weights: Floats | None, line: int
) -> None:
    """The weights of condens are the largest |c| of some or all states. In another order, they show
    that the list was sorted after its vectors were made."""
    sizes = [np.abs(state.coefficients) for state in states if not state.fault]
    if weights is None or not sizes:
        return
    weights, candidates = np.abs(weights), [np.max(sizes, axis=0), *sizes]
    if any(np.abs(size - weights).max() < 5 * _ROUNDING for size in candidates):
        return
    if any(np.abs(np.sort(size) - np.sort(weights)).max() < _ROUNDING for size in candidates):
        cause = f"its weights are the coefficients of {stored.path} in another order"
        raise AtspError(
            f"{files.csfs}, line {line}: {cause}, so it was sorted after they were made"
        )


def check_labels(files: Files, states: Sequence[State]) -> None:
    """A state's label names its dominant CSF, less some full shells. Any other says nothing."""
    for state in states:
        label, size = spell_out(state.label[:200]), np.abs(state.coefficients)
        if state.fault or not (found := _LABEL.fullmatch(label)):
            continue
        named = {name: int(n or 1) for name, n in re.findall(rf"(?:^|\.){_SHELL}", label)}
        dominant = np.flatnonzero(size > size.max() - _ROUNDING)[:50].tolist()
        if dominant and not any(_describes(named, found[5], state, k) for k in dominant):
            cause = f"the state is labelled {state.label}, but its dominant CSF in {files.csfs} is"
            warn(f"{state.origin}: {cause} {state.csfs.label(dominant[0])}; {_PROOF}")
            return


def _describes(named: dict[str, int], term: str, state: State, index: int) -> bool:
    shells, terms = state.csfs.notation(index)
    full = {(shell.label, shell.capacity) for shell in state.csfs.closed + state.csfs.subshells}
    closed = [(shell.label, shell.capacity) for shell in state.csfs.closed]
    return terms[-1][:2] == term and set(shells) - full <= set(named.items()) <= {*shells, *closed}


def check_stamps(files: Files, stored: VectorFile, state: State, records: Sequence[Record]) -> None:
    """mchf writes just the list's orbitals, and stamps each with the run's term or with AV_E.

    Natural orbitals have no energy, and a list that was cut down need not use them all.
    """
    if stored.electrons != 0 or stored.path == files.csfs:
        return
    term = term_file_name(state.csfs).removesuffix(".l")
    stamped = [
        r
        for r in records
        if r.z == state.z and r.energies[0] and re.fullmatch(r"\d[A-Z][eo]?", r.term.strip())
    ]
    other = [
        r.term.strip()
        for r in stamped
        if r.label in state.orbitals and not term.startswith(r.term.strip())
    ]
    unused = [r.label for r in stamped if r.label not in state.orbitals]
    if other or unused:
        cause = (
            f"is from a run on {other[0]}, not {term}"
            if other
            else f"has orbitals such as {unused[0]} that the list lacks"
        )
        warn(f"{files.orbitals} {cause}, so it may not belong to {stored.path}; {_PROOF}")
