"""A rule to integrate functions of the orbitals, where the grid itself is too coarse."""

from collections.abc import Sequence
from math import pi

import numpy as np

from atsp_analysis import Floats, Orbital, State, gauss_points


def radial_rule(orbitals: Sequence[Orbital], longest_step: float = np.inf) -> tuple[Floats, Floats]:
    """Radii and weights dr: eight Gauss points between neighbours on the first orbital's grid.

    That grid is continued to the nucleus and to the end of the orbitals. Far out it is too coarse
    for an integrand that oscillates, hence `longest_step`.
    """
    r, extent = orbitals[0].r, max(p.extent for p in orbitals)
    edges = np.concatenate([r[0] * 0.5 ** np.arange(1, 60), r, r[-1] * 1.06 ** np.arange(1, 300)])
    even = np.linspace(0, extent, int(extent / longest_step) + 2)
    return gauss_points(np.sort(np.append(edges[edges < extent], even)), 8)


def volume_rule(states: Sequence[State], longest_step: float = np.inf) -> tuple[Floats, Floats]:
    """The same for the orbitals of some states, with the weights 4 pi r^2 dr."""
    r, weights = radial_rule([p for state in states for p in state.orbitals.values()], longest_step)
    return r, 4 * pi * r**2 * weights
