"""Atoms' densities on the grid of a cell, as plane-wave codes and cube files hold them."""

from math import pi
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Bools, Floats, Ints
from atsp_analysis.base.errors import AtspError, check_type, warn
from atsp_analysis.base.progress import track
from atsp_analysis.operators.space import SpatialDensity, check_grid

_MAX_IMAGES = 5000
_SLAB = 200_000  # points that are evaluated at once
_CUT_OFF = 0.01  # electrons outside the cell that get a warning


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
    to make the charge around it right; all others hold the true density, with that of the images
    along periodic axes. Charge that the cell cuts off gets a warning.
    """
    check_type("density_in_cell", SpatialDensity, density)
    check_grid(shape)
    grid, repeats = np.zeros(shape), np.broadcast_to(periodic, 3).astype(bool)
    lost = add_atom(
        grid, density, np.asarray(cell, float), np.asarray(position, float), repeats, True
    )
    warn_of_cut(lost)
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
    r, charge = density.charge_by_radius()
    beyond = np.cumsum(np.abs(charge)[::-1])[::-1]
    reach = r[beyond > 1e-7].max(initial=r[0])  # what lies further out adds nothing
    shape, inverse = np.array(grid.shape), np.linalg.inv(cell).astype(float)
    scaled, spans = position @ inverse, reach * np.linalg.norm(inverse, axis=0)
    if np.prod(2 * spans[periodic] + 1) > _MAX_IMAGES:
        raise AtspError("the periodic cell is far smaller than the atom")
    spans[~periodic & whole] = 1e6
    ends = np.ceil([(scaled - spans) * shape, (scaled + spans) * shape])
    first, last = np.where(periodic, ends, np.clip(ends, 0, shape)).astype(int)
    steps = cell / shape[:, None]
    _add_box(grid, density, steps, position, list(map(np.arange, first, last)))

    nearest, missing = _at_the_cusp(density, steps, scaled * shape)
    nearest = np.where(periodic, nearest % shape, nearest)
    if ((nearest >= 0) & (nearest < shape)).all():
        adjusted = grid[tuple(nearest)] + missing
        grid[tuple(nearest)] = max(adjusted, 0) if charge.min() >= 0 else adjusted
    return _outside(r, beyond, scaled[~periodic], inverse[:, ~periodic])


def _add_box(grid: Floats, density: Atomic, steps: Floats, at: Floats, box: list[Ints]) -> None:
    """Add the density at the points with these indices along each axis, which wrap around."""
    (i, j, k), shape = box, grid.shape
    plane = (j[:, None, None] * steps[1] + k[:, None] * steps[2] - at).reshape(-1, 3)
    place = (j[:, None] % shape[1] * shape[2] + k % shape[2]).ravel()
    slabs = np.array_split(i, max(1, len(i) * len(plane) // _SLAB)) if len(plane) else []
    for slab in track(slabs, "Filling the grid"):
        planes = density.at(plane + slab[:, None, None] * steps[0])
        for index, values in zip(slab, planes, strict=True):
            np.add.at(grid[index % shape[0]].ravel(), place, values)


def _at_the_cusp(density: Atomic, steps: Floats, centre: Floats) -> tuple[Ints, float]:
    """The nearest point, and what it must gain: the true less the sampled charge, per volume, in a
    flat-topped window that the grid does resolve."""
    r, charge = density.charge_by_radius()
    width = 4 * np.linalg.norm(steps, axis=1).max()
    half = np.ceil(1.75 * width * np.linalg.norm(np.linalg.inv(steps), axis=0)).astype(int)
    check_grid(tuple(2 * half + 1))
    patch = np.indices(2 * half + 1).reshape(3, -1).T - half + np.rint(centre).astype(int)
    points = (patch - centre) @ steps
    distance = np.linalg.norm(points, axis=1)
    sampled = density.at(points) @ np.exp(-((distance / width) ** 6))
    true = charge @ np.exp(-((r / width) ** 6)) / abs(np.linalg.det(steps))
    return patch[distance.argmin()], float(true - sampled)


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
