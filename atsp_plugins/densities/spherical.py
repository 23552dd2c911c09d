"""The spherically averaged density between the grid points, and a rule to integrate over it."""

from math import pi

import numpy as np

from atsp_analysis import Floats, State, density_matrix


def spherical_density(state: State, r: Floats) -> tuple[Floats, Floats]:
    """rho = D / (4 pi r^2) and d rho / dr, at radii above zero."""
    orbitals = state.orbitals.values()
    radial = np.array([p.at(r) for p in orbitals]) / r
    slope = (np.array([p.at(r, 1) for p in orbitals]) - radial) / r
    mixed = density_matrix(state) @ radial / (4 * pi)
    return (mixed * radial).sum(axis=0), 2 * (mixed * slope).sum(axis=0)


def volume_rule(state: State, longest_step: float = np.inf) -> tuple[Floats, Floats]:
    """Radii and weights 4 pi r^2 dr: eight Gauss points between neighbours on the grid.

    The grid is too coarse far out for an integrand that oscillates, hence `longest_step`.
    """
    extent = max(p.extent for p in state.orbitals.values())
    even = np.linspace(0, extent, int(extent / longest_step) + 2)
    edges = np.union1d(state.r[state.r < extent], even)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    r = (edges[:-1, None] + half * (nodes + 1)).ravel()
    return r, 4 * pi * r**2 * (half * weights).ravel()
