"""The lowest states of the Coulomb Hamiltonian on a list and its orbitals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atsp_analysis import AtspError, CSFList, Floats, Orbital, State
from atsp_plugins.common.energy import COULOMB
from atsp_plugins.common.labels import configuration_label, numbered_label, term_label
from atsp_plugins.common.states import Term, Total


class Root(NamedTuple):
    energy: float
    vector: Floats
    residual: float


def terms_of(csfs: CSFList) -> dict[Term, NDArray[np.bool_]]:
    """A mask of the CSFs of each term, in the order of the list."""
    two_l, two_s = csfs.momenta()
    first = np.sort(np.unique(csfs.total, return_index=True)[1])
    terms = zip(two_l[first].tolist(), two_s[first].tolist(), strict=True)
    return {(Fraction(l, 2), Fraction(s, 2)): (two_l == l) & (two_s == s) for l, s in terms}


def _belongs(term: Term, symmetry: Total) -> bool:
    if isinstance(symmetry, tuple):
        return term == symmetry
    total_l, spin = term
    return abs(total_l - spin) <= symmetry <= total_l + spin and not (total_l + spin - symmetry) % 1


@dataclass(frozen=True)
class Problem:
    """A list, its orbitals, and how many roots are wanted of each symmetry."""

    csfs: CSFList
    orbitals: Mapping[str, Orbital]
    counts: Mapping[Total, int]

    def solve(self) -> list[tuple[State, float]]:
        """The states, by symmetry and rising energy, each with its residual.

        H keeps L and S. So each term is solved once, and serves every J that it can have.
        """
        carrier = State(self.csfs, self.orbitals, np.eye(1, len(self.csfs))[0])
        found: dict[Total, list[Root]] = {symmetry: [] for symmetry in self.counts}
        for term, among in terms_of(self.csfs).items():
            if served := [symmetry for symmetry in found if _belongs(term, symmetry)]:
                count = max(self.counts[symmetry] for symmetry in served)
                roots = list(map(Root, *COULOMB.lowest(carrier, count, among)))
                for symmetry in served:
                    found[symmetry] += roots
        return [
            (self._state(symmetry, number, root), float(root.residual))
            for symmetry, roots in found.items()
            for number, root in enumerate(_lowest(roots, self.counts[symmetry]), 1)
        ]

    def _state(self, symmetry: Total, number: int, root: Root) -> State:
        csfs, j = self.csfs, None if isinstance(symmetry, tuple) else symmetry
        label = term_label(csfs, root.vector)
        if next(iter(self.orbitals.values())).kappa is not None:
            label = numbered_label(configuration_label(csfs, root.vector), csfs, number)
        energy = float(root.energy)
        return State(
            csfs, self.orbitals, root.vector, energy, j, label, coulomb_only=True, root=number
        )

    def solve_cut(self, keep: float) -> list[tuple[State, float]]:
        """`solve` again without the CSFs whose coefficient is below `keep` in every root."""
        whole = self.solve()
        sizes = np.abs([state.coefficients for state, _ in whole])
        if (most := sizes.max(axis=1).min()) < keep:
            raise AtspError(f"keep leaves a root no CSF: its largest coefficient is {most:.6g}")
        if (kept := sizes.max(axis=0) >= keep).all():
            return whole
        cut = replace(self, csfs=self.csfs.select(kept)).solve()
        if len(cut) < len(whole):
            raise AtspError(f"keep leaves a root no CSF: {kept.sum()} for {len(whole)} roots")
        return cut


def _lowest(roots: Sequence[Root], count: int) -> list[Root]:
    return sorted(roots, key=lambda root: root.energy)[:count]
