"""The pairs of orbitals that two electrons can leave, sorted by their term P and their parity.

A scalar operator joins only pairs of one *symmetry*, which is the number 2 P + (1 if odd else 0).
A pair of the orbitals a <= b has the number a * (number of subshells) + b.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.removal import Removal
from atsp_analysis.angular.tiles import Tile, share_out, tiles
from atsp_analysis.angular.wigner import sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct
from atsp_analysis.model.codes import can_couple, two_l_of, two_s_of
from atsp_analysis.model.csfs import CSFList


class Pairs(NamedTuple):
    """Those of one symmetry, by rising number."""

    term: int
    number: Ints  # [pair]
    a: Ints  # [pair]
    b: Ints  # [pair]

    @classmethod
    def of(cls, csfs: CSFList, numbers: Ints, symmetry: int) -> "Pairs":
        """Those among the numbers that can have this symmetry."""
        (term, odd), (a, b) = divmod(symmetry, 2), np.divmod(numbers, len(csfs.subshells))
        electron = csfs.scheme.electron(csfs.momentum)
        fits = can_couple(electron[a], electron[b], np.array(term))
        fits &= (csfs.l[a] + csfs.l[b]) % 2 == odd
        return cls(term, numbers[fits], a[fits], b[fits])

    def swap_sign(self, csfs: CSFList) -> Floats:
        """eta = -(-1)^(a+b-P) in each space: what an antisymmetric pair gains as (b a) P."""
        first = csfs.momentum[self.a] + csfs.momentum[self.b] - two_l_of(self.term)
        return np.asarray(-sign(first + 2 * csfs.scheme.two_spin - two_s_of(self.term)), float)

    def factors(self, csfs: CSFList, ranks: Sequence[int]) -> tuple[Floats, Ints]:
        """What multiplies <a||t||c> <b||t||d> in <(a b) P| t^k(1).t^k(2) |(c d) P>:

            direct:    (-1)^(b+c+P) {P b a; k c d}
            exchange:  the same with c and d swapped, times eta

        Returns [rank, direct or exchange, case of ab, case of cd], and the case of each pair.
        """
        members, case = distinct(csfs.momentum[self.a], csfs.momentum[self.b])
        a, b = csfs.momentum[self.a[members]], csfs.momentum[self.b[members]]
        c, d = np.array([[a, b], [b, a]])[..., None, :]
        p, k = two_l_of(self.term), 2 * np.reshape(np.array(ranks, int), (-1, 1, 1, 1))
        factors = sign(b[:, None] + c + p) * six_j(p, b[:, None], a[:, None], k, c, d)
        factors[:, 1] *= self.swap_sign(csfs)[members]
        return factors, case


def pair_tiles(csfs: CSFList, removal: Removal) -> tuple[Floats, list[tuple[int, Tile]]]:
    """A chunk's amplitudes z[G, ab] as dense tiles, whose columns are numbers of pairs.

    Returns the factor 1 / (1 + delta_ab) that each amplitude lacks, and each tile's symmetry
    with the tile.
    """
    b, a = removal.sites.orbitals(csfs).astype(int)
    symmetry = 2 * removal.term + ((csfs.l[a] + csfs.l[b]) % 2)[removal.site]
    members, row = distinct(distinct(symmetry)[1], distinct(removal.total)[1], removal.parent)
    pair = (a * len(csfs.subshells) + b)[removal.site]
    rows = share_out(distinct(symmetry[members])[1], row, pair)
    found = [(int(symmetry[tile.entries[0]]), tile) for tile in tiles(rows, row, pair).values()]
    return (1 / (1 + (a == b)))[removal.site], found
