"""Cells, their periodic images and their grids. The rows of a cell are its vectors, in bohr."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, Ints, repeat
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track

_MAX_IMAGES = 50_000  # of one atom that reach into its cell
_SLAB = 50_000  # points that are evaluated at once
_FARTHEST = 1e9  # beyond this a position has too few digits for the core of its atom


def check_geometry(cell: Floats, positions: Floats) -> None:
    """Refuse what a relaxation that blew up leaves behind. A cell may lack vectors."""
    if len(lost := np.flatnonzero(~(np.abs(positions) < _FARTHEST).all(axis=1))):
        raise AtspError(f"atom {lost[0]} has no usable position: {positions[lost[0]].tolist()}")
    if not (np.abs(cell) < _FARTHEST).all():
        raise AtspError("a vector of the cell is not finite, or far too long")
    if np.linalg.matrix_rank(cell) < cell.any(axis=1).sum():
        raise AtspError("the cell is flat: its vectors are not independent")


def reduction(cell: Floats, periodic: Bools) -> Ints:
    """The integer matrix that gives the same lattice its shortest vectors, as `matrix @ cell`.

    Only periodic vectors are added to others, so the coordinates along other axes stay.
    """
    if not periodic.any():
        return np.eye(3, dtype=int)
    from ase.geometry import minkowski_reduce

    matrix = np.array(minkowski_reduce(cell, periodic)[1], int)
    along_periodic = cell[~periodic] @ np.linalg.pinv(matrix[periodic] @ cell)
    matrix[~periodic] -= np.rint(along_periodic).astype(int) @ matrix[periodic]
    return matrix


def spans(cell: Floats, radius: float) -> Floats:
    """How far a sphere extends from its centre along each axis, in units of the cell's vectors."""
    return np.asarray(radius * np.linalg.norm(np.linalg.inv(cell), axis=0))


def check_images(cell: Floats, periodic: Bools, reach: float) -> None:
    """Refuse a lattice so fine that an atom of this reach covers countless cells."""
    shortest = reduction(cell, periodic) @ cell
    if np.prod(2 * spans(shortest, reach)[periodic] + 1) > _MAX_IMAGES:
        raise AtspError("the periodic cell is far smaller than its atoms")


def into_cell(places: Floats, cell: Floats, periodic: Bools) -> Floats:
    """Places [point, 3], moved into the cell along its periodic axes."""
    shifts = np.floor(places @ np.linalg.inv(cell)) * periodic
    return np.asarray(places - shifts @ cell)


def images(positions: Floats, cell: Floats, periodic: Bools, reach: float) -> tuple[Ints, Floats]:
    """The nuclei that reach into the cell: whose image each is, in rising order, and where."""
    check_images(cell, periodic, reach)
    margins = np.maximum(spans(cell, reach), 0.5)  # half a cell: each atom's nearest, however far
    owner = np.arange(len(positions))
    scaled = into_cell(positions, cell, periodic) @ np.linalg.inv(cell)
    for axis in np.flatnonzero(periodic):
        first = np.ceil(-margins[axis] - scaled[:, axis]).astype(int)
        last = np.floor(1 + margins[axis] - scaled[:, axis]).astype(int)
        row, step = repeat(last - first + 1)
        owner, scaled = owner[row], scaled[row]
        scaled[:, axis] += first[row] + step
    return owner, scaled @ cell


class Slab(NamedTuple):
    """Rows of grid points. A point's three indices are a row's start plus a step along it."""

    starts: Ints  # [row, 3]
    along: Ints  # [step, 3]

    def indices(self) -> Ints:
        return (self.starts[:, None] + self.along).reshape(-1, 3)

    def places(self, steps: Floats, origin: Floats) -> Floats:
        """The points [point, 3] as seen from an origin, on a grid with these steps."""
        starts, along = (self.starts @ steps - origin).T, (self.along @ steps).T
        return np.asarray(np.add(starts[..., None], along[:, None], order="C").reshape(3, -1).T)

    def flat(self, shape: tuple[int, ...]) -> Ints:
        """Where the points lie in the flattened grid, around which they wrap."""
        starts, along = self.starts % shape, self.along % shape
        strides = np.array([shape[1] * shape[2], shape[2], 1])
        flat = np.add.outer(starts @ strides, along @ strides)
        for axis in np.flatnonzero(along.any(axis=0)):
            wraps = np.add.outer(starts[:, axis], along[:, axis]) >= shape[axis]
            flat -= wraps * (shape[axis] * strides[axis])
        return np.asarray(flat.ravel())


def slabs(first: Ints, last: Ints, axes: Ints) -> Iterator[Slab]:
    """The grid points (i, j, k) @ axes of a box, in parts of a bounded size."""
    i, j, k = map(np.arange, first, last)
    starts = (i[:, None, None] * axes[0] + j[:, None] * axes[1]).reshape(-1, 3)
    if len(k):
        rows = max(1, _SLAB // len(k))
        for row in track(range(0, len(starts), rows), "Going through the grid"):
            yield Slab(starts[row : row + rows], np.outer(k, axes[2]))
