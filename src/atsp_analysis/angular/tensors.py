"""All the angular algebra of a one-body operator between two sets of amplitudes."""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.amplitudes import Amplitudes
from atsp_analysis.angular.wigner import nine_j, sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, sums, tabulate
from atsp_analysis.base.parallel import parallel
from atsp_analysis.model.codes import SPACES, two_l_of, two_s_of


class Level(NamedTuple):
    """How the total terms of a state couple to J."""

    two_j: int
    spin_first: bool  # as in a level's file, |(S L) J>, and not |(L S) J>


class Ranks(NamedTuple):
    """An operator's ranks in the two spaces. With a total rank, the bra's and the ket's level."""

    orbital: int
    spin: int
    total: int | None = None
    levels: tuple[Level, Level] | None = None


@dataclass(eq=False)
class Links:
    """The channels of the bras and of the kets that meet in a parent.

    A link is one of each in one tile. A tile's links are a table [bra's, ket's channel].
    """

    bras: Amplitudes
    kets: Amplitudes
    _weights: dict[Ranks, Floats] = field(default_factory=dict)
    _last_products: tuple[tuple[int, int], Floats] | None = None

    def __post_init__(self) -> None:
        bras, kets = self.bras, self.kets
        self.tiles = [b for b in bras.tiles if b in kets.tiles]
        left, right = ([side.tiles[b].columns for b in self.tiles] for side in (bras, kets))
        self.shapes = [(len(a), len(b)) for a, b in zip(left, right, strict=True)]
        sizes, none = np.array([m * n for m, n in self.shapes], int), np.zeros(0, int)
        self.starts = offsets(sizes)
        tables = list(zip(left, right, strict=True))
        a = np.concatenate([none, *(np.repeat(rows, len(columns)) for rows, columns in tables)])
        b = np.concatenate([none, *(np.tile(columns, len(rows)) for rows, columns in tables)])
        self.p, self.q = bras.orbital[a], kets.orbital[b]
        # The weight of a link depends on its terms only, which many links share.
        symmetry = distinct(bras.total, bras.electron)[1]
        parent = bras.parent_term[self.tiles]
        cases, self._case = distinct(
            np.repeat(distinct(parent)[1], sizes), symmetry[a], symmetry[b]
        )
        a, b, parent = a[cases], b[cases], np.repeat(parent, sizes)[cases]
        self._terms = bras.electron[a], kets.electron[b], parent, bras.total[a], kets.total[b]

    @property
    def nbytes(self) -> int:
        return 32 * len(self.p)

    def weights(self, ranks: Ranks) -> Floats:
        """[link]: U in the first space times U in the second, and the factor of the levels."""
        return self._case_weights(ranks)[self._case]

    def _case_weights(self, ranks: Ranks) -> Floats:
        if ranks not in self._weights:
            if ranks.levels:
                coupled = tabulate(partial(_level_factor, ranks), *self._terms[3:])
                self._weights[ranks] = coupled * self._case_weights(Ranks(*ranks[:2]))
            else:
                first, second = (
                    tabulate(partial(_u, 2 * k), *map(space, self._terms))
                    for k, space in zip(ranks[:2], SPACES, strict=True)
                )
                self._weights[ranks] = first * second
        return self._weights[ranks]

    def tensor(self, bra: int, ket: int, ranks: Ranks, size: int) -> Floats:
        """T[p, q] between one bra and one ket."""
        last = self._last_products
        if last is None or last[0] != (bra, ket):
            products, same = [np.zeros(0)], self.bras is self.kets and bra == ket
            for b in self.tiles:
                x = self.bras.dense(b, np.array([bra]))[0]
                y = x if same else self.kets.dense(b, np.array([ket]))[0]
                products.append((x @ y.T).ravel())
            last = self._last_products = (bra, ket), np.concatenate(products)
        cells = sums(self.p * size + self.q, self.weights(ranks) * last[1], size**2)
        return cells.reshape(size, size)

    def matrix(self, bras: Ints, kets: Ints, ranks: Ranks, elements: Floats) -> Floats:
        """[value, bra, ket] for an operator's elements [value, p, q].

        The operator is contracted with the kets' amplitudes first; the rest is one product.
        """
        operator = self.weights(ranks) * elements[:, self.p, self.q]

        def part(numbers: range) -> Floats:
            total = np.zeros((len(elements), len(bras), len(kets)), elements.dtype)
            for k in numbers:
                tile, (m, n) = self.tiles[k], self.shapes[k]
                w = operator[:, self.starts[k] : self.starts[k] + m * n].reshape(-1, m, n)
                if len(used := np.flatnonzero(w.any(axis=(0, 2)))):
                    x = self.bras.dense(tile, bras)[:, used].reshape(len(bras), -1)
                    y = self.kets.dense(tile, kets)
                    for value, one in zip(total, w[:, used], strict=True):
                        value += x @ (one @ y).reshape(len(kets), -1).T
            return total

        count = min(len(self.tiles), 1 + self.bras.nbytes // 2**23, 8) or 1
        first, *rest = parallel(part, [range(k, len(self.tiles), count) for k in range(count)])
        return sum(rest, first)


def _u(k: int, a: Ints, b: Ints, parent: Ints, total: Ints, total2: Ints) -> Floats:
    """U = (-1)^(K+b+L+k) sqrt([L][L']) {a L K; L' b k}, for an electron a or b outside K."""
    root = np.sqrt((total + 1) * (total2 + 1))
    return np.asarray(sign(parent + b + total + k) * root * six_j(a, total, parent, total2, b, k))


def _level_factor(ranks: Ranks, term: Ints, term2: Ints) -> Floats:
    """sqrt([J][J'][R]) {L L' k; S S' s; J J' R}, and (-1)^(L+S-J) for a level's |(S L) J>.

    In jj coupling S = s = 0, and this is 1.
    """
    assert ranks.levels and ranks.total is not None
    (j, level), (j2, level2), rank = *ranks.levels, 2 * ranks.total
    l1, s1, l2, s2 = two_l_of(term), two_s_of(term), two_l_of(term2), two_s_of(term2)
    phase = sign((l1 + s1 - j) * level + (l2 + s2 - j2) * level2)
    root = np.sqrt((j + 1) * (j2 + 1) * (rank + 1))
    return np.asarray(
        phase * root * nine_j(l1, l2, 2 * ranks.orbital, s1, s2, 2 * ranks.spin, j, j2, rank)
    )
