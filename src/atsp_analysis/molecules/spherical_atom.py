"""A spherical atom as a table that is quick to look up."""

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import Floats
from atsp_analysis.model.state import State
from atsp_analysis.operators.space import charge_in_shells
from atsp_analysis.operators.spherical import log_density

_KNOTS = 2**14
_FAINT = np.log(1e-11)  # electrons/bohr^3 that a sum over atoms may leave out


class SphericalAtom:
    """ln(rho) at even steps in sqrt(r), where straight lines follow it to 1e-6. Atomic units."""

    def __init__(self, state: State) -> None:
        extent = max(orbital.extent for orbital in state.orbitals.values())
        self._step = np.sqrt(extent) / _KNOTS
        r = (self._step * np.arange(_KNOTS + 2)) ** 2
        self._values = log_density(state, r)
        self._rises = np.diff(self._values)
        self._end, self._slope = r[-2], self._rises[-1] / (r[-1] - r[-2])
        self.reach = float(r[self._values > _FAINT].max())
        self._shells = charge_in_shells(lambda r: np.exp(self.logarithm(r)), extent)

    def logarithm(self, r: Floats) -> Floats:
        """ln(rho), which is finite at any distance."""
        place = np.sqrt(np.minimum(r, self._end))
        place *= 1 / self._step
        knot = place.astype(np.intp)
        place -= knot
        place *= self._rises.take(knot)
        place += self._values.take(knot)
        if r.size and r.max() > self._end:
            place += self._slope * np.maximum(r - self._end, 0)
        return np.asarray(place)

    def at(self, points: ArrayLike) -> Floats:
        x = np.asarray(points, float)
        return np.exp(self.logarithm(np.sqrt(np.einsum("...i,...i", x, x))))

    def charge_by_radius(self) -> tuple[Floats, Floats]:
        return self._shells
