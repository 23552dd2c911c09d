"""The spherically averaged density, at any radii."""

from math import pi

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.state import State

_TRUSTED = 1e-14  # per electron: below this the stored orbitals begin to end


def spherical_density(state: State, r: ArrayLike, derivative: int = 0) -> Floats:
    """rho = D / (4 pi r^2) in electrons/bohr^3, or d rho / dr, at radii in bohr.

    Hydrogen has rho = exp(-2r) / pi:

    >>> from atsp_analysis import read
    >>> hydrogen = read("atom:H")[0]
    >>> (pi * spherical_density(hydrogen, [0, 1])).round(4).tolist()
    [1.0, 0.1353]
    >>> (pi * spherical_density(hydrogen, [0, 1], derivative=1)).round(4).tolist()
    [-2.0, -0.2707]
    """
    check_type("spherical_density", State, state)
    if derivative not in (0, 1):
        raise AtspError(f"the derivative must be 0 or 1, not {derivative}")
    rho, orbitals = density_matrix(state), list(state.orbitals.values())
    r = as_floats("spherical_density", r)
    at_nucleus = r == 0
    r = np.where(at_nucleus, 1e-12 * state.r[0], r)  # where P/r has reached its limit
    total = np.zeros(r.shape)
    for name in orbitals[0].components:
        radial = other = np.array([p.at(r, 0, name) for p in orbitals]) / r
        if derivative:
            other = 2 * np.array([p.at(r, 1, name, over_r=True) for p in orbitals])
        total += (np.tensordot(rho, radial, 1) * other).sum(axis=0)
    if derivative and state.relativistic and not state.nucleus.is_point:
        total[at_nucleus] = 0  # there is no cusp, and the series shows only the solver's errors
    return total / (4 * pi)


def log_density(state: State, r: ArrayLike) -> Floats:
    """ln(rho), which stays finite: beyond the stored orbitals it is a straight line in r."""
    check_type("log_density", State, state)
    r, on_grid = as_floats("log_density", r), spherical_density(state, state.r)
    inner, last = (
        np.flatnonzero(on_grid > level * state.csfs.electrons)[-1]
        for level in (100 * _TRUSTED, _TRUSTED)
    )
    inner = min(inner, last - 1)
    slope = np.log(on_grid[last] / on_grid[inner]) / (state.r[last] - state.r[inner])
    inside = spherical_density(state, np.minimum(r, state.r[last]))
    return np.asarray(np.log(np.maximum(inside, 1e-300)) + slope * np.maximum(r - state.r[last], 0))
