"""Signs that the orbitals were made for another nucleus, or with another speed of light."""

from collections.abc import Iterable

import numpy as np

from atsp_analysis import Floats, Orbital, warn
from atsp_analysis.constants import ALPHA
from atsp_plugins.grasp.locating import Files

_LIGHT = 1 / ALPHA
_SLOPE = np.array([1, -8, 0, 8, -1]) / 12  # a first derivative from five points


def check_charge_and_light(files: Files, orbitals: Iterable[Orbital]) -> None:
    """Only a warning, since rci may be run on estimates or on the orbitals of a neighbour."""
    innermost = min(orbitals, key=lambda orbital: (orbital.l, orbital.n))
    with np.errstate(all="ignore"):  # a component may be zero
        charges, speeds = _charge_and_light(innermost)
    if not (np.isfinite(charges).all() and (speeds > 0).all()):
        return  # these functions solve no Dirac equation
    if _differs(charges, innermost.z, 0.02 + 2e-3 * innermost.z):
        warn(
            f"{files.isodata} has Z = {innermost.z:g}, but the orbitals of {files.orbitals} were "
            f"made for Z = {round(charges[0], 1):g}; --isodata can name another file"
        )
    if _differs(speeds, _LIGHT, 2e-3 * _LIGHT):
        warn(
            f"the orbitals of {files.orbitals} were made with {speeds[0] / _LIGHT:.4g} times the "
            "true speed of light, so energies, magnetic properties and rates can be wrong"
        )


def _charge_and_light(orbital: Orbital) -> tuple[Floats, Floats]:
    """Several estimates of Z and of c, from the Dirac equation just outside the nucleus:

        (P' + kappa P/r) / Q = 2c + (E - V)/c        (Q' - kappa Q/r) / P = -(E - V)/c

    Their sum is 2c. So near the nucleus r (E - V) is a straight line, which is Z at r = 0.
    """
    grid, kappa = orbital.r, orbital.kappa or 0
    scale = grid[np.abs(orbital.values).argmax()] / orbital.n**2  # about 1/Z, whatever isodata says
    radii = max(1e-3, 1e-2 * scale) * np.array([1, 2, 3])  # bohr
    points = np.searchsorted(grid, radii).clip(2, len(grid) - 3)
    around = points[:, None] + np.arange(-2, 3)

    def power(values: Floats) -> Floats:
        """r f'/f, by differences, since a spline would slow every reading."""
        return np.asarray((np.log(abs(values[around])) @ _SLOPE) / (np.log(grid[around]) @ _SLOPE))

    r, p, q = grid[points], orbital.component("P"), orbital.component("Q")
    ratio = p[points] / q[points]
    upper, lower = (power(p) + kappa) * ratio / r, (power(q) - kappa) / (ratio * r)
    speeds = (upper + lower) / 2
    line = -speeds * r * lower
    return line[:-1] - r[:-1] * np.diff(line) / np.diff(r), speeds


def _differs(estimates: Floats, expected: float, tolerance: float) -> bool:
    """Estimates that scatter prove nothing, as for orbitals converted from ATSP2K's."""
    return bool(abs(estimates[0] - expected) > tolerance + 5 * np.ptp(estimates))
