"""The list of configuration state functions (CSFs), as arrays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct
from atsp_analysis.base.cache import Cache
from atsp_analysis.model.codes import (
    electrons_of,
    shell_code,
    two_l_of,
    two_s_of,
    untagged,
    which_of,
)
from atsp_analysis.model.schemes import Scheme
from atsp_analysis.model.subshells import AnySubshell

MAX_CSFS = 20_000_000


class Shells(NamedTuple):
    """CSFs written out in full, as [CSF, position] arrays. The fields are those of `CSFList`."""

    orbital: Ints
    occupation: Ints
    term: Ints
    resultant: Ints


@dataclass(frozen=True, eq=False, repr=False)
class CSFList:
    """A list of CSFs in LS or jj coupling. Build one with `csf_list`.

    `closed` are the subshells that are full in every CSF and written in none. `subshells` are the
    others, in the order in which they couple.

    The arrays are the angular core's own. Configurations and couplings repeat, so each is stored
    once and a CSF points to its two rows. Rows are padded on the right with empty shells:
    orbital 0, occupation 0, term 0 and an unchanged resultant.
    """

    scheme: Scheme
    closed: tuple[AnySubshell, ...]
    subshells: tuple[AnySubshell, ...]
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
        """With those of the closed shells."""
        return sum(shell.capacity for shell in self.closed) + int(self.occupation[0].sum())

    @property
    def parity(self) -> int:
        """+1 for an even list, -1 for an odd one."""
        return -1 if self.l[self.orbital[0]] @ self.occupation[0] % 2 else 1

    @cached_property
    def cache(self) -> Cache:
        """The angular work that has been done on this list."""
        return Cache()

    @cached_property
    def l(self) -> Ints:
        """l of each of `subshells`."""
        return np.array([shell.l for shell in self.subshells])

    @cached_property
    def momentum(self) -> Ints:
        """2l or 2j of each of `subshells`."""
        return np.array([shell.momentum for shell in self.subshells])

    @cached_property
    def symmetry(self) -> Ints:
        """A number for each of `subshells`, equal for those that can mix."""
        return np.array([shell.symmetry for shell in self.subshells])

    @cached_property
    def total(self) -> Ints:
        """The code of each CSF's total term."""
        return self.resultant[:, -1][self.coupling]

    @cached_property
    def kinds(self) -> Ints:
        """[configuration, position]: the kind of each shell."""
        return shell_code(self.momentum.astype(np.int16)[self.orbital], self.occupation)

    @cached_property
    def shape(self) -> Ints:
        """A number for each configuration, equal for those with the same kinds of shells."""
        return distinct(*self.kinds.T)[1]

    @cached_property
    def patterns(self) -> tuple[Ints, Ints]:
        """The distinct pairs of a shape and a coupling: a CSF of each, and each CSF's."""
        return distinct(self.shape[self.configuration], self.coupling)

    def momenta(self) -> tuple[Ints, Ints]:
        """2L and 2S of each CSF; in jj coupling 2J and 0."""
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
        part = replace(
            self, configuration=self.configuration[chosen], coupling=self.coupling[chosen]
        )
        return part.tidied()

    def tidied(self) -> "CSFList":
        """The same list with no unused or repeated row, and no empty column."""
        used, configuration = distinct(self.configuration)
        orbital, occupation = (a[self.configuration[used]] for a in (self.orbital, self.occupation))
        width = int(np.count_nonzero(occupation.any(axis=0)))
        rows, row = distinct(*shell_code(orbital, occupation).T)
        used, coupling = distinct(self.coupling)
        term, resultant = (a[self.coupling[used], :width] for a in (self.term, self.resultant))
        lines, line = distinct(*term.T, *resultant.T[1:])
        return replace(
            self,
            orbital=orbital[rows, :width],
            occupation=occupation[rows, :width],
            term=term[lines],
            resultant=resultant[lines],
            configuration=row[configuration],
            coupling=line[coupling],
        )

    def with_shells(self, shells: Shells) -> "CSFList":
        """A list on the same subshells, of written-out CSFs that are trusted to be valid.

        Shells are sorted into the order of `subshells`. Only empty and full ones may be out of
        place: they have the term 0 and an even number of electrons, so moving them changes neither
        a coupling nor a sign.
        """
        place = np.where(shells.occupation == 0, len(self.subshells), shells.orbital)
        order = np.argsort(place, axis=1, kind="stable")
        orbital, occupation, term, resultant = (np.take_along_axis(a, order, 1) for a in shells)
        orbital[occupation == 0] = 0
        before = np.zeros_like(resultant[:, 0])
        for position in range(order.shape[1]):
            before = np.where(untagged(term[:, position]) == 0, before, resultant[:, position])
            resultant[:, position] = before
        each = np.arange(len(orbital))
        arrays = orbital, occupation, term, resultant, each, each
        return CSFList(self.scheme, self.closed, self.subshells, *arrays).tidied()

    def notation(self, index: int) -> tuple[list[tuple[str, int]], list[str]]:
        """One CSF as its (orbital, occupation) pairs, and its terms followed by its resultants."""
        row, coupling = self.configuration[index], self.coupling[index]
        shells = [
            (self.subshells[p].label, n)
            for p, n in zip(self.orbital[row].tolist(), self.occupation[row].tolist(), strict=True)
            if n
        ]
        label = self.scheme.term_label
        terms = [label(t, True) for t in self.term[coupling, : len(shells)].tolist()]
        return shells, terms + [
            label(t) for t in self.resultant[coupling, 1 : len(shells)].tolist()
        ]

    def label(self, index: int) -> str:
        """One CSF as text, such as `2s(1) 2p(2)  2S1 3P2 4P`."""
        shells, terms = self.notation(index)
        return " ".join(f"{name}({n})" for name, n in shells) + "  " + " ".join(terms)

    def text(self, shell: Callable[[str, int], str], coupling: Callable[[int], str]) -> str:
        """The whole list as text, for a writer. What repeats is formatted only once.

        Each CSF is `shell(label, electrons)` of each of its shells, and then `coupling(index)`.
        That may depend only on the CSF's terms and on which of its shells are full.
        """
        counts = range(int(self.occupation.max()) + 1)
        cells = [[shell(s.label, n) if n else "" for n in counts] for s in self.subshells]
        configurations = np.array(cells, object)[self.orbital, self.occupation].sum(axis=1)
        is_full = self.occupation == self.scheme.capacity(self.momentum)[self.orbital]
        filling = distinct(*(self.occupation > 0).T, *is_full.T)[1]
        members, group = distinct(filling[self.configuration], self.coupling)
        couplings = np.array(list(map(coupling, members.tolist())), object)
        parts = np.column_stack([configurations[self.configuration], couplings[group]])
        return "".join(parts.ravel().tolist())

    def used_subshells(self) -> list[str]:
        """The labels of those of `subshells` that some CSF has electrons in."""
        rows = np.bincount(self.configuration, minlength=len(self.orbital)) > 0
        used = np.unique(self.orbital[rows][self.occupation[rows] > 0])
        return [self.subshells[p].label for p in used.tolist()]


def less_one_electron(shells: Ints, position: Ints) -> Ints:
    """Rows of shell codes, each with one electron fewer at a position. An emptied shell goes."""
    columns = np.zeros((shells.shape[1] + 1, len(shells)), shells.dtype)  # long rows are faster
    columns[:-1], place = shells.T, np.arange(shells.shape[1], dtype=np.int16)[:, None]
    cell = position * np.int64(len(shells)) + np.arange(len(shells))
    own = columns.take(cell)
    columns.put(cell, own := shell_code(which_of(own), electrons_of(own) - 1))
    moves_up = place >= np.where(own == 0, position, len(place)).astype(np.int16)
    return np.where(moves_up, columns[1:], columns[:-1]).T
