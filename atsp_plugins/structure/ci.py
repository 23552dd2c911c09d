"""A configuration interaction: new states, on the same or the natural orbitals and on any list."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from atsp_analysis import (
    AtspError,
    CSFList,
    Floats,
    Orbital,
    Result,
    State,
    Table,
    Wavefunction,
    common_orbitals,
    existing,
    format_files,
    hookimpl,
    labelled_axes,
    warn,
)
from atsp_plugins.common import energy
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.mean import mean_natural_orbitals
from atsp_plugins.common.roots import Problem, terms_of
from atsp_plugins.common.states import Total, total_of
from atsp_plugins.common.verdict import judge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Orbitals = Mapping[str, Orbital]
Lists = tuple[list[CSFList], Orbitals]

_SUMMARY: Columns = {
    "energy (hartree)": "_state.energy:.9f",
    "residual (hartree)": "residual:.1e",
    "CSFs": lambda root: len(root.coefficients),
}


@dataclass(frozen=True)
class CIRoot(Result):
    residual: float  # the norm of H c - E c, in hartree
    coefficients: Floats  # in the order of the list that was solved last
    _state: State = field(repr=False)

    def _table(self, indices: Sequence[int], **options: Any) -> Table:
        columns: Columns = {
            "CSF": lambda k: k + 1,
            "label": self._state.csfs.label,
            "coefficient": (self.coefficients.item, ".8f"),
        }
        return tabulated(columns, indices, **options)

    def data(self) -> Table:
        return self._table(range(len(self.coefficients)))

    def tables(self) -> list[Table]:
        leading = np.argsort(-np.abs(self.coefficients), kind="stable")[:6].tolist()
        return [
            tabulated(_SUMMARY, [self], keys=0),
            self._table(leading, title="The leading CSFs", detail=True),
            Table([], [], f"The Hamiltonian is {_hamiltonian(self._state)}."),
        ]


@dataclass(frozen=True)
class CI(Result):
    states: Wavefunction  # the new ones. In JSON they replace the input's, each with its result
    results: list[CIRoot]  # one for each

    def __eq__(self, other: object) -> bool:
        """By the numbers, since states are equal only to themselves."""
        return isinstance(other, CI) and self.to_dict() == other.to_dict()

    def files(self, stem: str) -> Mapping[str, bytes]:
        return format_files("wavefunction", list(self.states), stem)

    def to_dict(self) -> dict[str, Any]:
        return {"states": [{"energy": r._state.energy} | r.to_dict() for r in self.results]}

    def tables(self) -> list[Table]:
        heads: Columns = {"state": "_state.index", "name": "_state.name", "J": "_state.j"}
        return [tabulated({**heads, **_SUMMARY}, self.results), self.results[0].tables()[-1]]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The sizes of the coefficients, from which to choose `keep`."""
        ax = labelled_axes(ax, "CSFs, largest first", "size of the coefficient")
        for state in self.states:
            sizes = np.sort(np.abs(state.coefficients))[::-1]
            sizes = sizes[sizes > 1e-10]
            label = f"{state.index}  {state.name.mathtext}"
            ax.loglog(np.arange(1, len(sizes) + 1), sizes, ".-", label=label)
        if len(self.states) <= 10:
            ax.legend(frameon=False)
        return ax


def _hamiltonian(state: State) -> str:
    name, absent = ("Dirac-Coulomb", "") if state.relativistic else ("Coulomb", "Breit-Pauli, ")
    return f"the {name} one, without {absent}Breit, QED or mass terms"


@dataclass(frozen=True, eq=False)
class _RotatedReader:
    """A `list_reader` that knows all the natural orbitals, also those that a short list lacks."""

    read: Callable[[Path, Orbitals], Lists]
    orbitals: Orbitals

    @classmethod
    def of(cls, read: Callable[[Path, Orbitals], Lists], orbitals: Orbitals) -> "_RotatedReader":
        if isinstance(read, cls):  # the orbitals of earlier rounds need not be kept
            return cls(read.read, {**read.orbitals, **orbitals})
        return cls(read, orbitals)

    def __call__(self, path: Path, at_hand: Orbitals) -> Lists:
        return self.read(path, {**self.orbitals, **at_hand})


def _own_symmetries(states: Sequence[State]) -> dict[CSFList, list[Total]]:
    found: dict[CSFList, list[Total]] = {}
    for state in states:
        found.setdefault(state.csfs, []).append(total_of(state))
    return found


def _all_symmetries(blocks: Sequence[CSFList], jj: bool) -> dict[CSFList, list[Total]]:
    """A list for each J, or for each LS term."""
    return {
        csfs if among.all() else csfs.select(among): [Fraction(term[0]) if jj else term]
        for csfs in blocks
        for term, among in terms_of(csfs).items()
    }


def _alike(states: Sequence[State], csfs: CSFList, symmetry: Total) -> list[State]:
    """The states that are sought among the roots of one symmetry on a list."""
    kind = csfs.electrons, csfs.parity, symmetry
    return [s for s in states if (s.csfs.electrons, s.csfs.parity, total_of(s)) == kind]


def _default_count(states: Sequence[State]) -> int:
    return max([1, len(states), *(state.root or 1 for state in states)])


def _leading(state: State) -> tuple[frozenset[tuple[str, int]], int]:
    """The configuration of the largest CSF, with the closed shells, and its term."""
    csfs, largest = state.csfs, int(np.abs(state.coefficients).argmax())
    closed = [(shell.label, shell.capacity) for shell in csfs.closed]
    return frozenset(closed + csfs.notation(largest)[0]), int(csfs.total[largest])


def _warn_of_missed_state(chosen: Sequence[State], made: Sequence[State]) -> None:
    """ATSP2K's files do not number their roots, so a chosen state may lie above those found."""
    for state in (s for s in chosen if s.root is None):
        roots = _alike(made, state.csfs, total_of(state))
        if roots and _leading(state) not in map(_leading, roots):
            cause = "no root has the leading configuration and term of this state"
            warn(
                str(state.error(f"{cause}, which may be a higher root; ask for more with --roots"))
            )
            return


def _warn_of_other_hamiltonian(state: State) -> None:
    if state.coulomb_only is False and judge(state, energy.total(state)).verdict != "holds":
        cause = f"its Hamiltonian may have held more, but that of this CI is {_hamiltonian(state)}"
        also = "" if state.relativistic else "; the levels of an LS term therefore coincide"
        warn(str(state.error(cause + also)))


def _orbitals(states: Sequence[State], natural: bool) -> Orbitals:
    orbitals: dict[str, Orbital] = {}
    for state in states:
        orbitals |= common_orbitals(states[0], state)
    return orbitals | mean_natural_orbitals(states).orbitals() if natural else orbitals


def ci(
    states: Sequence[State],
    natural: bool = False,
    roots: int | None = None,
    list: Path | None = None,
    keep: float = 0.0,
) -> CI:
    """Solve the Coulomb or Dirac-Coulomb CI on the same or the natural orbitals, on any list.

    No orbital is varied, and there are no Breit-Pauli, Breit, QED or mass terms. -o writes all the
    new states as one wave function, in the format of their family.

    natural: first turn the orbitals into the natural ones of the chosen states' mean density
    roots: how many of the lowest roots of each term or J; by default, enough for the chosen states
    list: solve this list of CSFs instead, on the orbitals of NAME's file
    keep: drop the CSFs whose coefficient is smaller in every root, and solve again
    """
    if roots is not None and roots < 1:
        raise AtspError(f"roots must be at least 1, not {roots}")
    if not keep >= 0:
        raise AtspError(f"keep must not be negative, but is {keep}")
    first, orbitals = states[0], _orbitals(states, natural)
    files = [file for state in states for file in state.files]
    reader = first.list_reader and _RotatedReader.of(first.list_reader, orbitals)
    if list is None:
        wanted = _own_symmetries(states)
    elif reader:
        blocks, orbitals = reader(path := existing(list) or list, {})
        wanted, files = _all_symmetries(blocks, first.relativistic), [*files, path.absolute()]
    else:
        raise first.error("another list needs a state that was read from ATSP2K's or GRASP's files")

    # The stamps of the run that made the orbitals would be false beside the new vectors.
    orbitals = {label: replace(p, notes={}) if p.notes else p for label, p in orbitals.items()}
    found = []
    for csfs, symmetries in wanted.items():
        counts = {one: roots or _default_count(_alike(states, csfs, one)) for one in symmetries}
        found += Problem(csfs, orbitals, counts).solve_cut(keep)
    made = [replace(state, notes=first.notes, list_reader=reader) for state, _ in found]
    _warn_of_other_hamiltonian(first)
    if roots is None:
        _warn_of_missed_state(states, made)
    new = Wavefunction(made, first.source or Wavefunction.name, [*dict.fromkeys(files)])
    results = [
        CIRoot(residual, state.coefficients, state)
        for state, (_, residual) in zip(new, found, strict=True)
    ]
    return CI(new, results)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"ci": ci}
