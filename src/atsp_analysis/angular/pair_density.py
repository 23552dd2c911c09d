"""The two-electron density of a state: the products of its pair amplitudes."""

from functools import partial
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.pairs import Pairs, pair_tiles
from atsp_analysis.angular.removal import Removal, remove
from atsp_analysis.angular.sites import pair_sites
from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.model.state import State, batch_of

_BATCH = 2**23  # coefficients, or elements of Gamma, of the states that share a pass


class PairDensity(NamedTuple):
    """Gamma[ab, cd] = sum over G of z[G, ab] z[G, cd], for the pairs of one term P and parity.

    z is the amplitude of the CSF G of N-2 electrons, coupled with the pair (a b) P, a <= b.
    """

    pairs: Pairs
    gamma: Floats  # [state, pair, pair]


class _PairDensities(dict[int, PairDensity]):
    @property
    def nbytes(self) -> int:
        return sum(density.gamma.nbytes for density in self.values())


def pair_densities(state: State) -> tuple[dict[int, PairDensity], int]:
    """Gamma outside the closed shells, by the pairs' symmetry; and the state's place in it."""
    csfs = state.csfs
    batch = batch_of(state, min(32, _BATCH // max(len(csfs), len(csfs.subshells) ** 4)))
    return csfs.cache.get("pairs", batch, partial(_compute, batch)), batch.index(state)


def _compute(states: tuple[State, ...]) -> _PairDensities:
    csfs, vectors = states[0].csfs, np.stack([s.coefficients for s in states], axis=1)

    def part(removal: Removal) -> list[tuple[int, Ints, Floats]]:
        """For each tile of G: its symmetry, its pairs, and their products."""
        factor, tiles = pair_tiles(csfs, removal)
        z = removal.amplitudes(vectors) * factor[:, None]
        return [
            (symmetry, tile.columns, x @ x.transpose(0, 2, 1))
            for symmetry, tile in tiles
            for x in [tile.dense(z[tile.entries])]
        ]

    sites, found = pair_sites(csfs), _PairDensities()
    b, a = sites.orbitals(csfs).astype(int)
    occurring = np.flatnonzero(np.bincount(a * len(csfs.subshells) + b))
    for products in remove(csfs, sites, part):
        for symmetry, numbers, product in products:
            if symmetry not in found:
                pairs = Pairs.of(csfs, occurring, symmetry)
                size = len(pairs.number)
                found[symmetry] = PairDensity(pairs, np.zeros((len(states), size, size)))
            pairs, gamma = found[symmetry]
            place = np.searchsorted(pairs.number, numbers)
            gamma[:, place[:, None], place] += product
    return found
