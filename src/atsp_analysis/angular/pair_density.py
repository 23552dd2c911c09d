"""The two-electron density of a state: the products of its pair amplitudes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from atsp_analysis.angular.removal import Removal, remove
from atsp_analysis.angular.sites import pair_sites
from atsp_analysis.angular.tiles import share_out, tiles
from atsp_analysis.angular.wigner import sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct
from atsp_analysis.model.codes import can_couple, two_l_of, two_s_of
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State, batch_of

_BATCH = 2**23  # coefficients, or elements of Gamma, of the states that share a pass


@dataclass(frozen=True)
class PairDensity:
    """Gamma[ab, cd] = sum over G of z[G, ab] z[G, cd], for the pairs of one term P and parity.

    z is the amplitude of the CSF G of N-2 electrons, coupled with the pair (a b) P, a <= b.
    """

    term: int
    a: Ints  # [pair]
    b: Ints  # [pair]
    gamma: Floats  # [state, pair, pair]

    def weighted(self, csfs: CSFList, state: int, k: int) -> list[tuple[Ints, Ints, Floats]]:
        """For the direct and the exchange term: c, d and w[ab, cd].

        The sum over pairs of t^k(i).t^k(j) is that of w <a||t||c> <b||t||d>, with

            direct:    w = Gamma (-1)^(b+c+P) {P b a; k c d}
            exchange:  the same with c and d swapped, times -(-1)^(c+d-P) in each space
        """
        members, case = distinct(csfs.momentum[self.a], csfs.momentum[self.b])
        a = csfs.momentum[self.a[members]]
        b = csfs.momentum[self.b[members]]
        p = two_l_of(self.term)
        swap = -sign(a + b - p + 2 * csfs.scheme.two_spin - two_s_of(self.term))
        c, d = np.array([[a, b], [b, a]])[..., None, :]
        direct, exchange = sign(b[:, None] + c + p) * six_j(p, b[:, None], a[:, None], 2 * k, c, d)
        return [
            (c, d, self.gamma[state] * factor.take(case, axis=0).take(case, axis=1))
            for c, d, factor in ((self.a, self.b, direct), (self.b, self.a, exchange * swap))
            if factor.any()
        ]


class _PairDensities(list[PairDensity]):
    @property
    def nbytes(self) -> int:
        return sum(density.gamma.nbytes for density in self)


def pair_densities(state: State) -> tuple[list[PairDensity], int]:
    """Gamma among the orbitals outside the closed shells, and the state's place in it."""
    csfs = state.csfs
    batch = batch_of(state, min(32, _BATCH // max(len(csfs), len(csfs.subshells) ** 4)))
    return csfs.cache.get("pairs", batch, partial(_compute, batch)), batch.index(state)


def _compute(states: tuple[State, ...]) -> _PairDensities:
    csfs, vectors = states[0].csfs, np.stack([s.coefficients for s in states], axis=1)
    size, sites = len(csfs.subshells), pair_sites(csfs)

    def part(removal: Removal) -> list[tuple[int, Ints, Floats]]:
        """For each tile of G: its P and parity, its pairs, and their products."""
        b, a = removal.sites.orbitals(csfs).astype(int)
        z = removal.amplitudes(vectors) / (1 + (a == b))[removal.site, None]
        name = 2 * removal.term + ((csfs.l[a] + csfs.l[b]) % 2)[removal.site]
        members, row = distinct(distinct(name)[1], distinct(removal.total)[1], removal.parent)
        pair = (a * size + b)[removal.site]
        rows = share_out(distinct(name[members])[1], row, pair)
        return [
            (int(name[tile.entries[0]]), tile.columns, x @ x.transpose(0, 2, 1))
            for tile in tiles(rows, row, pair).values()
            for x in [tile.dense(z[tile.entries])]
        ]

    b, a = sites.orbitals(csfs).astype(int)
    occurring = np.flatnonzero(np.bincount(a * size + b))
    a, b = np.divmod(occurring, size)
    electron, odd = csfs.scheme.electron(csfs.momentum), (csfs.l[a] + csfs.l[b]) % 2
    found: dict[int, tuple[Ints, Floats]] = {}
    for products in remove(csfs, sites, part):
        for name, pairs, product in products:
            if name not in found:
                fits = can_couple(electron[a], electron[b], np.array(name // 2)) & (odd == name % 2)
                found[name] = occurring[fits], np.zeros((len(states), fits.sum(), fits.sum()))
            known, gamma = found[name]
            place = np.searchsorted(known, pairs)
            gamma[:, place[:, None], place] += product
    return _PairDensities(
        PairDensity(name // 2, *np.divmod(pairs, size), gamma)
        for name, (pairs, gamma) in found.items()
    )
