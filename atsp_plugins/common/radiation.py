"""The operators of radiation, and their squared elements between all pairs of states."""

from collections.abc import Sequence
from functools import cache
from math import ceil, sqrt

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    OneBodyOperator,
    Operator,
    Orbital,
    State,
    radial_integral,
    reduced_c,
    reduced_matrix_elements,
)
from atsp_analysis.constants import ALPHA
from atsp_plugins.common.one_electron import given, gradient, kappa, multipole, with_dirac_form
from atsp_plugins.common.quadrature import radial_rule


def electric(k: int, omega: float, form: str) -> Operator:
    """Ek in the "length" or the "velocity" form. `omega` is the bra's energy minus the ket's."""
    if form == "length":
        dirac = given(_dirac_element, k, True, omega, 0) if omega else given(multipole, k, k)
        return OneBodyOperator(k, 0, k, given(multipole, k, k), dirac=dirac)
    if form != "velocity" or not omega or not k:
        raise AtspError("form must be length, or velocity with an omega and a k other than 0")
    dirac = given(_dirac_element, k, True, omega, 1)
    return OneBodyOperator(k, 0, k, given(_velocity, k), dirac=dirac) / omega


def magnetic(k: int, omega: float = 0.0) -> Operator:
    """2 sqrt(k(2k-1)) r^(k-1) [C^(k-1) x (l / (k+1) + s)]^k, which for M1 is L + 2S."""
    if not k >= 1:
        raise AtspError(f"a magnetic multipole has a rank of 1 or more, not {k}")
    orbital = OneBodyOperator(k, 0, k, given(_orbital_part, k))
    spin = OneBodyOperator(k - 1, 1, k, given(_spin_part, k))
    return with_dirac_form(orbital + spin, given(_dirac_element, k, False, omega, 0))


def strengths(bras: Sequence[State], kets: Sequence[State], name: str, omega: Floats) -> Floats:
    """S[bra, ket, form] of a multipole such as "E1", summed over the levels of LS terms.

    `omega` is the bra's energy minus the ket's, and NaN where no line is wanted. An electric
    multipole has a second form, the velocity form or Coulomb gauge, as omega^2 times its S.
    """
    k, is_electric = int(name[1]), name[0] == "E"
    if bras[0].relativistic:
        return _dirac_elements(bras, kets, k, is_electric, omega) ** 2
    operator = OneBodyOperator(k, 0, k, given(_both_forms, k)) if is_electric else magnetic(k)
    (left, bra_j), (right, ket_j) = (
        zip(*((state, j) for state in side for j in state.levels), strict=True)
        for side in (bras, kets)
    )
    elements = reduced_matrix_elements(left, operator, right, bra_j=bra_j, ket_j=ket_j)
    total = np.zeros((len(left), len(right), 1 + is_electric)) + np.atleast_3d(elements) ** 2
    for axis, side in enumerate((bras, kets)):
        total = np.add.reduceat(total, np.cumsum([0, *(len(s.levels) for s in side[:-1])]), axis)
    return np.asarray(total)


def _both_forms(p: Orbital, q: Orbital, k: int) -> list[float]:
    return [multipole(p, q, k, k), _velocity(p, q, k)]


def _velocity(p: Orbital, q: Orbital, k: int) -> float:
    """[H, r^k C^k], which between exact states is omega times the length form."""
    return -gradient(p, q, k)


def _orbital_part(p: Orbital, q: Orbital, k: int) -> float:
    s = p.l + q.l + k  # the 6j symbol that couples C^(k-1) with l has a closed form
    coupled = sqrt((s + 1) * (s - 2 * p.l) * (s - 2 * q.l) * (s - 2 * k + 1)) / (k + 1)
    return multipole(p, q, k - 1, k - 1, coupled)


def _spin_part(p: Orbital, q: Orbital, k: int) -> float:
    angular = 2 * sqrt(k * (2 * k - 1)) * reduced_c(k - 1, p, q, spin=True)
    return angular * radial_integral(p, q, power=k - 1)


def _dirac_element(
    p: Orbital, q: Orbital, k: int, is_electric: bool, omega: float, gauge: int
) -> float:
    """At one frequency."""
    if (p.l + q.l + k) % 2 == is_electric:  # parity forbids it
        return 0.0
    return float(_Multipole(k, is_electric, np.array([omega]), [p, q])(p, q)[0, gauge])


def _dirac_elements(
    bras: Sequence[State], kets: Sequence[State], k: int, is_electric: bool, omega: Floats
) -> Floats:
    """The operator differs for each pair, but is smooth in omega. So it is evaluated for all pairs
    at a few frequencies, and each pair's element is interpolated to its own."""
    wanted = np.unique(omega[~np.isnan(omega)])
    orbitals = [p for state in (*bras, *kets) for p in state.orbitals.values()]
    nodes, weights = _interpolation(wanted, ALPHA * max(p.extent for p in orbitals))
    operator = OneBodyOperator(k, 0, k, None, dirac=_Multipole(k, is_electric, nodes, orbitals))
    elements = np.zeros((*omega.shape, len(nodes), 1 + is_electric))
    found = reduced_matrix_elements(bras, operator, kets)
    elements += found if found.ndim == elements.ndim else 0
    own = weights[np.searchsorted(wanted, np.nan_to_num(omega, nan=wanted[0]))]
    return np.asarray(np.einsum("bkn,bknf->bkf", own, elements))


def _interpolation(wanted: Floats, delay: float) -> tuple[Floats, Floats]:
    """Nodes, and weights [wanted, node] that are exact for exp(i omega t) up to t = `delay`."""
    from numpy.polynomial.chebyshev import chebpts1, chebvander

    middle, half = (wanted[-1] + wanted[0]) / 2, (wanted[-1] - wanted[0]) / 2
    # The error of n Chebyshev nodes is 2 (half delay / 2)^n / n!.
    n = np.arange(1, ceil(2 * half * delay) + 30)
    count = 2 + int(np.argmax(np.cumsum(np.log(half * delay / 2 / n + 1e-300)) < np.log(1e-14)))
    if len(wanted) <= count:
        return wanted, np.eye(len(wanted))
    x = chebpts1(count)
    weights = np.linalg.solve(
        chebvander(x, count - 1).T, chebvander((wanted - middle) / half, count - 1).T
    )
    return middle + half * x, np.asarray(weights.T, float)


class _Multipole:
    """<p||w||q> as an array [frequency, gauge]. With j_n of omega r / c, d = kappa - kappa',

    I(+-)_n = integral of (P Q' +- Q P') j_n        G = d I+_(k+1) / (k+1) + I-_(k+1)
    Babushkin:  F C^k (integral of (P P' + Q Q') j_k - G)        F = (2k+1)!! (c / omega)^k
    Coulomb:    F C^k (d I+_(k-1) - k I-_(k-1) - k G) / (2k+1),  here times omega
    Mk:         -2c F (kappa + kappa') C^k(-kappa, kappa') I+_k / (k+1)
    """

    def __init__(
        self, k: int, is_electric: bool, omega: Floats, orbitals: Sequence[Orbital]
    ) -> None:
        r, dr = radial_rule(orbitals, longest_step=3 / (ALPHA * np.abs(omega).max() + 1e-9))
        self.k, self.is_electric, self.omega = k, is_electric, omega
        self.sample = cache(lambda p: (p.at(r), p.at(r, 0, "Q")))
        # F j_n, as x^n times a function that is 1 at x = 0, so that omega may vanish.
        x, scale = ALPHA * np.outer(omega, r), dr * r**k
        self.same = scale * _bessel(k, x)
        if is_electric:
            self.higher = scale * x / (2 * k + 3) * _bessel(k + 1, x)
            self.lower = scale * (2 * k + 1) / (ALPHA * r) * _bessel(k - 1, x)  # times omega

    def __call__(self, p: Orbital, q: Orbital) -> Floats:
        (big, small), (big2, small2), k = self.sample(p), self.sample(q), self.k
        plus = big * small2 + small * big2
        minus = big * small2 - small * big2
        d = kappa(p) - kappa(q)
        if not self.is_electric:
            angular = (kappa(p) + kappa(q)) * reduced_c(k, p, q, components="QP")
            return np.asarray(-2 / ALPHA / (k + 1) * angular * (self.same @ plus)[:, None])
        g = self.higher @ (d * plus / (k + 1) + minus)
        babushkin = self.same @ (big * big2 + small * small2) - g
        coulomb = (self.lower @ (d * plus - k * minus) - k * g * self.omega) / (2 * k + 1)
        return np.asarray(reduced_c(k, p, q) * np.column_stack([babushkin, coulomb]))


def _bessel(n: int, x: Floats) -> Floats:
    """(2n+1)!! j_n(x) / x^n"""
    from scipy.special import hyp0f1

    return np.asarray(hyp0f1(n + 1.5, -x * x / 4))
