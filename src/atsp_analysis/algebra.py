"""Angular momentum algebra for operators of your own.

Momenta are plain: 1.5, "3/2" or a `Fraction`. Arrays of them broadcast, and give an array. The
order of the arguments is SymPy's, and the phases are Condon and Shortley's. A symbol that the
selection rules forbid is 0.

>>> round(clebsch_gordan("1/2", "1/2", 1, 0.5, -0.5, 0) ** 2, 12)
0.5
>>> six_j(1, 1, [0, 1, 3], 1, 1, 1).round(6)
array([-0.333333,  0.166667,  0.      ])
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular import wigner
from atsp_analysis.base.arrays import Floats, Ints, distinct
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.subshells import half_integer
from atsp_analysis.operators.one_body import check_ranks
from atsp_analysis.operators.one_electron import between_spinors

__all__ = ["clebsch_gordan", "nine_j", "reduced_c_sigma", "six_j", "three_j"]

Momenta = ArrayLike | Fraction
_LARGEST = 50  # the table of factorials reaches no further


def three_j(j1: Momenta, j2: Momenta, j3: Momenta, m1: Momenta, m2: Momenta, m3: Momenta) -> Any:
    """Wigner's 3j symbol (j1 j2 j3; m1 m2 m3)."""
    return _symbol(np.vectorize(wigner.three_j), [j1, j2, j3], [m1, m2, m3])


def clebsch_gordan(
    j1: Momenta, j2: Momenta, j3: Momenta, m1: Momenta, m2: Momenta, m3: Momenta
) -> Any:
    """<j1 m1, j2 m2|j3 m3>."""
    return _symbol(np.vectorize(wigner.clebsch_gordan), [j1, j2, j3], [m1, m2, m3])


def six_j(j1: Momenta, j2: Momenta, j3: Momenta, j4: Momenta, j5: Momenta, j6: Momenta) -> Any:
    """The 6j symbol {j1 j2 j3; j4 j5 j6}."""
    return _symbol(wigner.six_j, [j1, j2, j3, j4, j5, j6], [])


def nine_j(*momenta: Momenta) -> Any:
    """The 9j symbol {j1 j2 j3; j4 j5 j6; j7 j8 j9}, row by row."""
    if len(momenta) != 9:
        raise AtspError(f"nine_j needs nine momenta, not {len(momenta)}")
    return _symbol(wigner.nine_j, list(momenta), [])


def reduced_c_sigma(k: int, rank: int, bra: Orbital, ket: Orbital, *, components: str) -> float:
    """<kappa||[C^k x sigma]^rank||kappa'> between the angular parts of two Dirac components.

    sigma is twice the spin. `components` is "PP", "PQ", "QP" or "QQ", as for `radial_integral`.
    The spinor is (P Omega_kappa, i Q Omega_-kappa) / r, and its factor i is not included. So the
    element of f(r) [C^k x alpha]^rank is i times (that of "PQ" minus that of "QP"), each with its
    radial integral.
    """
    check_type("reduced_c_sigma", Orbital, bra, ket)
    check_ranks(k, 1, rank)
    if bra.kappa is None or ket.kappa is None:
        raise AtspError("reduced_c_sigma is for Dirac orbitals; for others see reduced_c's spin")
    return 2 * between_spinors(k, 1, rank, bra, ket, components)


def _symbol(
    of_doubled: Callable[..., Floats], momenta: list[Momenta], projections: list[Momenta]
) -> Any:
    """A function of doubled momenta, evaluated once for each distinct set of arguments."""
    arrays = list(map(_doubled, momenta + projections))
    try:
        doubled = np.array(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise AtspError(f"momenta of the shapes {shapes} do not broadcast") from None
    if (doubled[: len(momenta)] < 0).any():
        raise AtspError("an angular momentum cannot be negative")
    table = doubled.reshape(len(doubled), -1)
    members, case = distinct(*(table + 2 * _LARGEST))
    values = of_doubled(*table[:, members]) if len(members) else np.zeros(0)
    symbols = values[case].reshape(doubled.shape[1:]) + 0.0
    return symbols if symbols.ndim else float(symbols)


def _doubled(momenta: Momenta) -> Ints:
    given = np.asarray(momenta)
    if given.dtype == object:  # fractions, perhaps among texts and numbers
        given = given.astype(str)
    values, place = np.unique(given, return_inverse=True)
    exact = [half_integer(value, "a momentum") for value in values.tolist()]
    if any(abs(value) > _LARGEST for value in exact):
        raise AtspError(f"a momentum may be at most {_LARGEST}")
    return np.array([int(2 * value) for value in exact], int)[place].reshape(given.shape)
