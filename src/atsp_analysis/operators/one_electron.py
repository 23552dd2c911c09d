"""The angular parts of one-electron matrix elements, after Edmonds.

Each is <l s||w||l' s>, reduced in both spaces and ready to be multiplied by a radial integral.
`spin=True` multiplies the operator by the electron's spin s, which makes its spin rank 1. Between
Dirac orbitals it is <kappa||w||kappa'>, and `components` names the two spinors, as it does for
`radial_integral`: the spinor of Q has -kappa.
"""

from contextvars import ContextVar
from functools import cache
from math import sqrt

from atsp_analysis.angular.wigner import nine_j, sign, three_j
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.orbitals import Orbital

# While an operator's elements are evaluated: the spin ranks of the helpers that they called.
spin_ranks_used: ContextVar[set[int] | None] = ContextVar("spin_ranks_used", default=None)


def _spin_part(spin: bool) -> float:
    if (used := spin_ranks_used.get()) is not None:
        used.add(int(spin))
    return sqrt(3 / 2) if spin else sqrt(2)


def _c(k: int, l: int, l2: int) -> float:
    """<l||C^k||l'>"""
    return sign(2 * l) * sqrt((2 * l + 1) * (2 * l2 + 1)) * three_j(2 * l, 2 * k, 2 * l2, 0, 0, 0)


def between_spinors(
    k: int, s: int, rank: int, bra: Orbital, ket: Orbital, components: str
) -> float:
    """<(l s) j||[C^k x s^s]^rank||(l' s) j'> between the angular parts of Dirac components."""
    if components not in ("PP", "PQ", "QP", "QQ"):
        raise AtspError(f"components must be PP, PQ, QP or QQ, not {components!r}")
    j, j2 = bra.subshell.momentum, ket.subshell.momentum
    l = bra.l if components[0] == "P" else j - bra.l
    return _coupled(k, s, rank, l, j, ket.l if components[1] == "P" else j2 - ket.l, j2)


@cache
def _coupled(k: int, s: int, rank: int, l: int, j: int, l2: int, j2: int) -> float:
    if not s:
        allowed = (l + k + l2) % 2 == 0
        return allowed * sign(j + 1) * sqrt((j + 1) * (j2 + 1)) * three_j(j, j2, 2 * k, -1, 1, 0)
    recoupled = float(nine_j(2 * l, 2 * l2, 2 * k, 1, 1, 2, j, j2, 2 * rank))
    return sqrt((j + 1) * (j2 + 1) * (2 * rank + 1) * 3 / 2) * recoupled * _c(k, l, l2)


def reduced_identity(bra: Orbital, ket: Orbital) -> float:
    """The operator 1, of ranks (0, 0)."""
    check_type("reduced_identity", Orbital, bra, ket)
    return reduced_c(0, bra, ket)


def reduced_s(bra: Orbital, ket: Orbital, *, components: str | None = None) -> float:
    """The spin s, of ranks (0, 1). It differs between Dirac components, so they must be named."""
    check_type("reduced_s", Orbital, bra, ket)
    if bra.kappa is None:
        return reduced_c(0, bra, ket, spin=True)
    if components is None:
        raise AtspError('between Dirac orbitals reduced_s needs components="PP" or "QQ"')
    return between_spinors(0, 1, 1, bra, ket, components)


def reduced_l(bra: Orbital, ket: Orbital, *, spin: bool = False) -> float:
    """The orbital momentum l, of orbital rank 1. It is for LS coupling only."""
    check_type("reduced_l", Orbital, bra, ket)
    if bra.kappa is not None:
        raise AtspError("reduced_l has no Dirac form")
    return (bra.l == ket.l) * sqrt(bra.l * (bra.l + 1) * (2 * bra.l + 1)) * _spin_part(spin)


def reduced_c(
    k: int, bra: Orbital, ket: Orbital, *, spin: bool = False, components: str = "PP"
) -> float:
    """Racah's C^k = sqrt(4 pi / (2k+1)) Y_k, of orbital rank k.

    Between Dirac orbitals it is the same for "PP" and "QQ", and the same for "PQ" and "QP".
    """
    check_type("reduced_c", Orbital, bra, ket)
    if not hasattr(k, "__index__") or not 0 <= k <= 60:
        raise AtspError(f"a rank must be a whole number from 0 to 60, not {k!r}")
    if bra.kappa is None:
        return _c(k, bra.l, ket.l) * _spin_part(spin)
    if spin:
        raise AtspError("reduced_c with spin=True has no Dirac form")
    return between_spinors(k, 0, k, bra, ket, components)
