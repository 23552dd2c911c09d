"""Malmqvist's transformation: two states on orbitals with <p'|q'> = delta_pq between the sides.

The overlap of the two sets is split as S = M_A^T M_B, and on each side the old orbitals are
P_q = sum of P'_p M[p, q]. The usual algebra then holds between the new vectors, which are not
normalised. P.-A. Malmqvist, Int. J. Quantum Chem. 30, 479 (1986); J. Olsen et al., Phys. Rev. E 52,
4499 (1995).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats, split_by
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.basis.generator import Generator
from atsp_analysis.basis.widening import widen
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State
from atsp_analysis.model.subshells import AnySubshell, most_electrons

_NEGLIGIBLE = 1e-11  # mixing that is rounding error, and no reason to widen a list
_BATCH = 1_000_000  # coefficients that are transformed at once


class Side(NamedTuple):
    """M = diag(scale) upper lower, where the triangular matrices have a unit diagonal."""

    lower: Floats  # the unit matrix, unless a pivot was small
    upper: Floats
    scale: Floats

    def inverse(self) -> Floats:
        return np.asarray(np.linalg.inv(self.upper @ self.lower) / self.scale)


def factorize(overlap: Floats, shells: Sequence[AnySubshell], closed: int) -> tuple[Side, Side]:
    """M_A and M_B for the overlap of these shells, of which the first are closed on both sides."""
    size = len(shells)
    bra, ket = (Side(np.eye(size), np.eye(size), np.ones(size)) for _ in range(2))
    order = np.array(sorted(range(size), key=lambda p: (p >= closed, shells[p].n)))
    for members in filter(len, split_by(np.array([shells[p].symmetry for p in order]))):
        square = np.ix_(order[members], order[members])
        table, *added = _eliminate(overlap[square], int((order[members] < closed).sum()))
        pivots = ket.scale[order[members]] = table.diagonal()
        for side, triangle, g in zip((bra, ket), (table.T, table), added, strict=True):
            side.upper[square] = np.triu(triangle) / pivots[:, None]
            side.lower[square] = np.tril(np.linalg.inv(g))
    return bra, ket


def _eliminate(overlap: Floats, closed: int) -> tuple[Floats, Floats, Floats]:
    """Gaussian elimination of G_A^T S G_B = U_A^T D U_B. Returns U_A^T D and D U_B in one table.

    A small pivot is enlarged by adding a later row or column to its own, which G records. Swapping
    the two instead would need a recoupling of the CSFs.
    """
    table, g_bra, g_ket = overlap.copy(), np.eye(len(overlap)), np.eye(len(overlap))
    for k in range(len(table)):
        while k >= closed:
            columns, g = max(
                (table, g_ket), (table.T, g_bra), key=lambda s: np.abs(s[0][k, k:]).max()
            )
            j = k + int(np.abs(columns[k, k:]).argmax())
            if abs(table[k, k]) >= 0.1 * abs(columns[k, j]):
                break
            sign = np.copysign(1, table[k, k] * columns[k, j])
            columns[:, k] += sign * columns[:, j]
            g[:, k] += sign * g[:, j]
        if abs(table[k, k]) < 1e-16:  # so are its row and column; the result is a polynomial in S
            table[k, k] = 1e-16
        table[k + 1 :, k + 1 :] -= np.outer(table[k + 1 :, k], table[k, k + 1 :]) / table[k, k]
    return table, g_bra, g_ket


def transform(csfs: CSFList, states: Sequence[State], side: Side) -> tuple[CSFList, Floats]:
    """The states' vectors [CSF, state] on the new orbitals, over their list widened as needed."""
    closed, steps = len(csfs.closed), []
    for matrix in side.lower, side.upper:
        x = matrix[closed:, closed:] - np.eye(len(csfs.subshells))
        x[np.abs(x) < _NEGLIGIBLE] = 0
        if x.any():
            steps.append(x)
    try:
        wider, place, left_out = widen(csfs, [x != 0 for x in steps])
    except AtspError as error:
        raise states[0].error(str(error)) from None
    if left_out:
        _warn_of_left_out(csfs, states)

    vectors = np.zeros((len(wider), len(states)))
    vectors[place] = np.stack([state.coefficients for state in states], axis=1)
    if steps:
        generator, size = Generator(wider), max(1, _BATCH // len(wider))
        for part in (vectors[:, k : k + size] for k in range(0, len(states), size)):
            for x in steps:
                part[:] = generator.substitute(x, np.ascontiguousarray(part))
    core = np.prod(side.scale[:closed] ** [shell.capacity for shell in csfs.closed])
    scale = (side.scale[closed:][wider.orbital] ** wider.occupation).prod(axis=1)
    vectors *= core * scale[wider.configuration, None]
    return wider, vectors


def _warn_of_left_out(csfs: CSFList, states: Sequence[State]) -> None:
    """Three electrons of one high symmetry can meet in a shell whose parentage is not known."""
    high = {shell.symmetry for shell in csfs.subshells if most_electrons(shell) < shell.capacity}
    symmetry = csfs.symmetry[csfs.orbital]
    counts = [(csfs.occupation * (symmetry == one)).sum(axis=1) for one in high]
    at_stake = (np.max(counts, axis=0) > 2)[csfs.configuration]
    weights = [float(np.square(state.coefficients[at_stake]).sum()) for state in states]
    if max(weights):
        cause = "configurations with three electrons in one g or higher shell are left out"
        stake = f"CSFs with the weight {max(weights):.1e} are transformed only in part"
        warn(str(states[int(np.argmax(weights))].error(f"{cause}, so {stake}")))
