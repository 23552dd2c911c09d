"""A radial function from a table on any grid, which may be rounded, onto ATSP2K's grid."""

from itertools import product

import numpy as np

from atsp_analysis.base.arrays import Floats

_DEGREE = 8
_WINDOWS = 0.1, 0.25, 0.5, 1.0  # in Z r


def resample(
    r: Floats, values: Floats, power: int, grid: Floats, z: float
) -> tuple[Floats, float, float]:
    """P on the grid, the limit AZ of P / r^power at the nucleus, and the estimated error of AZ."""
    from scipy.interpolate import make_interp_spline

    smooth = values / r**power
    near, error = _near_the_nucleus(r, smooth, power, z)
    on_grid = make_interp_spline(r, smooth, k=5)(np.clip(grid, r[0], r[-1]))
    on_grid[grid < r[0]] = near(grid[grid < r[0]])
    return np.where(grid <= r[-1], on_grid * grid**power, 0), float(near(0.0)), error


def _near_the_nucleus(
    r: Floats, smooth: Floats, power: int, z: float
) -> tuple["np.polynomial.Chebyshev", float]:
    """A least-squares polynomial over a wide window, and the error of its value at r = 0.

    Interpolation would magnify rounding. Tables round P to digits or to decimals, so both weights
    are tried, on several windows; the fit whose residuals disturb the value at 0 least is taken.
    """
    from numpy.polynomial.chebyshev import Chebyshev, chebvander

    fits = []
    for window, exponent in product(_WINDOWS, (0, power)):
        count = max(int(np.searchsorted(r, window / z)), _DEGREE + 6)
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
