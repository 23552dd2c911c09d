"""A scalar one-body operator as a map on coefficients: remove an electron, move it, put it back."""

from collections.abc import Callable
from typing import Any

import numpy as np

from atsp_analysis.angular.removal import remove_electron
from atsp_analysis.base.arrays import Floats, distinct
from atsp_analysis.model.csfs import CSFList


def one_body_map(csfs: CSFList, k: Floats) -> Callable[[Floats], Floats]:
    """c -> the part within the list of (sum of k[p, q] E_pq) c, for k with a zero diagonal."""
    size, chunks = len(csfs.subshells), []
    for chunk in remove_electron(csfs, exchanges_only=True):
        rows, row = distinct(chunk.parent, chunk.total)
        chunks.append((chunk.matrices(len(csfs)), len(rows), row * size + chunk.orbital))

    def apply(coefficients: Floats) -> Floats:
        result = np.zeros(len(csfs))
        for matrices, parents, cell in chunks:
            x: Any = coefficients
            for matrix in matrices:
                x = matrix @ x
            table = np.zeros((parents, size))
            table.ravel()[cell] = x
            x = (table @ k.T).ravel()[cell]
            for matrix in reversed(matrices):
                x = matrix.T @ x
            result += x
        return result

    return apply
