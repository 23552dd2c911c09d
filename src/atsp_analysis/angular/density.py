"""The spin-summed, spherically averaged density matrix: the rank-zero case, made fast."""

import numpy as np

from atsp_analysis.angular.exchanges import Exchanges
from atsp_analysis.angular.removal import Removal, remove
from atsp_analysis.angular.sites import exchange_sites
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import check_type
from atsp_analysis.model.state import State, batch_of

_BATCH = 32  # states


def density_matrix(state: State) -> Floats:
    """rho[p, q] = sum over K of x[K, p] x[K, q], in the order of `state.orbitals`.

    p and q have the same l, or kappa. D(r) is the sum of rho[p, q] P_p(r) P_q(r), with Q_p Q_q
    added for Dirac orbitals. A closed shell holds its capacity times the norm.

    >>> from atsp_analysis import read
    >>> state = read("example:be_n2")[0]
    >>> list(state.orbitals)
    ['1s', '2s', '2p']
    >>> density_matrix(state).diagonal().round(3).tolist()
    [2.0, 1.805, 0.195]
    """
    check_type("density_matrix", State, state)
    csfs, batch, closed = state.csfs, batch_of(state, _BATCH), len(state.csfs.closed)
    rho = np.diag([shell.capacity * state.norm for shell in csfs.closed] + [0.0] * len(csfs.l))
    matrices = csfs.cache.get("density", batch, lambda: _open_matrices(batch))
    rho[closed:, closed:] = matrices[batch.index(state)]
    return rho


def _open_matrices(states: tuple[State, ...]) -> Floats:
    csfs, vectors = states[0].csfs, np.stack([s.coefficients for s in states], axis=1)
    size = len(csfs.subshells)

    def part(removal: Removal) -> Floats:
        exchanges, rho = Exchanges.of(csfs, removal), np.zeros((len(states), size, size))
        for p, table in exchanges.tables(exchanges.cells(vectors)):
            x = np.ascontiguousarray(table.reshape(len(p), -1, len(states)).transpose(2, 0, 1))
            rho[:, p[:, None], p] = x @ x.transpose(0, 2, 1)
        return rho

    rho = sum(remove(csfs, exchange_sites(csfs), part), np.zeros((len(states), size, size)))
    # The diagonal needs no angular algebra, which is why most amplitudes could be skipped.
    for matrix, state in zip(rho, states, strict=True):
        weight = np.bincount(csfs.configuration, state.coefficients**2)
        electrons = weight[:, None] * csfs.occupation
        np.fill_diagonal(matrix, np.bincount(csfs.orbital.ravel(), electrons.ravel(), size))
    return rho
