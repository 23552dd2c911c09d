"""A scalar one-body operator as a map on coefficients: remove an electron, move it, put it back."""

import numpy as np

from atsp_analysis.angular.exchanges import Exchanges
from atsp_analysis.angular.removal import remove
from atsp_analysis.angular.sites import exchange_sites
from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.base.parallel import parallel
from atsp_analysis.model.csfs import CSFList

_ROUNDING = 1e-15


class Generator:
    """The removal map x of a list, kept for many passes. Vectors are arrays [CSF, state].

    The matrices have a zero diagonal, and whatever they lead out of the list is lost.
    """

    def __init__(self, csfs: CSFList) -> None:
        self._electrons = int(csfs.occupation[0].sum())
        self._chunks = list(
            remove(csfs, exchange_sites(csfs), lambda x: Exchanges.of(csfs, x).bare())
        )

    def apply(self, k: Floats, vectors: Floats) -> Floats:
        """(sum of k[p, q] E_pq) c"""
        return self._pass(k, vectors, [])

    def substitute(self, x: Floats, vectors: Floats) -> Floats:
        """The coefficients on new orbitals P', if the old are P_q = P'_q + sum of P'_p X[p, q].

        By Newton's identities, from e_0 = c and t_0 = 0, where e_k has k electrons moved:

            t_k = X (x(e_(k-1)) - t_(k-1))        e_k = x^T(t_k) / k        c' = sum of e_k
        """
        carried = [np.zeros((chunk.sizes.sum(), 1)) for chunk in self._chunks]
        total, moved = vectors.copy(), vectors
        for k in range(1, self._electrons + 1):
            moved = self._pass(x, moved, carried) / k
            total += moved
            noise = _ROUNDING * np.abs(total).max()
            if np.abs(moved).max() < noise and all(np.abs(t).max() < noise for t in carried):
                break
        return total

    def _pass(self, matrix: Floats, vectors: Floats, carried: list[Floats]) -> Floats:
        """x^T(t) with t = matrix (x(vectors) - carried). t replaces what is carried, if any."""

        def part(number: int) -> tuple[Ints, Floats]:
            chunk = self._chunks[number]
            cells = chunk.cells(vectors)
            if carried:
                cells -= carried[number]
                carried[number] = cells
            for p, table in chunk.tables(cells):
                table[:] = matrix[p[:, None], p] @ table
            return chunk.removal.put_back(cells.take(chunk.cell, axis=0))

        result = np.zeros(vectors.shape)
        for csfs, values in parallel(part, range(len(self._chunks))):
            result[csfs] += values
        return result
