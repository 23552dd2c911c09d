"""The amplitudes that scalar operators need: a dense table for each symmetry of the orbitals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from atsp_analysis.angular.removal import Removal
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, split_by
from atsp_analysis.model.csfs import CSFList


@dataclass(frozen=True)
class Exchanges:
    """A chunk's amplitudes as cells: the tables x[p, K] of all symmetries, laid end to end.

    Here K includes the total term. A cell is there for every p, also where K and p form no CSF.
    """

    removal: Removal
    cell: Ints  # [amplitude]
    orbitals: list[Ints]  # [symmetry]
    sizes: Ints  # [symmetry]: its cells

    @classmethod
    def of(cls, csfs: CSFList, removal: Removal) -> "Exchanges":
        orbitals, p = split_by(csfs.symmetry), removal.orbital(csfs)
        column = np.tril(np.equal.outer(csfs.symmetry, csfs.symmetry), -1).sum(axis=1)
        symmetry = csfs.symmetry[p]
        members, row = distinct(symmetry, removal.total, removal.parent)
        rows = np.bincount(symmetry[members], minlength=len(orbitals))
        sizes = rows * np.bincount(csfs.symmetry)
        first_cell = (offsets(sizes) - offsets(rows))[csfs.symmetry] + column * rows[csfs.symmetry]
        return cls(removal, first_cell[p] + row, orbitals, sizes)

    def bare(self) -> "Exchanges":
        """The same in less memory, to be kept."""
        return replace(self, removal=self.removal.bare(), cell=self.cell.astype(np.int32))

    def cells(self, vectors: Floats) -> Floats:
        """[cell, state] from [CSF, state]."""
        x = np.zeros((self.sizes.sum(), vectors.shape[1]))
        x[self.cell] = self.removal.amplitudes(vectors)
        return x

    def tables(self, cells: Floats) -> Iterator[tuple[Ints, Floats]]:
        """The orbitals of each symmetry, and a view of its cells as [p, K and state]."""
        for orbitals, start, size in zip(
            self.orbitals, offsets(self.sizes), self.sizes, strict=True
        ):
            if size:
                yield orbitals, cells[start : start + size].reshape(len(orbitals), -1)
