"""Scalar two-body operators: the sum over pairs of electrons of t(i).t(j), with a radial part."""

from collections.abc import Callable, Sequence, Sized
from functools import cache
from math import ceil, sqrt

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.pair_density import pair_densities
from atsp_analysis.angular.wigner import sign
from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.codes import triangle
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.operators.element_table import element_table
from atsp_analysis.operators.one_body import Element, OneBodyOperator, check_ranks

Pairs = Sequence[tuple[Orbital, Orbital]]

_PADDING = 70  # in ln r: far enough for exp(-|x| / 2) to vanish


def pair_expectation(
    state: State, rank: int, element: Element, radial: Callable[[Pairs], ArrayLike] | None = None
) -> float:
    """The expectation value of the sum over pairs i < j of t(i).t(j), for a spin-free t of a rank.

    `element(bra, ket)` returns <bra||t||ket>, as for a `OneBodyOperator` or its Dirac form. A
    radial part that does not separate goes in `radial(pairs)`: for a list of pairs of orbitals
    it returns the integrals of P_a P_c (r1) f(r1, r2) P_b P_d (r2) between any two, (a, c) and
    (b, d), where f is symmetric. Like every expectation value this scales with the state's norm.
    """
    check_type("pair_expectation", State, state)
    operator = OneBodyOperator(rank, 0, rank, element, dirac=element)
    csfs, orbitals = state.csfs, list(state.orbitals.values())
    momentum = np.array([p.subshell.momentum for p in orbitals])
    t = element_table(
        state, operator, orbitals, orbitals, triangle(momentum[:, None], momentum, 2 * rank)
    )
    if t.ndim != 2 or np.iscomplexobj(t):
        raise AtspError("the element of a two-body operator must be one real number")
    densities, place = pair_densities(state)
    if not t.any():
        return 0.0

    # v[ac, bd] = <a||t||c> <b||t||d> in the first space alone, times the radial part.
    a, c = np.nonzero(t)
    v = np.zeros((len(a) + 1,) * 2)
    v[:-1, :-1] = np.outer(t[a, c], t[a, c]) / (csfs.scheme.two_spin + 1)
    if radial:
        integrals = np.asarray(
            radial([(orbitals[p], orbitals[q]) for p, q in zip(a, c, strict=True)])
        )
        if integrals.shape != (len(a),) * 2 or not np.isfinite(integrals).all():
            raise AtspError(f"the radial part must be a finite matrix over its {len(a)} pairs")
        v[:-1, :-1] *= integrals
    number = np.full(t.shape, len(a))  # the last row and column of v are zero
    number[a, c] = np.arange(len(a))

    total, closed = _with_closed_shells(state, rank, momentum, v, number), len(csfs.closed)
    number = number[closed:, closed:]
    for density in densities:
        first, second = number[density.a] * len(v), number[density.b]
        for c, d, weights in density.weighted(csfs, place, rank):
            total += float(np.vdot(weights, v.take(first.take(c, axis=1) + second.take(d, axis=1))))
    return total


def _with_closed_shells(state: State, rank: int, momentum: Ints, v: Floats, number: Ints) -> float:
    """The pairs with an electron in a closed shell c: the sum of rho'[p, q] U[p, q], where

        U[p, q] = sum over c of (delta_k0 N_c v[pq, cc] / sqrt([p][c]) - (-1)^(p-c) v[pc, cq] / [p])

    and rho' is the density matrix with its closed diagonal halved.
    """
    rho, size, total = density_matrix(state), momentum + 1, 0.0
    for c in range(len(state.csfs.closed)):
        rho[c, c] /= 2
    for c, shell in enumerate(state.csfs.closed):
        direct = (
            (rank == 0) * shell.capacity / sqrt(size[c]) * v[number, number[c, c]] / np.sqrt(size)
        )
        exchange = sign(momentum - momentum[c]) / size * v[number[:, c, None], number[c]]
        total += float(np.vdot(rho, direct - exchange))
    return total


def slater_integrals(k: int, pairs: Pairs) -> Floats:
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
