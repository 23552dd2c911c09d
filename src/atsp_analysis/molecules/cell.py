"""An atom's density on the grid of a cell, as plane-wave and real-space codes hold it."""

from itertools import product
from math import pi, sqrt

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.operators.space import SpatialDensity, check_grid

_MAX_IMAGES = 5000


def density_in_cell(
    density: SpatialDensity, cell: Floats, scaled: Floats, periodic: Bools, shape: tuple[int, ...]
) -> Floats:
    """The density on the grid, for a nucleus at the `scaled` position. Atomic units."""
    r = np.geomspace(1e-6, density.extent, 2000)
    charge = sqrt(4 * pi) * density.multipoles(r)[0] * r**3 * np.log(r[1] / r[0])
    reach = r[np.cumsum(charge[::-1])[::-1] > 1e-7][-1]  # images beyond this add nothing
    spans = np.where(periodic, reach * np.linalg.norm(np.linalg.inv(cell), axis=0), 0)
    shifts = [
        range(int(np.ceil(-span - x)), int(1 + span - x) + 1) if span else range(1)
        for span, x in zip(spans, scaled, strict=True)
    ]
    if np.prod([len(shift) for shift in shifts], dtype=float) > _MAX_IMAGES:
        raise AtspError("the periodic cell is far smaller than the atom")
    grid = np.zeros(shape)
    for shift in product(*shifts):
        grid += density.on_grid(-(scaled + shift) @ cell, cell, shape)

    # Compare the true and the sampled charge in a flat-topped window that the grid does resolve.
    steps = cell / np.array(shape)[:, None]
    width = 4 * np.linalg.norm(steps, axis=1).max()
    half = np.ceil(2 * width * np.linalg.norm(np.linalg.inv(steps), axis=0)).astype(int)
    check_grid(tuple(2 * half + 1))
    patch = np.indices(2 * half + 1).reshape(3, -1).T - half + np.rint(scaled * shape).astype(int)
    points = (patch - scaled * shape) @ steps
    distance = np.linalg.norm(points, axis=1)
    sampled = density.at(points) @ np.exp(-((distance / width) ** 6))
    true = charge @ np.exp(-((r / width) ** 6)) / abs(np.linalg.det(steps))
    nearest = patch[distance.argmin()]
    nearest = np.where(periodic, nearest % shape, nearest)
    if ((nearest >= 0) & (nearest < shape)).all():
        grid[tuple(nearest)] += true - sampled
    return grid
