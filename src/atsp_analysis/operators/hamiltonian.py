"""A Hamiltonian on a list of CSFs, with no stored matrix: its products and its lowest roots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.pair_map import PairMap
from atsp_analysis.angular.pairs import Pairs
from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.base.cache import Cache
from atsp_analysis.base.davidson import Guess, Roots, lowest_roots
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State, batch_of
from atsp_analysis.operators.one_body import Element, OneBodyOperator, Operator
from atsp_analysis.operators.one_electron import reduced_identity
from atsp_analysis.operators.two_body import (
    PairIntegrals,
    Radial,
    pair_matrix,
    real_elements,
    same_symmetry,
)

MEMORY = 2**30  # bytes of the map that `lowest` keeps
EXACT = 300  # CSFs among which the matrix is formed, as a guide for the rest
_BATCH = 2**23  # coefficients of the states that share a pass


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """A scalar, spin-free operator of one and two electrons, for LS and Dirac states.

    one_body: an operator whose ranks are all 0
    two_body: its terms t(i).t(j), each as the rank, element and radial of `pair_expectation`

    It acts on the list and the orbitals of a state. Its elements are computed once for a set
    of orbitals, and kept. The Coulomb repulsion has these terms, for k up to twice the highest l:

        (k, partial(reduced_c, k), partial(slater_integrals, k))
    """

    one_body: Operator
    two_body: Sequence[tuple[int, Element, Radial | None]] = ()

    def __post_init__(self) -> None:
        check_type("Hamiltonian", Operator, self.one_body)
        if any(part.orbital_rank or part.spin_rank for part in self.one_body.parts):
            raise AtspError("the one-body part of a Hamiltonian must have the ranks 0, 0, 0")
        object.__setattr__(self, "two_body", tuple(self.two_body))

    def times(self, state: State) -> Floats:
        """H c, over the state's list. What H leads out of the list is lost."""
        elements = self._elements(state)
        batch = batch_of(state, min(32, _BATCH // len(state.csfs)))

        def compute() -> Floats:
            return elements.product(state.csfs, 0)(np.array([s.coefficients for s in batch]))

        products = state.csfs.cache.get("products", [self, *batch], compute)
        return np.array(products[batch.index(state)])

    def configuration_energies(self, state: State) -> Floats:
        """For each CSF of the state's list, the mean of H over all states of its configuration."""
        return self._elements(state).configuration_energies(state.csfs)

    def lowest(
        self, state: State, count: int = 1, among: ArrayLike | None = None, memory: int = MEMORY
    ) -> Roots:
        """The lowest roots on the state's list and orbitals, or all that there are.

        Returns their energies, their vectors as rows with the largest coefficient positive, and
        the norms of H c - E c, which are below 1e-7. The state's own vector is not used.

        among: a mask of the CSFs that take part; by default all. They must have one term, or in jj
            coupling one J.
        memory: how many bytes of angular data to keep. The rest is made anew for each product.
        """
        elements = self._elements(state)
        chosen = np.ones(len(state.csfs), bool) if among is None else np.asarray(among)
        if chosen.dtype != bool or chosen.shape != (len(state.csfs),) or not chosen.any():
            raise AtspError("among must hold True or False for each CSF, and at least one True")
        if not isinstance(count, int | np.integer) or count < 1:
            raise AtspError(f"the number of roots must be a whole number from 1, not {count!r}")
        csfs = state.csfs if chosen.all() else state.csfs.select(chosen)
        if np.ptp(csfs.momenta(), axis=1).any():
            raise AtspError("the CSFs have several terms, or J: pick those of one with `among`")

        count = min(count, len(csfs))
        roots = elements.lowest(csfs, count, memory)
        vectors = np.zeros((count, len(chosen)))
        largest = roots.vectors[np.arange(count), np.abs(roots.vectors).argmax(axis=1)]
        vectors[:, chosen] = roots.vectors * np.sign(largest)[:, None] + 0.0
        return roots._replace(vectors=vectors)

    def _elements(self, state: State) -> "_Elements":
        check_type("Hamiltonian", State, state)
        orbitals, name = list(state.orbitals.values()), ("hamiltonian", len(state.csfs.closed))
        return orbitals[0].cache.get(name, [self, *orbitals], partial(_Elements, self, state))


class _Elements:
    """H between the orbitals outside the closed shells, for any list on those orbitals.

    With the field U of the closed shells c, H is E0 + sum of h'(i) + the pairs outside them:

        h' = h + U        E0 = sum over c of N_c (h[c, c] + U[c, c] / 2)
    """

    def __init__(self, hamiltonian: Hamiltonian, state: State) -> None:
        csfs, orbitals = state.csfs, list(state.orbitals.values())
        closed, highest = len(csfs.closed), max(p.subshell.momentum for p in orbitals)
        terms = [PairIntegrals(state, *term) for term in hamiltonian.two_body if term[0] <= highest]
        h = sum(_one_body_matrix(state, part) for part in hamiltonian.one_body.parts)
        # [c, p, q]: the field of each subshell c, if it were full
        fields = sum(
            (np.array([term.field(c) for c in range(len(orbitals))]) for term in terms),
            np.zeros((len(orbitals),) * 3),
        )
        u = fields[:closed].sum(axis=0)
        capacity = np.array([p.subshell.capacity for p in orbitals])
        self._core = float(capacity[:closed] @ (h + u / 2).diagonal()[:closed])
        self._h = (h + u)[closed:, closed:]

        # The mean energy of an electron in p with one in c. Within a subshell, one place is taken.
        partners = capacity[:, None] - np.eye(len(orbitals))
        self._mean_pair = (fields.diagonal(axis1=1, axis2=2) / partners)[closed:, closed:]
        self._terms, self._matrices = terms, Cache()

    @property
    def nbytes(self) -> int:
        return sum(term.nbytes for term in self._terms)

    def configuration_energies(self, csfs: CSFList) -> Floats:
        p, n = csfs.orbital, csfs.occupation.astype(float)
        energies = self._core + (n * self._h.diagonal()[p]).sum(axis=1)
        for first, second in zip(*np.triu_indices(p.shape[1]), strict=True):
            pairs = n[:, first] * ((n[:, first] - 1) / 2 if first == second else n[:, second])
            energies += pairs * self._mean_pair[p[:, first], p[:, second]]
        return np.asarray(energies[csfs.configuration])

    def product(self, csfs: CSFList, memory: int) -> Callable[[Floats], Floats]:
        """The map from vectors, as rows, to H times each."""
        if _electrons(csfs) == 1:  # no pair to carry h'
            p = csfs.orbital[csfs.configuration, 0]
            return lambda vectors: self._core * vectors + vectors @ self._h[p[:, None], p].T
        pair_map = PairMap(csfs, partial(self._between, csfs), memory)
        return lambda vectors: self._core * vectors + pair_map.apply(vectors.T).T

    def lowest(self, csfs: CSFList, count: int, memory: int) -> Roots:
        """The CSFs of lowest mean energy are solved exactly. That finishes a short list."""
        energies = self.configuration_energies(csfs)
        rows = np.sort(np.argsort(energies, kind="stable")[: max(EXACT, 4 * count)])
        matrix = self.product(csfs.select(rows), 0)(np.eye(len(rows)))
        if np.abs(matrix - matrix.T).max() > 1e-9 * np.abs(matrix).max():
            raise AtspError("this Hamiltonian is not symmetric")
        values, columns = np.linalg.eigh(matrix)
        product = matrix.__rmatmul__ if len(rows) == len(csfs) else self.product(csfs, memory)
        return lowest_roots(product, Guess(energies, rows, values, columns.T), count)

    def _between(self, csfs: CSFList, symmetry: int, numbers: Ints) -> Floats:
        """V between some pairs of one symmetry."""
        name = symmetry, _electrons(csfs)
        pairs, v = self._matrices.get(name, (), partial(self._matrix, csfs, symmetry))
        if len(numbers) == len(v):
            return v
        place = np.searchsorted(pairs.number, numbers)
        return v.take(place, axis=0).take(place, axis=1)

    def _matrix(self, csfs: CSFList, symmetry: int) -> tuple[Pairs, Floats]:
        """V holds h' too: each of n electrons is in n - 1 pairs, and gives each a share of it."""
        pairs = Pairs.of(csfs, np.flatnonzero(np.tri(len(self._h)).T), symmetry)  # all with a <= b
        v, share = pair_matrix(csfs, pairs, self._terms), self._h / (_electrons(csfs) - 1)
        a, b = pairs.a[:, None], pairs.b[:, None]
        for c, d, sign in (pairs.a, pairs.b, 1.0), (pairs.b, pairs.a, pairs.swap_sign(csfs)):
            v += sign * (share[a, c] * (b == d) + (a == c) * share[b, d])
        return pairs, v


def _electrons(csfs: CSFList) -> int:
    """Those outside the closed shells."""
    return int(csfs.occupation[0].sum())


def _one_body_matrix(state: State, operator: OneBodyOperator) -> Floats:
    """<p|w|q> of a scalar operator."""
    orbitals = list(state.orbitals.values())
    table = real_elements(state, operator, same_symmetry(state))
    return np.asarray(table / [reduced_identity(p, p) for p in orbitals])
