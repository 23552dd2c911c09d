"""All removal amplitudes of some states, kept for every operator that follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.removal import Removal, remove
from atsp_analysis.angular.sites import single_sites
from atsp_analysis.angular.tiles import Tile, share_out, tiles
from atsp_analysis.base.arrays import Bools, Floats, Ints, distinct
from atsp_analysis.base.parallel import parallel
from atsp_analysis.model.csfs import CSFList


class Vectors(NamedTuple):
    """Some states on a list that may hold more CSFs than theirs."""

    values: Floats  # [own CSF, state]
    row: Ints | None  # [CSF of the list]: its row in `values`, or -1; None if they are the same


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """x[K, channel] of some states, in tiles of parents K with one term and parity.

    A channel is a total term and an orbital. States that were passed together share their tiles.
    """

    tiles: dict[int, Tile]
    values: dict[int, Floats]  # [tile][entry, state]
    parent_term: Ints  # [tile]
    total: Ints  # [channel]
    orbital: Ints  # [channel]
    electron: Ints  # [channel]: the orbital's term

    @property
    def nbytes(self) -> int:
        return sum(values.nbytes + 12 * len(values) for values in self.values.values())

    def dense(self, tile: int, states: Ints) -> Floats:
        """[state, channel of the tile, K]"""
        return self.tiles[tile].dense(self.values[tile].take(states, axis=1))


class _Part(NamedTuple):
    group: Ints  # [K]: its term and parity
    parent: Ints  # [amplitude]
    channel: Ints  # [amplitude]
    values: list[tuple[Bools, Floats]]  # for each set of states: where it has amplitudes, and those


def amplitudes(csfs: CSFList, sets: Sequence[Vectors]) -> list[Amplitudes]:
    """The amplitudes of several sets of states, in one pass."""
    size, totals = len(csfs.subshells), np.flatnonzero(np.bincount(csfs.resultant[:, -1]))
    total_number = np.cumsum(np.bincount(totals)) - 1
    parity = (csfs.l[csfs.orbital] * csfs.occupation).sum(axis=1)

    def part(removal: Removal) -> _Part:
        orbital = removal.sites.orbitals(csfs)[0]
        odd = (parity[removal.sites.configuration] - csfs.l[orbital]) % 2
        members, parent = distinct(removal.parent)
        group = (2 * removal.term[members] + odd[removal.site[members]]).astype(np.int32)
        channel = total_number[removal.total] * size + orbital[removal.site]
        values = []
        for vectors in sets:
            x = removal.amplitudes(*vectors)
            values.append((used := np.asarray(x.any(axis=1)), x.compress(used, axis=0)))
        return _Part(group, parent.astype(np.int32), channel.astype(np.int32), values)

    parts = list(remove(csfs, single_sites(csfs), part))

    # Join the chunks, and share all their parents out among tiles.
    first = np.cumsum([0] + [len(one.group) for one in parts]).tolist()
    parent = np.concatenate([one.parent + start for one, start in zip(parts, first, strict=False)])
    group = np.concatenate([one.group for one in parts])
    channel = np.concatenate([one.channel for one in parts])
    rows = share_out(distinct(group)[1], parent, channel % size)
    parent_term = np.empty(len(rows.heights), np.int64)
    parent_term[rows.tile] = group // 2
    orbital = np.tile(np.arange(size), len(totals))
    channels = np.repeat(totals, size), orbital, csfs.scheme.electron(csfs.momentum)[orbital]

    def gathered(k: int) -> Amplitudes:
        used, values = (np.concatenate(c) for c in zip(*(p.values[k] for p in parts), strict=True))
        for one in parts:
            one.values[k] = used[:0], values[:0].copy()  # let go of the copy
        found = tiles(rows, parent[used], channel[used])
        by_tile = {b: values.take(tile.entries, axis=0) for b, tile in found.items()}
        return Amplitudes(found, by_tile, parent_term, *channels)

    return list(parallel(gathered, range(len(sets))))
