"""The list of configuration state functions (CSFs), as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct
from atsp_analysis.model.terms import Subshell, term_label, two_l_of, two_s_of

MAX_CSFS = 20_000_000


class Shells(NamedTuple):
    """CSFs written out in full, as [CSF, position] arrays. The fields are those of `CSFList`."""

    orbital: Ints
    occupation: Ints
    term: Ints
    resultant: Ints


@dataclass(frozen=True, eq=False, repr=False)
class CSFList:
    """A list of CSFs in LS coupling. Build one with `csf_list`.

    `closed` are the subshells that are full in every CSF and written in none. `subshells` are the
    others, in the order in which they couple.

    The arrays are the angular core's own. Configurations and couplings repeat, so each is stored
    once and a CSF points to its two rows. Rows are padded on the right with empty shells:
    orbital 0, occupation 0, term 1S and an unchanged resultant.
    """

    closed: tuple[Subshell, ...]
    subshells: tuple[Subshell, ...]
    orbital: Ints  # [configuration, position]: index into subshells
    occupation: Ints  # [configuration, position]
    term: Ints  # [coupling, position]: the term of the shell
    resultant: Ints  # [coupling, position]: the term of all shells up to this one
    configuration: Ints  # [CSF]
    coupling: Ints  # [CSF]

    def __len__(self) -> int:
        return len(self.configuration)

    def __repr__(self) -> str:
        return f"<CSFList: {len(self)} CSFs of {self.electrons} electrons>"

    @property
    def electrons(self) -> int:
        return sum(shell.capacity for shell in self.closed) + int(self.occupation[0].sum())

    @property
    def parity(self) -> int:
        """+1 for an even list, -1 for an odd one."""
        return -1 if self.l[self.orbital[0]] @ self.occupation[0] % 2 else 1

    @cached_property
    def l(self) -> Ints:
        """l of each of `subshells`."""
        return np.array([shell.l for shell in self.subshells])

    @cached_property
    def total(self) -> Ints:
        """The code of each CSF's total term."""
        return self.resultant[:, -1][self.coupling]

    @cached_property
    def shape(self) -> Ints:
        """A number for each configuration, equal for those that differ only in their n."""
        return distinct(*self.kinds().T)[1]

    def kinds(self) -> Ints:
        """[configuration, position]: 16 l + N, which is all the angular algebra sees of a shell."""
        return np.where(self.occupation > 0, 16 * self.l[self.orbital] + self.occupation, 0)

    def momenta(self) -> tuple[Ints, Ints]:
        """2L and 2S of each CSF."""
        return two_l_of(self.total), two_s_of(self.total)

    def shells(self, chosen: Ints | Bools | slice = slice(None)) -> Shells:
        rows, couplings = self.configuration[chosen], self.coupling[chosen]
        return Shells(
            self.orbital[rows],
            self.occupation[rows],
            self.term[couplings],
            self.resultant[couplings],
        )

    def select(self, chosen: Ints | Bools) -> "CSFList":
        """The list of the chosen CSFs, given as indices or as a mask. `subshells` stay."""
        return from_shells(self.closed, self.subshells, self.shells(chosen))

    def notation(self, index: int) -> tuple[list[tuple[str, int]], list[str]]:
        """One CSF as its (orbital, occupation) pairs and the terms of its coupling line."""
        row, coupling = self.configuration[index], self.coupling[index]
        shells = [
            (self.subshells[p].label, n)
            for p, n in zip(self.orbital[row].tolist(), self.occupation[row].tolist(), strict=True)
            if n
        ]
        terms = [term_label(t, True) for t in self.term[coupling, : len(shells)].tolist()]
        resultants = [term_label(t) for t in self.resultant[coupling, 1 : len(shells)].tolist()]
        return shells, terms + resultants

    def label(self, index: int) -> str:
        """One CSF as text, such as `2s(1) 2p(2)  2S1 3P2 4P`."""
        shells, terms = self.notation(index)
        return " ".join(f"{name}({n})" for name, n in shells) + "  " + " ".join(terms)


def from_shells(
    closed: Sequence[Subshell], subshells: Sequence[Subshell], shells: Shells
) -> CSFList:
    """Store written-out CSFs, which are trusted to be valid.

    Shells are sorted into the order of `subshells`. Only empty and full ones may be out of place:
    they are 1S and even, so moving them changes neither a coupling nor a sign.
    """
    empty = shells.occupation == 0
    order = np.argsort(np.where(empty, len(subshells), shells.orbital), axis=1, kind="stable")
    order = order[:, : (~empty).sum(axis=1).max()]
    orbital, occupation, term, resultant = (np.take_along_axis(a, order, 1) for a in shells)
    orbital[occupation == 0] = 0
    before = np.zeros_like(resultant[:, 0])
    for position in range(order.shape[1]):
        before = np.where(term[:, position] == 0, before, resultant[:, position])
        resultant[:, position] = before
    rows, configuration = distinct(*orbital.T, *occupation.T)
    couplings, coupling = distinct(*term.T, *resultant.T)
    return CSFList(
        tuple(closed),
        tuple(subshells),
        orbital[rows],
        occupation[rows],
        term[couplings],
        resultant[couplings],
        configuration,
        coupling,
    )


def stack(parts: Sequence[Shells]) -> Shells:
    """Join written-out CSFs of any widths, for `from_shells`."""
    width = max(part.orbital.shape[1] for part in parts)
    return Shells(
        *(
            np.concatenate([np.pad(a, ((0, 0), (0, width - a.shape[1]))) for a in arrays])
            for arrays in zip(*parts, strict=True)
        )
    )
