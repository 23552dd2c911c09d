"""Atoms' densities on the grid of a cell, as plane-wave codes and cube files hold them."""

from math import pi
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Bools, Floats, Ints, as_floats
from atsp_analysis.base.errors import AtspError, check_type, warn
from atsp_analysis.molecules.lattice import check_geometry, check_images, reduction, slabs, spans
from atsp_analysis.operators.space import SpatialDensity, check_grid

_CUT_OFF = 0.01  # electrons outside the cell that get a warning
_SLACK = 1e-4  # electrons for which no further point near a nucleus is adjusted


class Atomic(Protocol):
    def at(self, points: ArrayLike) -> Floats: ...
    def charge_by_radius(self) -> tuple[Floats, Floats]: ...


def density_in_cell(
    density: SpatialDensity,
    cell: ArrayLike,
    position: ArrayLike,
    shape: tuple[int, ...],
    periodic: ArrayLike = False,
) -> Floats:
    """The density at (i/n1, j/n2, k/n3) @ cell, for a nucleus at a position. Atomic units.

    No such grid resolves the cusp. So, as in PAW codes, the point nearest the nucleus is adjusted
    to make the charge around it right. If it would turn negative, the top of the peak is cut off
    instead. All other points hold the true density, with that of the images along periodic axes.
    Charge that the cell cuts off gets a warning.
    """
    check_type("density_in_cell", SpatialDensity, density)
    check_grid(shape)
    cell, position = as_floats("the cell", cell), as_floats("the position", position)
    if (cell.shape, position.shape) != ((3, 3), (3,)) or not cell.any(axis=1).all():
        raise AtspError("density_in_cell needs a cell of three vectors, and one position")
    check_geometry(cell, position[None])
    grid, repeats = np.zeros(shape), np.broadcast_to(periodic, 3).astype(bool)
    warn_of_cut(add_atom(grid, density, cell, position, repeats, whole=True))
    return grid


def warn_of_cut(lost: float) -> None:
    if lost > _CUT_OFF:
        warn(f"the box cuts off about {lost:.2g} electrons: centre the atoms in a larger one")


def add_atom(
    grid: Floats,
    density: Atomic,
    cell: Floats,
    position: Floats,
    periodic: Bools,
    whole: bool = False,
) -> float:
    """Add an atom as far as it reaches, or to the `whole` grid. Returns the charge cut off."""
    r, beyond, reach = _tail(density)
    check_images(cell, periodic, reach)
    shape = np.array(grid.shape)
    steps = cell / shape[:, None]
    # A box around the atom, along short steps: along skewed ones it would be mostly empty.
    axes = reduction(steps, periodic)
    centre, half = position @ np.linalg.inv(axes @ steps), spans(axes @ steps, reach)
    half[~periodic & whole] = np.inf
    ends = np.ceil([centre - half, centre + half])
    first, last = np.where(periodic, ends, np.clip(ends, 0, shape)).astype(int)
    for slab in slabs(first, last, axes):
        values = density.at(slab.places(steps, position))
        np.add.at(grid.ravel(), slab.flat(grid.shape), values)
    np.add.at(grid.ravel(), *cusp_adjustment(grid.shape, density, cell, position, periodic))
    inverse = np.linalg.inv(cell).astype(float)
    return _outside(r, beyond, (position @ inverse)[~periodic], inverse[:, ~periodic])


def _tail(density: Atomic) -> tuple[Floats, Floats, float]:
    """Radii, the charge beyond each, and the radius beyond which it adds nothing."""
    r, charge = density.charge_by_radius()
    beyond = np.cumsum(np.abs(charge)[::-1])[::-1]
    return r, beyond, float(r[beyond > 1e-7].max(initial=r[0]))


def cusp_adjustment(
    shape: tuple[int, ...], density: Atomic, cell: Floats, position: Floats, periodic: Bools
) -> tuple[Ints, Floats]:
    """The flat indices of the points by a nucleus that must change, and what each must gain."""
    steps = cell / np.array(shape)[:, None]
    indices, values, missing = _by_the_nucleus(density, steps, position)
    gains = np.zeros(len(values))
    if values.min() < 0:  # a spin density
        gains[0] = missing
    elif (values[0] + missing) * abs(np.linalg.det(steps)) > -_SLACK:
        gains[0] = max(missing, -values[0])
    else:  # uneven steps put several points on the peak: lower the highest to one level
        highest = np.sort(values)[::-1]
        level = ((highest.cumsum() + missing) / np.arange(1, len(values) + 1)).max()
        gains = np.minimum(level - values, 0)
    used = (gains != 0) & (periodic | ((indices >= 0) & (indices < shape))).all(axis=1)
    return np.ravel_multi_index(tuple((indices[used] % shape).T), shape), gains[used]


def _by_the_nucleus(density: Atomic, steps: Floats, position: Floats) -> tuple[Ints, Floats, float]:
    """The points around a nucleus, the nearest first; the density there; and what their sum lacks.

    That is the true less the sampled charge, per volume, in a flat-topped window which is wide
    enough for the grid to resolve it.
    """
    axes = reduction(steps, np.full(3, True))
    short = axes @ steps
    width = 4 * np.linalg.norm(short, axis=1).max()
    half = np.ceil(spans(short, min(1.75 * width, _tail(density)[2]))).astype(int)
    centre = np.rint(position @ np.linalg.inv(short)).astype(int)
    sampled, kept = 0.0, []
    for slab in slabs(centre - half, centre + half + 1, axes):
        points = slab.places(steps, position)
        distance, values = np.linalg.norm(points, axis=1), density.at(points)
        sampled += values @ np.exp(-((distance / width) ** 6))
        near = distance <= max(width / 4, distance.min())
        kept.append((distance[near], slab.indices()[near], values[near]))
    distance, indices, values = map(np.concatenate, zip(*kept, strict=True))
    order = np.lexsort((*indices.T[::-1], distance.round(9)))  # rounding must not decide a tie
    r, charge = density.charge_by_radius()
    true = charge @ np.exp(-((r / width) ** 6)) / abs(np.linalg.det(steps))
    return indices[order], values[order], float(true - sampled)


def _outside(r: Floats, beyond: Floats, scaled: Floats, normals: Floats) -> float:
    """The spherical charge beyond the faces with these normals, averaged over directions."""
    if not len(scaled):
        return 0.0
    if ((scaled < 0) | (scaled > 1)).any():
        return float(beyond[0])
    z = np.linspace(-1, 1, 1000, endpoint=False) + 1e-3  # a spiral at the golden angle
    angle, ring = np.arange(1000) * pi * (3 - 5**0.5) + 1, np.sqrt(1 - z * z)
    directions = np.column_stack([ring * np.cos(angle), ring * np.sin(angle), z])
    rate = directions @ normals
    distance = (((rate > 0) - scaled) / rate).min(axis=1)
    return float(np.interp(distance, r, beyond, right=0).mean())
