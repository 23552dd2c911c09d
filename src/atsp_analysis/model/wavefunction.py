"""A wave function: the states that were read together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.base.text import html_table, printable
from atsp_analysis.model.grids import radial_grid
from atsp_analysis.model.notation import Configuration, Coupling, csf_list
from atsp_analysis.model.nucleus import Nucleus
from atsp_analysis.model.orbital_checks import check_dirac_table
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.picking import pick_state
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.subshells import ByLabel, half_integer, plain_label


@dataclass(frozen=True, eq=False)
class Wavefunction:
    """States in file order. `name` is the stem of output files; `files` are the inputs, which no
    output may overwrite. It has a length, and is indexed from 0 like a list."""

    states: Sequence[State]
    name: str = "wavefunction"
    files: Sequence[Path] = ()

    def __post_init__(self) -> None:
        if not self.states:
            raise AtspError(f"{self.name} holds no state")
        check_type("Wavefunction", State, *self.states)
        files = tuple(map(Path, self.files))
        states = tuple(
            replace(state, index=k, files=files or state.files, source=self.name)
            for k, state in enumerate(self.states, 1)
        )
        for state in states:
            vars(state)["siblings"] = states
        object.__setattr__(self, "states", states)
        object.__setattr__(self, "files", files)

    def __len__(self) -> int:
        return len(self.states)

    def __iter__(self) -> Iterator[State]:
        return iter(self.states)

    @overload
    def __getitem__(self, which: int | str) -> State: ...
    @overload
    def __getitem__(self, which: slice) -> Sequence[State]: ...
    def __getitem__(self, which: int | str | slice) -> State | Sequence[State]:
        return self.state(which) if isinstance(which, str) else self.states[which]

    def __repr__(self) -> str:
        count = f"{len(self)} states" if len(self) > 1 else "1 state"
        return f"<Wavefunction {printable(self.name)}: {count}>"

    def overview(self) -> tuple[list[str], list[tuple[object, ...]]]:
        """The heads and rows of a table of the states."""
        heads = ["state", "name", "J", "parity", "label", "energy (hartree)", "norm", "CSFs"]
        rows: list[tuple[object, ...]] = []
        for s in self.states:
            energy, norm = s.energy and f"{s.energy:.9f}", f"{s.norm:.9f}"
            rows.append((s.index, s.name, s.j, s.parity, s.label, energy, norm, len(s.csfs)))
        return heads, rows

    def _repr_html_(self) -> str:
        return html_table(self.name, *self.overview())

    @classmethod
    def from_arrays(
        cls,
        *,
        z: float,
        orbitals: Mapping[str, ArrayLike],
        csfs: Sequence[tuple[Configuration, Coupling]],
        coefficients: ArrayLike,
        r: ArrayLike | None = None,
        closed: Sequence[str] = (),
        energies: Sequence[float] | None = None,
        j: Sequence[Momentum | None] | None = None,
        name: str = "wavefunction",
        az: Mapping[str, float] | None = None,
        small: Mapping[str, ArrayLike] | None = None,
        nucleus: Nucleus | None = None,
        files: Sequence[str | PathLike[str]] = (),
    ) -> "Wavefunction":
        """Build a checked wave function from plain arrays and labels.

        z: the nuclear charge
        orbitals: P(r) = r R(r) by label, in bohr^-1/2
        csfs: for each CSF its configuration and its coupling, as ("2s(1) 2p(2)", "2S1 3P2 4P") or
            as `CSFList.notation` gives them. In jj coupling, ("2s(1) 2p-(1)", "1/2 1/2 1").
        coefficients: one vector, or a row for each state, in the phases of ATSP2K or GRASP
        r: the radii of the orbitals' values, in bohr; by default `radial_grid(z)`
        closed: the subshells that are full in every CSF and written in none
        energies: one for each state, in hartree
        j: one for each state. Without it, LS-coupled states are terms.
        name: the stem of output files
        az: by label, limits of P / r^(l+1) at the nucleus that are known better than a fit would
            find them, in atomic units
        small: Q(r) by label, in bohr^-1/2 and with the sign of dP/dr + kappa P/r. It makes the
            orbitals Dirac's and the CSFs jj-coupled.
        nucleus: the `Nucleus`, with its sizes in bohr; by default a point
        files: the inputs, which no output may overwrite

        >>> from atsp_analysis import expectation
        >>> r = np.linspace(0, 30, 3001)
        >>> (hydrogen,) = Wavefunction.from_arrays(
        ...     z=1,
        ...     r=r,
        ...     orbitals={"1s": 2 * r * np.exp(-r)},
        ...     csfs=[("1s(1)", "2S1")],
        ...     coefficients=[1],
        ... )
        >>> round(expectation(hydrogen, "r"), 6)
        1.5
        """
        grid = radial_grid(z) if r is None else r
        if any(isinstance(csf, str) or len(csf) != 2 for csf in csfs):
            raise AtspError('a CSF is a pair of texts, such as ("2s(1) 2p(2)", "2S1 3P2 4P")')
        limits = ByLabel((plain_label(a), x) for a, x in (az or {}).items())
        smalls = ByLabel((plain_label(a), q) for a, q in (small or {}).items())
        labels = set(map(plain_label, orbitals))
        if stray := (set(limits) - labels) | (set(smalls) ^ labels if small else set()):
            raise AtspError(
                f"az or small does not match the orbitals in {', '.join(sorted(stray))}"
            )
        by_label = {
            a: Orbital.from_values(
                a, z, grid, p, az=limits.get(a), small=smalls.get(a), nucleus=nucleus
            )
            for a, p in orbitals.items()
        }
        configurations, couplings = [csf[0] for csf in csfs], [csf[1] for csf in csfs]
        basis = csf_list(configurations, couplings, closed, scheme="jj" if small else "LS")
        vectors = np.atleast_2d(np.asarray(coefficients, dtype=float))
        if any(given is not None and len(given) != len(vectors) for given in (energies, j)):
            raise AtspError(f"energies and j need one entry for each of the {len(vectors)} states")
        states = []
        for k, vector in enumerate(vectors):
            energy = None if energies is None else float(energies[k])
            level = None if j is None or (given := j[k]) is None else half_integer(given, "J")
            label = basis.label(int(np.abs(vector[: len(basis)]).argmax()))
            states.append(State(basis, by_label, vector, energy, level, label))
        if small:
            check_dirac_table(list(by_label.values()))
        return cls(states, name, [Path(file).absolute() for file in files])

    def state(self, which: int | str) -> State:
        """The state with this number, counted from 1, or with this name or label."""
        return pick_state(self.states, which)

    def normalized(self) -> "Wavefunction":
        """The same with every vector scaled to norm 1."""
        scaled = [
            replace(s, coefficients=s.coefficients / np.sqrt(s.norm)) if 0 < s.norm < np.inf else s
            for s in self.states
        ]
        return replace(self, states=scaled)
