"""A sparse matrix as dense tiles of rows, so that its products run at the speed of BLAS."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, split_by

_CELL_BITS = 17  # a tile has at most 2^17 cells


class Rows(NamedTuple):
    """Rows shared out among tiles."""

    tile: Ints  # [row]
    place: Ints  # [row]: its place in the tile
    heights: Ints  # [tile]


class Tile(NamedTuple):
    entries: Ints  # which entries of the matrix it holds
    cell: Ints  # [entry]
    columns: Ints
    height: int

    def dense(self, values: Floats) -> Floats:
        """[state, column, row], from its entries' values [entry, state]."""
        table = np.zeros((values.shape[1], len(self.columns) * self.height))
        table[:, self.cell] = values.T
        return table.reshape(-1, len(self.columns), self.height)


def share_out(group: Ints, row: Ints, column: Ints) -> Rows:
    """Tiles for the entries (row, column), within the `group` that each row has.

    Most rows use only a few common columns, such as the core's orbitals. So rows are also told
    apart by how rare their rarest column is, which keeps the tiles well filled.
    """
    rarity = np.argsort(np.argsort(-np.bincount(column), kind="stable"))
    width = np.zeros(len(group), np.int64)  # log2 of a bound on the number of columns
    np.maximum.at(width, row, np.ceil(np.log2(np.maximum(rarity + 1, 4))).astype(int)[column])
    kind = distinct(group, width)[1]
    place = np.empty_like(kind)
    for rows in split_by(kind):
        place[rows] = np.arange(len(rows))
    bits = np.maximum(_CELL_BITS - width, 8)
    tile = distinct(kind, place >> bits)[1]
    return Rows(tile, place & ((1 << bits) - 1), np.bincount(tile))


def tiles(rows: Rows, row: Ints, column: Ints) -> dict[int, Tile]:
    """The tiles that hold any of these entries, each with just the columns that it needs."""
    tile = rows.tile[row]
    members, number = distinct(tile, column)
    widths = np.bincount(tile[members], minlength=len(rows.heights))
    first = offsets(widths)
    cell = ((number - first[tile]) * rows.heights[tile] + rows.place[row]).astype(np.int32)
    return {
        b: Tile(
            entries,
            cell[entries],
            column[members[first[b] : first[b] + widths[b]]],
            int(rows.heights[b]),
        )
        for b, entries in enumerate(split_by(tile))
        if len(entries)
    }
