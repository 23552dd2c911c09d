"""The sum of spherical atoms at the places of a molecule's or a crystal's nuclei."""

from collections.abc import Mapping
from itertools import product
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.api import read
from atsp_analysis.base.arrays import Floats, Ints, as_floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.parallel import parallel
from atsp_analysis.base.progress import track
from atsp_analysis.library.catalogue import ATOM
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.molecules.cell import add_atom, warn_of_cut
from atsp_analysis.molecules.spherical_atom import SphericalAtom
from atsp_analysis.operators.space import check_grid

if TYPE_CHECKING:
    from ase import Atoms

Source = str | PathLike[str] | Wavefunction | State
_LEAF = 256  # neighbouring points that look up their atoms together
_MAX_IMAGES = 5_000_000


class Promolecule:
    """The spherical atoms of an ASE `Atoms`, with their images along its periodic axes.

    `states` gives, by symbol or by index, the states to use in place of the bundled neutral atoms:
    a name, a wave function (its first state) or a state. Lengths are in angstrom.
    """

    def __init__(self, atoms: "Atoms", states: Mapping[str | int, Source] | None = None) -> None:
        from ase import Atoms, units

        if not isinstance(atoms, Atoms) or not len(atoms):
            raise AtspError("Promolecule needs an ASE Atoms with at least one atom")
        symbols, given = atoms.get_chemical_symbols(), dict(states or {})
        if stray := [key for key in given if key not in symbols and key not in range(len(atoms))]:
            raise AtspError(
                f"states names {stray[0]!r}, which is no symbol or index of these atoms"
            )
        sources = [
            given.get(k, given.get(symbol, ATOM + symbol)) for k, symbol in enumerate(symbols)
        ]
        loaded = {source: _state(source) for source in dict.fromkeys(sources)}
        for k, (source, z) in enumerate(zip(sources, atoms.numbers, strict=True)):
            if round(loaded[source].z) != z:
                raise AtspError(
                    f"atom {k} is {symbols[k]}, but its state has Z = {loaded[source].z:g}"
                )
        self.states = [loaded[source] for source in sources]
        self._tables = [SphericalAtom(state) for state in loaded.values()]
        self._kind = np.array([list(loaded).index(source) for source in sources])
        self._bohr = float(units.Bohr)
        self._positions = atoms.positions / self._bohr
        self._cell = atoms.cell.complete().array / self._bohr
        self._periodic, self._has_cell = atoms.pbc.copy(), atoms.cell.rank == 3
        if (self._periodic & ~atoms.cell.array.any(axis=1)).any():
            raise AtspError("a periodic axis needs a cell vector")

    def density(self, points: ArrayLike) -> Floats:
        """The density in electrons/angstrom^3 at points [..., 3]."""
        from scipy.spatial import KDTree
        from scipy.spatial.distance import cdist

        places, shape = self._wrapped(points)
        owner, images = self._images()
        kinds = [(table, images[self._kind[owner] == k]) for k, table in enumerate(self._tables)]
        trees, total = [KDTree(nuclei) for _, nuclei in kinds], np.zeros(len(places))

        def fill(leaves: list[Ints]) -> None:
            for leaf in leaves:
                near = places[leaf]
                centre = (near.max(0) + near.min(0)) / 2
                radius = np.linalg.norm(np.ptp(near, axis=0)) / 2
                for (table, nuclei), tree in zip(kinds, trees, strict=True):
                    if found := tree.query_ball_point(centre, radius + table.reach):
                        each = np.exp(table.logarithm(cdist(nuclei[found], near)))
                        total[leaf] += each.sum(axis=0)

        leaves = _leaves(places)
        parts = [leaves[k : k + 64] for k in range(0, len(leaves), 64)]
        for _ in track(parallel(fill, parts), "Summing atoms", len(parts)):
            pass
        return total.reshape(shape) / self._bohr**3

    def weights(self, points: ArrayLike) -> Floats:
        """Hirshfeld's weights [atom, ...]: each atom's share of the density, with its images."""
        from scipy.spatial.distance import cdist

        places, shape = self._wrapped(points)
        owner, images = self._images()
        shares, size = np.empty((len(self.states), len(places))), max(1, 2**20 // len(owner))
        for start in range(0, len(places), size):
            logarithm = cdist(images, places[start : start + size])
            for k, table in enumerate(self._tables):
                own = self._kind[owner] == k
                logarithm[own] = table.logarithm(logarithm[own])
            # Taken against the largest, the shares stay finite where every density underflows.
            each = np.add.reduceat(
                np.exp(logarithm - logarithm.max(axis=0)),
                np.searchsorted(owner, range(len(shares))),
            )
            shares[:, start : start + size] = each / each.sum(axis=0)
        return shares.reshape(len(shares), *shape)

    def on_grid(self, gpts: ArrayLike) -> Floats:
        """The density in electrons/angstrom^3 on the cell's grid, which sums to the electrons.

        The point nearest each nucleus is adjusted, as `density_in_cell` does.
        """
        if not self._has_cell:
            raise AtspError("the density on a grid needs a cell: try atoms.center(vacuum=4)")
        if np.shape(gpts) not in ((), (3,)) or np.asarray(gpts).dtype.kind not in "iu":
            raise AtspError(f"gpts must be one or three whole numbers, not {gpts!r}")
        check_grid(shape := tuple(np.broadcast_to(gpts, 3).tolist()))
        grid, atoms = np.zeros(shape), list(zip(self._kind, self._positions, strict=True))
        lost = [
            add_atom(grid, self._tables[k], self._cell, at, self._periodic)
            for k, at in track(atoms, "Atoms")
        ]
        warn_of_cut(sum(lost))
        return grid / self._bohr**3

    def _wrapped(self, points: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
        """Points as rows in bohr, moved into the cell along periodic axes, and their old shape."""
        places = as_floats("Promolecule", points) / self._bohr
        if places.shape[-1:] != (3,) or not (np.abs(places) < 1e100).all():
            raise AtspError("points must be an array [..., 3] of finite numbers")
        return self._into_cell(places.reshape(-1, 3)), places.shape[:-1]

    def _into_cell(self, places: Floats) -> Floats:
        shifts = np.floor(places @ np.linalg.inv(self._cell)) * self._periodic
        return np.asarray(places - shifts @ self._cell)

    def _images(self) -> tuple[Ints, Floats]:
        """The nuclei that reach into the cell: whose image each is, in rising order, and where."""
        inverse, reach = np.linalg.inv(self._cell), max(table.reach for table in self._tables)
        margin = np.maximum(reach * np.linalg.norm(inverse, axis=0), 0.5)
        counts = np.ceil(margin).astype(int) * self._periodic
        if np.prod(2.0 * counts + 1) * len(self.states) > _MAX_IMAGES:
            raise AtspError("the periodic cell is far smaller than its atoms")
        shifts = np.array(list(product(*(range(-n, n + 1) for n in counts))))
        scaled = (self._into_cell(self._positions) @ inverse)[:, None] + shifts
        near = ((np.abs(scaled - 0.5) <= 0.5 + margin) | ~self._periodic).all(axis=2)
        return np.nonzero(near)[0], scaled[near] @ self._cell


def _state(source: Source) -> State:
    if isinstance(source, State):
        return source
    return (source if isinstance(source, Wavefunction) else read(source)).states[0]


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
