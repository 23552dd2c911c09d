"""Several vectors over coupled states, and their change from one order of coupling to another.

All momenta are doubled.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from atsp_analysis.angular.wigner import sign
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, repeat
from atsp_analysis.base.errors import AtspError
from atsp_analysis.basis.ls_shell import regrouping

Key = tuple[str, int]  # a quantum number's name, and the place of its shell
# Rows times their numbers and amplitudes. A few CSFs with many open shells could fill any memory.
_MOST_CELLS = 2**27


@dataclass
class Expansion:
    """A row is a coupled state, which its quantum numbers tell from all others."""

    numbers: dict[Key, Ints]
    amplitudes: Floats  # [row, vector]

    def __getitem__(self, key: Key) -> Ints:
        return self.numbers[key]

    def change_signs(self, doubled: Ints) -> None:
        """Multiply each row by (-1)^x, given 2x."""
        self.amplitudes *= sign(doubled)[:, None]

    def mix(
        self, old: Iterable[Key], case: Ints, column: Ints, matrices: Floats, sizes: Ints
    ) -> tuple[Ints, Ints]:
        """Mix the rows that differ only in the `old` numbers, which go.

        Each row is a `column` of the square matrix of its `case`. The matrices are padded beyond
        their `sizes`. Returns each new row's case, and its row in that matrix.
        """
        for key in old:
            del self.numbers[key]
        members, group = distinct(*self.numbers.values())
        case = case[members]
        size = sizes[case]
        start = offsets(size)
        if size.sum() * (len(self.numbers) + self.amplitudes.shape[1]) > _MOST_CELLS:
            raise AtspError(f"the change to LS coupling needs {size.sum():,} CSFs or more")
        mixed = np.zeros((size.sum(), self.amplitudes.shape[1]))
        mixed[start[group] + column] = self.amplitudes
        for n in np.flatnonzero(np.bincount(size)).tolist():
            groups = np.flatnonzero(size == n)
            rows = start[groups, None] + np.arange(n)
            mixed[rows] = matrices[case[groups], :n, :n] @ mixed[rows]
        group, row = repeat(size)
        source = members[group]
        self.numbers = {key: values[source] for key, values in self.numbers.items()}
        self.amplitudes = mixed
        return case[group], row

    def regroup(self, old: Key, new: Key, a: Ints, b: Ints, c: Ints, total: Ints) -> None:
        """From ((a b) old, c) total to (a, (b c) new) total.

        The way back, from (c, (b a) old) to ((c b) new, a), has the same coefficients.
        """
        members, case = distinct(a, b, c, total)
        a, b, c, total = (momentum[members] for momentum in (a, b, c, total))
        least_old = np.maximum(abs(a - b), abs(c - total))
        least_new = np.maximum(abs(b - c), abs(a - total))
        sizes = (np.minimum(b + c, a + total) - least_new) // 2 + 1

        k, element = repeat(sizes**2)
        row, column = np.divmod(element, sizes[k])
        matrices = np.zeros((len(sizes), sizes.max(), sizes.max()))
        matrices[k, row, column] = regrouping(
            a[k], b[k], c[k], total[k], least_old[k] + 2 * column, least_new[k] + 2 * row
        )
        case, row = self.mix([old], case, (self[old] - least_old[case]) // 2, matrices, sizes)
        self.numbers[new] = (least_new[case] + 2 * row).astype(np.int32)
