"""The one-body coupling coefficients between single CSFs, for tables that list them."""

from functools import reduce

import numpy as np

from atsp_analysis.angular.removal import remove
from atsp_analysis.angular.sites import exchange_sites
from atsp_analysis.base.arrays import Floats, Ints, distinct
from atsp_analysis.base.errors import check_type
from atsp_analysis.model.csfs import CSFList


def pair_coefficients(csfs: CSFList) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    """Every non-zero <i|E_pq|j> with i <= j, as the arrays i, j, p, q and value, sorted.

    E_pq moves an electron from q to p within one symmetry, summed over m and spin. Indices count
    from 0, p and q in `csfs.subshells`. Unlike the rest of the core this grows with the number of
    pairs.
    """
    from scipy.sparse import coo_array

    check_type("pair_coefficients", CSFList, csfs)
    size = len(csfs.subshells)
    csf, position = np.nonzero(csfs.occupation[csfs.configuration])
    at = csfs.configuration[csf], position
    parts = [(csf, csf, csfs.orbital[at], csfs.orbital[at], csfs.occupation[at].astype(float))]
    for chunk in remove(csfs, exchange_sites(csfs), lambda chunk: chunk):
        entering, inputs = chunk.inputs()
        x = reduce(lambda right, left: (left @ right).tocoo(), chunk.matrices, inputs)
        amplitude, source, orbital = x.coords[0], entering[x.coords[1]], chunk.orbital(csfs)
        row = distinct(chunk.parent, chunk.total, csfs.symmetry[orbital])[1][amplitude]
        names, column = np.unique(source * np.int64(size) + orbital[amplitude], return_inverse=True)
        by_parent = coo_array((x.data, (row, column))).tocsr()
        product = (by_parent.T @ by_parent).tocoo()
        (i, p), (j, q) = (np.divmod(names[side], size) for side in product.coords)
        keep = (i < j) & (p != q) & (np.abs(product.data) > 1e-14)
        parts.append((i[keep], j[keep], p[keep], q[keep], product.data[keep]))
    i, j, p, q, value = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((p, j, i))
    return i[order], j[order], p[order], q[order], value[order]
