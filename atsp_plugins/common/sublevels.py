"""Hyperfine and Zeeman sublevels: the levels of a file, mixed by the nucleus and by a field.

The basis is |level (J I) F M>. Energies are in MHz and fields in tesla. Primes mark the ket, and
[a] = 2a + 1. docs/hyperfine.md has the formulas.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf, sqrt
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from atsp_analysis import AtspError, Floats, State, reduced_matrix_elements
from atsp_analysis.algebra import six_j, three_j
from atsp_analysis.constants import (
    BOHR_MAGNETON_IN_MHZ_PER_TESLA,
    HARTREE_IN_MHZ,
    NUCLEAR_MAGNETON_IN_MHZ_PER_TESLA,
)
from atsp_plugins.common.nucleus import Moments
from atsp_plugins.common.states import energy_of

TERMS_NOTE = "An LS term has no fine structure, so each of its J stands alone"


class Level(NamedTuple):
    """A level, or one J of an LS term."""

    state: State
    j: Fraction

    @property
    def lacks_fine_structure(self) -> bool:
        """As an LS term does, and an LS-coupled level of the Coulomb Hamiltonian."""
        return self.state.j is None or (
            bool(self.state.coulomb_only) and not self.state.relativistic
        )

    def mixes_with(self) -> tuple["Level", ...]:
        """The levels of its file and parity, this one too.

        The J of an LS term are degenerate, and would mix completely. So each stands alone.
        """
        if self.lacks_fine_structure:
            return (self,)
        alike = [s for s in self.state.siblings if s.csfs.parity == self.state.csfs.parity]
        for state in alike:
            state.check()  # a damaged level may have lost its J, and must not just drop out
        return tuple(Level(state, state.j) for state in alike if state.j is not None)


class Mixture(NamedTuple):
    """The sublevels of one M, or of one F at zero field. Each is named after one basis state."""

    m: Fraction | None
    basis: np.ndarray  # places in the ensemble's basis; the k-th names the k-th sublevel
    vectors: Floats  # [basis state, sublevel]
    shift: Floats  # from the sublevel's own level
    weight: Floats  # of that level


@dataclass(eq=False)
class Ensemble:
    """Levels that mix, around one nucleus. `level`, `j` and `f` describe the basis |level F>."""

    levels: Sequence[Level]
    nucleus: Moments

    def __post_init__(self) -> None:
        spin = self.nucleus.spin
        basis = [
            (number, j, abs(j - spin) + step)
            for number, (_, j) in enumerate(self.levels)
            for step in range(int(2 * min(j, spin)) + 1)
        ]
        numbers, self.j, self.f = np.array(basis, float).T
        self.level = numbers.astype(int)
        self.energy = heights([state for state, _ in self.levels])[self.level]

    def reduced(self, operator: str, rank: int, kets: "Ensemble", **parameters: Any) -> Floats:
        """<F||W||F'> of an operator on the electrons, between this basis and that of `kets`."""
        spin, j, f = float(self.nucleus.spin), self.j[:, None], self.f[:, None]
        size = _phase(j + spin + kets.f + rank) * np.sqrt((2 * f + 1) * (2 * kets.f + 1))
        recoupled = size * six_j(j, f, spin, kets.f, kets.j, rank)
        return np.asarray(recoupled * self._electronic(operator, kets, **parameters))

    def magnetic_moment(self) -> Floats:
        """<F||N||F'> - (mu_N / mu_B) (mu / I) <F||I||F'>, the whole atom's, in Bohr magnetons."""
        return self._zeeman / BOHR_MAGNETON_IN_MHZ_PER_TESLA

    def mixtures(self, field: float) -> list[Mixture]:
        """All sublevels in a field."""
        if not isinstance(field, Real) or not 0 <= field < inf:
            raise AtspError(f"the field must be a number of tesla, 0 or more, not {field}")
        return list(self._in_field(field)) if field else self._without_field

    def _electronic(self, operator: str, kets: "Ensemble", **parameters: Any) -> Floats:
        """<J||W||J'> for each pair of basis states."""
        (left, bra_j), (right, ket_j) = (zip(*side.levels, strict=True) for side in (self, kets))
        elements = reduced_matrix_elements(
            left, operator, right, bra_j=bra_j, ket_j=ket_j, **parameters
        )
        return np.asarray(elements[np.ix_(self.level, kets.level)])

    @cached_property
    def _hyperfine(self) -> Floats:
        """The sum over k of (-1)^(J'+I+F) {F I J; k J' I} <I||M^k||I> <J||T^k||J'>, for F = F'."""
        i, j, f = float(self.nucleus.spin), self.j[:, None], self.f[:, None]
        size = sqrt((i + 1) * (2 * i + 1))
        dipole = self.nucleus.magnetic * size * sqrt(i)
        quadrupole = 0.0
        if i >= 1:
            quadrupole = self.nucleus.electric / 4 * size * sqrt((2 * i + 3) / (i * (2 * i - 1)))
        total = np.zeros((len(f), len(f)))
        terms = (1, dipole, "hyperfine-magnetic"), (2, quadrupole, "hyperfine-quadrupole")
        for k, nuclear, operator in terms:
            if nuclear:
                total += nuclear * six_j(f, i, j, k, self.j, i) * self._electronic(operator, self)
        return np.where(f == self.f, _phase(self.j + i + f) * total, 0.0)

    @cached_property
    def _zeeman(self) -> Floats:
        """mu_B <F||N||F'> - mu_N (mu / I) <F||I||F'>, in MHz/T."""
        i, j, f = float(self.nucleus.spin), self.j[:, None], self.f[:, None]
        size = np.sqrt((2 * f + 1) * (2 * self.f + 1) * i * (i + 1) * (2 * i + 1))
        spin = _phase(j + i + f + 1) * size * six_j(i, f, j, self.f, i, 1)
        spin *= self.level[:, None] == self.level
        electrons = BOHR_MAGNETON_IN_MHZ_PER_TESLA * self.reduced("magnetic-dipole", 1, self)
        return np.asarray(electrons - NUCLEAR_MAGNETON_IN_MHZ_PER_TESLA * self.nucleus.g * spin)

    @cached_property
    def _without_field(self) -> list[Mixture]:
        bases = (np.flatnonzero(self.f == f) for f in np.unique(self.f))
        return [self._solved(None, basis, self._hyperfine[np.ix_(basis, basis)]) for basis in bases]

    def _in_field(self, field: float) -> Iterator[Mixture]:
        """The sublevels of one level and M take their F in the order that these have at zero field.
        So that is the order of the basis."""
        shift = np.zeros(len(self.f))
        for mixture in self._without_field:
            shift[mixture.basis] = mixture.shift
        order, highest = np.lexsort((shift, self.level)), Fraction(self.f.max())
        for m in (step - highest for step in range(int(2 * highest) + 1)):
            basis = order[self.f[order] >= float(abs(m))]
            f, pairs = self.f[basis], np.ix_(basis, basis)
            zeeman = self._zeeman[pairs] * projection(f, m, 1, f, m)
            yield self._solved(m, basis, self._hyperfine[pairs] + field * zeeman)

    def _solved(self, m: Fraction | None, basis: np.ndarray, interaction: Floats) -> Mixture:
        """The eigenvectors on a basis that is in the order of its levels."""
        level, energy = self.level[basis], self.energy[basis]
        vectors = np.linalg.eigh(interaction + np.diag(energy))[1]
        weights = np.zeros((len(self.levels), len(basis)))  # [level, eigenvector]
        np.add.at(weights, level, vectors**2)
        order = np.argsort(_owners(weights, level), kind="stable")
        vectors = vectors[:, order]
        # As a mean of H - E, since a difference of eigenvalues would lose digits.
        shift = vectors * (interaction @ vectors) + vectors**2 * (energy[:, None] - energy)
        return Mixture(m, basis, vectors, shift.sum(axis=0), weights[level, order])


def heights(states: Sequence[State]) -> Floats:
    """MHz above the lowest: total energies would swamp a splitting. A lone state needs none."""
    hartree = np.array(list(map(energy_of, states)) if states[1:] else [0.0])
    return np.asarray((hartree - hartree.min()) * HARTREE_IN_MHZ)


def _owners(weights: Floats, level: np.ndarray) -> np.ndarray:
    """The level of each eigenvector. A level gets as many as it has basis states, so that the sum
    of the weights is largest."""
    largest = weights.argmax(axis=0)
    if np.array_equal(np.sort(largest), level):  # as a rule, which spares the import
        return np.asarray(largest)
    from scipy.optimize import linear_sum_assignment

    return np.asarray(level[linear_sum_assignment(weights[level].T, maximize=True)[1]])


def projection(f: Floats, m: Fraction, rank: int, f2: Floats, m2: Fraction) -> Floats:
    """(-1)^(F-M) (F k F'; -M M-M' M') as [F, F'], which makes an element of a reduced one."""
    (bras, rows), (kets, columns) = (np.unique(x, return_inverse=True) for x in (f, f2))
    bras = bras[:, None]
    table = _phase(bras - float(m)) * three_j(bras, rank, kets, -m, m - m2, m2)
    return np.asarray(table[np.ix_(rows, columns)])


def _phase(exponent: Floats) -> Floats:
    """(-1)^exponent, for whole exponents."""
    return 1 - 2 * (exponent % 2)


def conditions(nucleus: Moments, field: float) -> str:
    """The values that were used, for a title."""
    return f"{nucleus}; {field:.10g} T" if field else f"{nucleus}; no field"
