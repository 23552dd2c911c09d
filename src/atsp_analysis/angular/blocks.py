"""A sparse matrix as dense blocks of rows, so that its products run at the speed of BLAS."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, split_by

_CELL_BITS = 17  # a block has at most 2^17 cells


class Rows(NamedTuple):
    """Rows shared out among blocks."""

    block: Ints  # [row]
    place: Ints  # [row]: its place in the block
    heights: Ints  # [block]


class Block(NamedTuple):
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
    """Blocks for the entries (row, column), within the `group` that each row has.

    Most rows use only a few common columns, such as the core's orbitals. So rows are also told
    apart by how rare their rarest column is, which keeps the blocks well filled.
    """
    rarity = np.argsort(np.argsort(-np.bincount(column), kind="stable"))
    width = np.zeros(len(group), np.int64)  # log2 of a bound on the number of columns
    np.maximum.at(width, row, np.ceil(np.log2(np.maximum(rarity + 1, 4))).astype(int)[column])
    kind = distinct(group, width)[1]
    place = np.empty_like(kind)
    for rows in split_by(kind):
        place[rows] = np.arange(len(rows))
    bits = np.maximum(_CELL_BITS - width, 8)
    block = distinct(kind, place >> bits)[1]
    return Rows(block, place & ((1 << bits) - 1), np.bincount(block))


def blocks(rows: Rows, row: Ints, column: Ints) -> dict[int, Block]:
    """The blocks that hold any of these entries, each with just the columns that it needs."""
    block = rows.block[row]
    members, number = distinct(block, column)
    widths = np.bincount(block[members], minlength=len(rows.heights))
    first = offsets(widths)
    cell = ((number - first[block]) * rows.heights[block] + rows.place[row]).astype(np.int32)
    return {
        b: Block(
            entries,
            cell[entries],
            column[members[first[b] : first[b] + widths[b]]],
            int(rows.heights[b]),
        )
        for b, entries in enumerate(split_by(block))
        if len(entries)
    }
