"""Scalar two-body operators: the sum over pairs of electrons of t(i).t(j), with a radial part."""

from collections.abc import Callable, Sequence, Sized
from functools import cache
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.pair_density import pair_densities
from atsp_analysis.angular.pairs import Pairs
from atsp_analysis.angular.wigner import sign
from atsp_analysis.base.arrays import Bools, Floats, Ints
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.codes import triangle
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.operators.element_table import element_table
from atsp_analysis.operators.one_body import Element, OneBodyOperator, check_ranks

OrbitalPairs = Sequence[tuple[Orbital, Orbital]]
Radial = Callable[[OrbitalPairs], ArrayLike]

_PADDING = 70  # in ln r: far enough for exp(-|x| / 2) to vanish


def pair_expectation(
    state: State, rank: int, element: Element, radial: Radial | None = None
) -> float:
    """The expectation value of the sum over pairs i < j of t(i).t(j), for a spin-free t of a rank.

    `element(bra, ket)` returns <bra||t||ket>, as for a `OneBodyOperator` or its Dirac form. A
    radial part that does not separate goes in `radial(pairs)`: for a list of pairs of orbitals
    it returns the integrals of P_a P_c (r1) f(r1, r2) P_b P_d (r2) between any two, (a, c) and
    (b, d), where f is symmetric. Like every expectation value this scales with the state's norm.
    """
    check_type("pair_expectation", State, state)
    integrals, csfs = PairIntegrals(state, rank, element, radial), state.csfs
    densities, place = pair_densities(state)
    total = sum(
        np.vdot(gamma[place], pair_matrix(csfs, pairs, [integrals]))
        for pairs, gamma in densities.values()
    )
    # Every electron feels the field of the closed shells, which counts their own pairs twice.
    rho, closed = density_matrix(state), range(len(csfs.closed))
    rho[closed, closed] /= 2
    return float(total + sum(np.vdot(rho, integrals.field(c)) for c in closed))


class PairIntegrals:
    """v[ac, bd] = <a||t||c> <b||t||d> in the first space alone, times the radial part."""

    def __init__(self, state: State, rank: int, element: Element, radial: Radial | None) -> None:
        operator = OneBodyOperator(rank, 0, rank, element, dirac=element)
        orbitals = list(state.orbitals.values())
        momentum = np.array([p.subshell.momentum for p in orbitals])
        t = real_elements(state, operator, triangle(momentum[:, None], momentum, 2 * rank))
        a, c = np.nonzero(t)
        v = np.zeros((len(a) + 1,) * 2)
        v[:-1, :-1] = np.outer(t[a, c], t[a, c]) / (state.csfs.scheme.two_spin + 1)
        if radial and len(a):
            pairs = [(orbitals[p], orbitals[q]) for p, q in zip(a, c, strict=True)]
            integrals = np.asarray(radial(pairs))
            if integrals.shape != (len(a),) * 2 or not np.isfinite(integrals).all():
                raise AtspError(f"the radial part must be a finite matrix over its {len(a)} pairs")
            v[:-1, :-1] *= integrals
        self._row = np.full(t.shape, len(a))  # the last row and column of v are zero
        self._row[a, c] = np.arange(len(a))
        self._v, self._momentum, self._alike = v, momentum, same_symmetry(state)
        self._capacity = [p.subshell.capacity for p in orbitals]
        self._closed = len(state.csfs.closed)
        self.rank, self.nbytes = rank, v.nbytes

    def between(self, a: Ints, b: Ints, c: Ints, d: Ints) -> Floats:
        """v as a matrix [ab, cd], for orbitals that are counted without the closed shells."""
        row = self._row[self._closed :, self._closed :]
        cell: Ints = (row[a] * len(self._v)).take(c, axis=1) + row[b].take(d, axis=1)
        return self._v.take(cell)

    def field(self, c: int) -> Floats:
        """What a full subshell c adds to the one-body matrix of all orbitals, closed ones first:

        U[p, q] = delta_k0 N_c v[pq, cc] / sqrt([p][c]) - (-1)^(p-c) v[pc, cq] / [p]
        """
        v, row, size = self._v, self._row, self._momentum[:, None] + 1
        u = -sign(size - size[c]) / size * v[row[:, c, None], row[c]]
        if self.rank == 0:
            u += self._capacity[c] * v[row, row[c, c]] / np.sqrt(size * size[c])
        return np.where(self._alike, u, 0.0)


def pair_matrix(csfs: CSFList, pairs: Pairs, terms: Sequence[PairIntegrals]) -> Floats:
    """V[ab, cd]: the sum of the terms between pairs of one symmetry, direct plus exchange."""
    factors, case = pairs.factors(csfs, [term.rank for term in terms])
    a, b, v = pairs.a, pairs.b, np.zeros((len(case),) * 2)
    for term, (direct, exchange) in zip(terms, factors, strict=True):
        for c, d, factor in (a, b, direct), (b, a, exchange):
            if factor.any():
                v += factor.take(case, axis=0).take(case, axis=1) * term.between(a, b, c, d)
    return v


def same_symmetry(state: State) -> Bools:
    """[p, q]: where a scalar operator can join two of the state's orbitals."""
    symmetry = [p.subshell.symmetry for p in state.orbitals.values()]
    return np.equal.outer(symmetry, symmetry)


def real_elements(state: State, operator: OneBodyOperator, needed: Bools) -> Floats:
    """<p||w||q> among the state's orbitals."""
    orbitals = list(state.orbitals.values())
    table = element_table(state, operator, orbitals, orbitals, needed)
    if table.ndim != 2 or np.iscomplexobj(table):
        raise AtspError(
            "an element of a two-body operator or a Hamiltonian must be one real number"
        )
    return table


def slater_integrals(k: int, pairs: OrbitalPairs) -> Floats:
    """R^k between any two of these pairs (a, c) and (b, d) of orbitals, as a matrix.

    That is the integral of P_a P_c (r1) r_<^k / r_>^(k+1) P_b P_d (r2), with Q Q added to each
    product for Dirac orbitals. In x = ln r it is a convolution with exp(-(k + 1/2) |x|).
    """
    check_ranks(k, 0, k)
    if not all(isinstance(pair, Sized) and len(pair) == 2 for pair in pairs):
        raise AtspError("slater_integrals needs a list of pairs of orbitals")
    if not pairs:
        return np.zeros((0, 0))
    orbitals = list(dict.fromkeys(p for pair in pairs for p in pair))
    check_type("slater_integrals", Orbital, *orbitals)
    grid, place = orbitals[0].grid, {p: number for number, p in enumerate(orbitals)}
    r = grid.even[grid.even <= max(p.extent for p in orbitals)]
    first, second = np.sort([[place[a], place[c]] for a, c in pairs], axis=1).T
    _, members, row = np.unique(
        first * len(orbitals) + second, return_index=True, return_inverse=True
    )
    density = np.zeros((len(members), len(r)))
    for name in orbitals[0].components:
        values = np.array([p.samples(grid, 0, name, even=True)[: len(r)] for p in orbitals])
        density += values[first[members]] * values[second[members]] * np.sqrt(r)
    step = float(np.log(grid.even[1] / grid.even[0]))
    distance = np.abs(np.subtract.outer(np.arange(len(r)), np.arange(len(r))))
    integrals = density @ _kernel(k, step, len(grid.even))[distance] @ density.T
    return np.asarray(integrals.take(row, axis=0).take(row, axis=1))


@cache
def _kernel(k: int, step: float, points: int) -> Floats:
    """exp(-(k + 1/2) |x|) with only the frequencies that the steps hold, so its kink is exact."""
    size = 2 * (points + ceil(_PADDING / step / 2))
    omega = 2 * np.pi * np.fft.rfftfreq(size, step)
    return np.asarray(step * np.fft.irfft((2 * k + 1) / ((k + 0.5) ** 2 + omega**2), size))
