"""A scalar two-body operator as a map on coefficients: remove a pair, change it, put it back.

    H c = R^T V R c

R takes a vector to its pair amplitudes. V is a dense matrix between the pairs of one symmetry, and
is the same for every parent. No element between two CSFs is ever formed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from atsp_analysis.angular.pairs import pair_tiles
from atsp_analysis.angular.removal import Removal, chunks
from atsp_analysis.angular.sites import pair_sites
from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.base.parallel import parallel
from atsp_analysis.base.progress import track
from atsp_analysis.model.csfs import CSFList

Interaction = Callable[[int, Ints], Floats]  # V, from a symmetry and the numbers of its pairs

_VALUES = 2**23  # amplitudes of all the vectors that pass through a chunk together


@dataclass(frozen=True)
class _Chunk:
    csfs: Ints  # those that enter
    stages: list[Any]  # sparse matrices, from those CSFs to the tiles' cells laid end to end
    tiles: list[tuple[slice, Floats]]  # the cells of each, and V between its pairs

    @classmethod
    def of(cls, csfs: CSFList, removal: Removal, interaction: Interaction) -> "_Chunk":
        from scipy.sparse import coo_array

        factor, tiles = pair_tiles(csfs, removal)
        cell, start, placed = np.empty(len(factor), np.int64), 0, []
        for symmetry, tile in tiles:
            cell[tile.entries] = start + tile.cell
            end = start + len(tile.columns) * tile.height
            placed.append((slice(start, end), interaction(symmetry, tile.columns)))
            start = end
        entering, inputs = removal.inputs()
        placing = coo_array((factor, (cell, np.arange(len(cell)))), shape=(start, len(cell)))
        return cls(entering, [inputs, *removal.matrices, placing], placed)

    def compacted(self) -> "_Chunk":
        """The same for many uses: stages are multiplied out wherever that leaves fewer entries."""
        stages = [_small(self.stages[0])]
        for stage in map(_small, self.stages[1:]):
            product = stage @ stages[-1]
            if product.nnz <= stage.nnz + stages[-1].nnz:
                stages[-1] = product
            else:
                stages.append(stage)
        return replace(self, stages=stages)

    @property
    def nbytes(self) -> int:
        """Of a compacted chunk."""
        arrays = [a for stage in self.stages for a in (stage.data, stage.indices, stage.indptr)]
        return sum(a.nbytes for a in [self.csfs, *arrays, *(v for _, v in self.tiles)])

    def apply(self, vectors: Floats) -> tuple[Ints, Floats]:
        """Its part of the product: the CSFs, and their values [CSF, vector]."""
        result = vectors.take(self.csfs, axis=0)
        step = max(1, _VALUES // max(stage.shape[0] for stage in self.stages))
        for first in range(0, result.shape[1], step):
            x = result[:, first : first + step]
            for stage in self.stages:
                x = stage @ x
            for cells, v in self.tiles:
                table = x[cells].reshape(len(v), -1)
                table[:] = v @ table
            for stage in reversed(self.stages):
                x = stage.T @ x
            result[:, first : first + step] = x
        return self.csfs, result


def _small(stage: Any) -> Any:
    """A sparse matrix by columns, of which it has fewer than rows, with 4-byte indices."""
    from scipy.sparse import csc_array

    coordinates = tuple(index.astype(np.int32) for index in stage.coords)
    return csc_array((stage.data, coordinates), shape=stage.shape)


class PairMap:
    """R^T V R on a list. It keeps chunks up to `memory` bytes, and makes the rest for each use."""

    def __init__(self, csfs: CSFList, interaction: Interaction, memory: int) -> None:
        self._csfs, self._interaction = csfs, interaction
        # Where a parent has many pairs, V is large, and only a large chunk makes good use of it.
        sites = pair_sites(csfs)
        pairs_per_parent = len(sites.parent) // (int(sites.parent.max()) + 1)
        self._removals = chunks(csfs, sites, scale=min(1 + pairs_per_parent // 40, 8))
        self._kept: list[_Chunk] = []
        numbers = range(len(self._removals) if memory else 0)
        made = parallel(lambda number: self._made(number).compacted(), numbers)
        for chunk in track(made, "Removing electrons", len(numbers)):
            if (memory := memory - chunk.nbytes) < 0:
                break
            self._kept.append(chunk)

    def _made(self, number: int) -> _Chunk:
        return _Chunk.of(self._csfs, self._removals[number](), self._interaction)

    def apply(self, vectors: Floats) -> Floats:
        """[CSF, vector] from the same."""

        def part(number: int) -> tuple[Ints, Floats]:
            chunk = self._kept[number] if number < len(self._kept) else self._made(number)
            return chunk.apply(vectors)

        result, count = np.zeros(vectors.shape), len(self._removals)
        parts = parallel(part, range(count))
        if len(self._kept) < count:
            parts = track(parts, "Removing electrons", count)
        for csfs, values in parts:
            result[csfs] += values
        return result
