"""Radial functions from tables on any grid, which may be rounded."""

from itertools import product

import numpy as np

from atsp_analysis.base.arrays import Floats
from atsp_analysis.model.grids import FreeGrid

_DEGREE = 8
_WINDOWS = np.array([0.1, 0.25, 0.5, 1.0])  # in Z r
_NUCLEAR_WINDOWS = np.array([0.5, 1.0, 2.0, 4.0])  # in radii of a finite nucleus


def resample(
    r: Floats, values: Floats, power: int, grid: Floats, z: float
) -> tuple[Floats, float, float]:
    """P on the grid, the limit AZ of P / r^power at the nucleus, and the estimated error of AZ."""
    from scipy.interpolate import make_interp_spline

    smooth = values / r**power
    near, error = _near_the_nucleus(r, smooth, power, _WINDOWS / z)
    on_grid = make_interp_spline(r, smooth, k=5)(np.clip(grid, r[0], r[-1]))
    on_grid[grid < r[0]] = near(grid[grid < r[0]])
    return np.where(grid <= r[-1], on_grid * grid**power, 0), float(near(0.0)), error


def is_rounded(values: Floats) -> bool:
    """Whether a column has been through text of 14 digits or fewer, or through single precision."""
    peak = int(np.abs(values).argmax())
    some = values[max(peak - 8, 0) : peak + 1].tolist()
    return all(float(f"{x:.13e}") == x or float(np.float32(x)) == x for x in some)


def without_rounding(
    grid: FreeGrid, values: Floats, power: float, z: float, radius: float
) -> tuple[Floats, float]:
    """A Dirac component with a fit in place of its values near the nucleus, if the fit is better.

    Also returns the estimated error of its limit over r^power. `radius` is that of the nucleus.
    """
    r, sound = grid.r, slice(grid.first_sound, None)
    windows = _NUCLEAR_WINDOWS * radius if radius else _WINDOWS / z
    fit, error = _near_the_nucleus(r[sound], values[sound] / r[sound] ** power, power, windows)

    def departure(table: Floats) -> float:
        """Of the orbital's own series from the fit, at the nucleus."""
        return abs(float(grid.series(table, power, 0)(np.zeros(()), 0) - fit(0.0)))

    if departure(values) > error:
        near = r <= fit.domain[1]
        values = np.append(fit(r[near]) * r[near] ** power, values[~near])
    return values, max(error, departure(values))


def _near_the_nucleus(
    r: Floats, smooth: Floats, power: float, windows: Floats
) -> tuple["np.polynomial.Chebyshev", float]:
    """A least-squares polynomial over a wide window, and the error of its value at r = 0.

    Interpolation would magnify rounding. Tables round P to digits or to decimals, so both weights
    are tried, on several windows; the fit whose residuals disturb the value at 0 least is taken.
    """
    from numpy.polynomial.chebyshev import Chebyshev, chebvander

    fits = []
    for window, exponent in product(windows, (0, power)):
        count = max(int(np.searchsorted(r, window)), _DEGREE + 6)
        x, y = r[:count] / r[count - 1], smooth[:count]
        basis, weight = chebvander(2 * x - 1, _DEGREE), x**exponent
        inverse = np.linalg.pinv(basis * weight[:, None]) * weight
        coefficients = inverse @ y
        # Each residual as it would be had its own point been left out of the fit
        leverage = np.einsum("ik,ki->i", basis, inverse)
        residual = (basis @ coefficients - y) / np.maximum(1 - leverage, 1e-3)
        error = float(np.linalg.norm(chebvander(-1.0, _DEGREE)[0] @ inverse * residual))
        fits.append((Chebyshev(coefficients, [0, r[count - 1]]), error))
    return min(fits, key=lambda fit: fit[1])
