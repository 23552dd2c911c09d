"""A wave function: the states that were read together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.notation import csf_list
from atsp_analysis.model.orbitals import Orbital, radial_grid
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.terms import half_integer


@dataclass(frozen=True, eq=False)
class Wavefunction:
    """States in file order. `name` is the stem of output files; `files` are the inputs, which no
    output may overwrite."""

    states: Sequence[State]
    name: str = "wavefunction"
    files: Sequence[Path] = ()

    def __post_init__(self) -> None:
        if not self.states:
            raise AtspError(f"{self.name} holds no state")
        states = tuple(
            replace(state, index=k, files=tuple(self.files) or state.files)
            for k, state in enumerate(self.states, 1)
        )
        for state in states:
            object.__setattr__(state, "siblings", states)
        object.__setattr__(self, "states", states)

    @classmethod
    def from_arrays(
        cls,
        *,
        z: float,
        orbitals: Mapping[str, ArrayLike],
        csfs: Sequence[tuple[str, str]],
        coefficients: ArrayLike,
        r: ArrayLike | None = None,
        closed: Sequence[str] = (),
        energies: Sequence[float] | None = None,
        j: Sequence[Momentum | None] | None = None,
        name: str = "wavefunction",
    ) -> "Wavefunction":
        """Build a checked wave function from plain arrays and labels.

        `orbitals` maps labels to P(r) on `r`, by default `radial_grid(z)`. A CSF is a pair such as
        ("2s(1) 2p(2)", "2S1 3P2 4P"). `coefficients` is one vector, or a row for each state;
        `energies` and `j` have an entry for each state.
        """
        grid = radial_grid(z) if r is None else r
        functions = [Orbital.from_values(label, z, grid, p) for label, p in orbitals.items()]
        by_label = {orbital.label: orbital for orbital in functions}
        basis = csf_list([csf[0] for csf in csfs], [csf[1] for csf in csfs], closed)
        vectors = np.atleast_2d(np.asarray(coefficients, dtype=float))
        if any(given is not None and len(given) != len(vectors) for given in (energies, j)):
            raise AtspError(f"energies and j need one entry for each of the {len(vectors)} states")
        states = []
        for k, vector in enumerate(vectors):
            energy = None if energies is None else float(energies[k])
            level = None if j is None or (given := j[k]) is None else half_integer(given, "J")
            label = basis.label(int(np.abs(vector[: len(basis)]).argmax()))
            states.append(State(basis, by_label, vector, energy, level, label))
        return cls(states, name)

    def state(self, which: int | str) -> State:
        """The state with this number, counted from 1, or with this label."""
        return pick_state(self.states, which)

    def normalized(self) -> "Wavefunction":
        """The same with every vector scaled to norm 1."""
        scaled = [
            replace(s, coefficients=s.coefficients / np.sqrt(s.norm)) if 0 < s.norm < np.inf else s
            for s in self.states
        ]
        return replace(self, states=scaled)


def pick_state(states: Sequence[State], which: int | str) -> State:
    """The state with this number, counted from 1, or with this label."""
    text = str(which).strip()
    if text.removeprefix("-").isdecimal():
        if 1 <= int(text) <= len(states):
            return states[int(text) - 1]
        raise AtspError(f"there is no state {text}: states are numbered 1 to {len(states)}")
    matches = [state for state in states if state.label == text]
    if len(matches) > 1:
        numbers = ", ".join(f"{s.index}" + f" (J = {s.j})" * (s.j is not None) for s in matches)
        raise AtspError(f"the label {text} is ambiguous: give one of the state numbers {numbers}")
    if not matches:
        known = list(dict.fromkeys(state.label for state in states))
        listed = ", ".join(known[:8]) + ", ..." * (len(known) > 8)
        raise AtspError(f"no state has the label {text!r}; the labels are {listed}")
    return matches[0]
