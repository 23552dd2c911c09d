"""The spin-summed, spherically averaged density matrix: the rank-zero case, made fast."""

from functools import lru_cache

import numpy as np

from atsp_analysis.angular.batches import batch_of
from atsp_analysis.angular.removal import remove_electron
from atsp_analysis.base.arrays import Floats, distinct
from atsp_analysis.model.state import State


def density_matrix(state: State) -> Floats:
    """rho[p, q] = sum over K of x[K, p] x[K, q], for l_p = l_q, in the order of `state.orbitals`.

    D(r) is the sum of rho[p, q] P_p(r) P_q(r). A closed shell holds 4l+2 times the norm.
    """
    batch, closed = batch_of(state, 32), len(state.csfs.closed)
    rho = np.diag(
        [shell.capacity * state.norm for shell in state.csfs.closed] + [0.0] * len(state.csfs.l)
    )
    rho[closed:, closed:] = _open_matrices(batch)[batch.index(state)]
    return rho


@lru_cache(maxsize=4)
def _open_matrices(states: tuple[State, ...]) -> Floats:
    csfs = states[0].csfs
    size = len(csfs.subshells)
    rho = np.zeros((len(states), size, size))
    # Only orbitals of one l meet, so each l gets a dense table of parents by its own orbitals.
    column = np.tril(np.equal.outer(csfs.l, csfs.l), -1).sum(axis=1)
    width = int(column.max()) + 1
    for chunk in remove_electron(csfs, exchanges_only=True):
        l = csfs.l[chunk.orbital]
        rows, row = distinct(l, distinct(chunk.total)[1], chunk.parent)
        bounds = np.searchsorted(l[rows], np.arange(csfs.l.max() + 2))
        cell, x = row * width + column[chunk.orbital], np.zeros((len(rows), width))
        for matrix, state in zip(rho, states, strict=True):
            x.ravel()[cell] = chunk.amplitudes(state.coefficients)
            for k in np.flatnonzero(np.diff(bounds)):
                block, p = x[bounds[k] : bounds[k + 1]], np.flatnonzero(csfs.l == k)
                matrix[p[:, None], p] += (block.T @ block)[: len(p), : len(p)]
    # The diagonal needs no angular algebra, which is why most amplitudes could be skipped.
    for matrix, state in zip(rho, states, strict=True):
        weight = np.bincount(csfs.configuration, state.coefficients**2)
        electrons = weight[:, None] * csfs.occupation
        np.fill_diagonal(matrix, np.bincount(csfs.orbital.ravel(), electrons.ravel(), size))
    return rho
