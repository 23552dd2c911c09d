"""The angular parts of one-electron matrix elements, reduced in both spaces, after Edmonds.

Each is <l s||w||l' s>, ready to be multiplied by a radial integral. `spin=True` multiplies the
operator by the electron's spin s, which makes its spin rank 1.
"""

from math import sqrt

from atsp_analysis.angular.wigner import three_j
from atsp_analysis.model.orbitals import Orbital


def _spin_part(spin: bool) -> float:
    return sqrt(3 / 2) if spin else sqrt(2)


def reduced_identity(bra: Orbital, ket: Orbital) -> float:
    """The operator 1, of ranks (0, 0)."""
    return reduced_c(0, bra, ket)


def reduced_s(bra: Orbital, ket: Orbital) -> float:
    """The spin s, of ranks (0, 1)."""
    return reduced_c(0, bra, ket, spin=True)


def reduced_l(bra: Orbital, ket: Orbital, *, spin: bool = False) -> float:
    """The orbital momentum l, of orbital rank 1."""
    return (bra.l == ket.l) * sqrt(bra.l * (bra.l + 1) * (2 * bra.l + 1)) * _spin_part(spin)


def reduced_c(k: int, bra: Orbital, ket: Orbital, *, spin: bool = False) -> float:
    """Racah's C^k = sqrt(4 pi / (2k+1)) Y_k, of orbital rank k."""
    size = sqrt((2 * bra.l + 1) * (2 * ket.l + 1)) * three_j(2 * bra.l, 2 * k, 2 * ket.l, 0, 0, 0)
    return (-size if bra.l % 2 else size) * _spin_part(spin)
