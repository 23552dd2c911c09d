"""Spherical atoms at their places, and which of them matter at a point. Atomic units."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, Ints
from atsp_analysis.base.parallel import parallel
from atsp_analysis.base.progress import track
from atsp_analysis.molecules.lattice import images, into_cell, reduction
from atsp_analysis.molecules.spherical_atom import SphericalAtom

R = TypeVar("R")
_LEAF = 256  # neighbouring points that look up their atoms together
_VACUUM = 6.0  # bohr from every nucleus; further out the search for atoms widens


class Around(NamedTuple):
    """A few neighbouring points, and the atoms and images that matter there."""

    points: Ints
    owner: Ints  # the atom of each image
    distance: Floats  # [image, point]
    logarithm: Floats  # ln(rho) [image, point]


@dataclass(frozen=True, eq=False)
class Nuclei:
    tables: list[SphericalAtom]
    kind: Ints  # each atom's table
    positions: Floats
    cell: Floats  # with three vectors, even where the atoms have none
    periodic: Bools

    def density(self, places: Floats) -> Floats:
        """The sum of the atoms and their images at places [point, 3]."""
        total = np.zeros(len(places))

        def fill(around: Around) -> None:
            total[around.points] = np.exp(around.logarithm).sum(axis=0)

        for _ in self.map(fill, places):
            pass
        return total

    def weights(self, places: Floats) -> Floats:
        """Each atom's share of that sum, [atom, point]."""
        from scipy.spatial.distance import cdist

        places, (owner, nuclei) = self._wrapped(places), self._images
        weights, size = np.empty((len(self.kind), len(places))), max(1, 2**20 // len(owner))
        first_images = np.searchsorted(owner, range(len(weights)))
        for start in range(0, len(places), size):
            logarithm = cdist(nuclei, places[start : start + size])
            for k, table in enumerate(self.tables):
                own = self.kind[owner] == k
                logarithm[own] = table.logarithm(logarithm[own])
            weights[:, start : start + size] = np.add.reduceat(shares(logarithm)[0], first_images)
        return weights

    def nearest(self, places: Floats) -> Floats:
        """The distance from each place to the nearest nucleus."""
        places = self._wrapped(places)
        return np.asarray(np.min([tree.query(places)[0] for _, tree in self._trees], axis=0))

    def map(self, function: Callable[[Around], R], places: Floats) -> Iterator[R]:
        """Apply a function to small groups of places, so that no array is atoms times points."""
        places = self._wrapped(places)
        leaves = _leaves(places)
        boxes = np.array([(places[leaf].min(axis=0), places[leaf].max(axis=0)) for leaf in leaves])
        low, high = boxes.reshape(-1, 2, 3).swapaxes(0, 1)
        centres, radii = (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2
        gaps = 1.01 * self.nearest(centres)  # with room for rounding, however far away
        margins = radii + np.maximum(gaps - _VACUUM, 0)

        def apply(part: range) -> list[R]:
            found = [
                tree.query_ball_point(centres[part], margins[part] + max(table.reach, _VACUUM))
                for table, (_, tree) in zip(self.tables, self._trees, strict=True)
            ]
            return [
                function(self._around(leaves[k], places, by_table))
                for k, by_table in zip(part, zip(*found, strict=True), strict=True)
            ]

        parts = [range(len(leaves))[k : k + 16] for k in range(0, len(leaves), 16)]
        for results in track(parallel(apply, parts), "Summing atoms", len(parts)):
            yield from results

    def _around(self, leaf: Ints, places: Floats, by_table: Sequence[list[int]]) -> Around:
        from scipy.spatial.distance import cdist

        kinds = []
        for table, (owner, tree), found in zip(self.tables, self._trees, by_table, strict=True):
            distance = cdist(tree.data[found], places[leaf])
            kinds.append((owner[found], distance, table.logarithm(distance)))
        return Around(leaf, *map(np.concatenate, zip(*kinds, strict=True)))

    def _wrapped(self, places: Floats) -> Floats:
        return into_cell(places, self._compact_cell, self.periodic)

    @cached_property
    def _compact_cell(self) -> Floats:
        return np.asarray(reduction(self.cell, self.periodic) @ self.cell)

    @cached_property
    def _images(self) -> tuple[Ints, Floats]:
        reach = max(table.reach for table in self.tables)
        return images(self.positions, self._compact_cell, self.periodic, reach)

    @cached_property
    def _trees(self) -> list[tuple[Ints, Any]]:
        """For each table, the owners of its images and a search tree of their places."""
        from scipy.spatial import KDTree

        owner, nuclei = self._images
        chosen = (self.kind[owner] == k for k in range(len(self.tables)))
        return [(owner[own], KDTree(nuclei[own])) for own in chosen]


def shares(logarithm: Floats) -> tuple[Floats, Floats]:
    """Each term's share of the sum over the first axis, and that sum, from their logarithms."""
    largest = logarithm.max(axis=0)  # against it the shares stay finite where all terms underflow
    each = np.exp(logarithm - largest)
    total = each.sum(axis=0)
    each /= total
    return each, total * np.exp(largest)


def _leaves(points: Floats) -> list[Ints]:
    """The points in small groups of neighbours."""
    from scipy.spatial import KDTree

    if not len(points):
        return []
    nodes: list[Any] = [KDTree(points, _LEAF).tree]
    leaves = []
    while nodes:
        node = nodes.pop()
        if isinstance(node, KDTree.leafnode):  # equal points make a leaf of any size
            leaves += np.array_split(node.idx, -(-len(node.idx) // _LEAF))
        else:
            nodes += [node.less, node.greater]
    return leaves
