"""Density tensors: all the angular algebra of a one-body operator between two states."""

from dataclasses import dataclass
from functools import cache, lru_cache, partial
from math import sqrt

import numpy as np
from numpy.typing import DTypeLike

from atsp_analysis.angular.amplitudes import Channels, products
from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.wigner import nine_j, sign, six_j
from atsp_analysis.base.arrays import Floats, tabulate
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.model.terms import two_l_of, two_s_of
from atsp_analysis.model.union import common_orbitals


@dataclass(frozen=True, eq=False)
class DensityTensor:
    """T[p, q], such that <bra||W||ket> is the sum of T[p, q] <p||w||q>.

    Index it with two labels, as `tensor["2s", "3s"]`, or take `values`.
    """

    orbitals: tuple[Orbital, ...]
    values: Floats

    @property
    def labels(self) -> list[str]:
        return [orbital.label for orbital in self.orbitals]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __getitem__(self, pair: tuple[str, str]) -> float:
        place = {label: k for k, label in enumerate(self.labels)}
        return float(self.values[place[pair[0]], place[pair[1]]])


def check_ranks(orbital_rank: int, spin_rank: int, rank: int | None) -> None:
    for value in orbital_rank, spin_rank, rank or 0:
        if not isinstance(value, int | np.integer) or not 0 <= value <= 60:
            raise AtspError(f"a rank must be a whole number from 0 to 60, not {value!r}")
    if spin_rank > 1:
        raise AtspError(f"one electron has no operator of spin rank {spin_rank}, only of 0 and 1")
    if rank is not None and not abs(orbital_rank - spin_rank) <= rank <= orbital_rank + spin_rank:
        ranks = f"orbital rank {orbital_rank} and spin rank {spin_rank}"
        raise AtspError(f"{ranks} cannot couple to total rank {rank}")


def density_tensor(
    bra: State,
    ket: State,
    orbital_rank: int,
    spin_rank: int,
    rank: int | None = None,
    *,
    bra_j: Momentum | None = None,
    ket_j: Momentum | None = None,
) -> DensityTensor:
    """The density tensor of one state, or the transition density between two.

    With a total `rank` it gives <J||W||J'>; an LS term stands for its level J = L+S unless `bra_j`
    or `ket_j` picks another. Without, it gives <L S||W||L' S'> between terms, reduced in both
    spaces. Reduced elements follow Edmonds.
    """
    check_ranks(orbital_rank, spin_rank, rank)
    orbitals = common_orbitals(bra, ket)
    if rank is not None:
        j, j2 = bra.level(bra_j), ket.level(ket_j)
        levels = int(2 * j), int(2 * j2), 2 * rank, bra.j is not None, ket.j is not None
        multiplicity = float(2 * j + 1) * (j == j2)
    elif bra.j is None and ket.j is None and bra_j is None and ket_j is None:
        levels, (total_l, spin) = None, bra.term
        multiplicity = float((2 * total_l + 1) * (2 * spin + 1)) * (ket.term == bra.term)
    else:
        raise AtspError("an element reduced in L and S exists between LS terms only, not levels")

    # <p||1||p>, by which a scalar's tensor differs from the density matrix
    identity = np.sqrt([4 * orbital.l + 2 for orbital in orbitals.values()])
    scalar = orbital_rank == spin_rank == 0
    if scalar and bra is ket:
        values = sqrt(multiplicity) * density_matrix(bra) / identity
        return DensityTensor(tuple(orbitals.values()), values)

    found = products(bra, ket)
    csfs, size = found.channels.csfs, len(orbitals)
    place = {label: k for k, label in enumerate(orbitals)}
    number = np.array([place[shell.label] for shell in csfs.subshells])
    weight = _link_weights(found.channels, 2 * orbital_rank, 2 * spin_rank, levels)[found.link]
    values = np.zeros((size, size))
    np.add.at(values, (number[found.p], number[found.q]), weight * found.value)
    if scalar:
        # The trace is the overlap of the states times the electrons outside the closed shells.
        overlap = values.diagonal() @ identity / csfs.occupation[0].sum()
        closed = [place[shell.label] for shell in csfs.closed]
        values[closed, closed] = overlap * identity[closed]
    return DensityTensor(tuple(orbitals.values()), values)


@lru_cache(maxsize=64)
def _link_weights(
    channels: Channels, two_k: int, two_s: int, levels: tuple[int, int, int, bool, bool] | None
) -> Floats:
    a, b = channels.links
    weight = _term_weights(channels, two_k, two_s)
    if levels is None:
        return weight
    coupled = partial(_level_factor, two_k, two_s, *levels)
    return weight * tabulate(coupled, channels.total[a], channels.total[b])


@lru_cache(maxsize=16)
def _term_weights(channels: Channels, two_k: int, two_s: int) -> Floats:
    """U in orbital space times U in spin space, for each link."""
    a, b = channels.links
    terms = channels.parent_term[a], channels.total[a], channels.total[b]
    two_l = 2 * channels.l
    orbital = tabulate(partial(_u, two_k), two_l[a], two_l[b], *map(two_l_of, terms))
    return orbital * tabulate(partial(_u, two_s, 1, 1), *map(two_s_of, terms))


def _u(k: int, a: int, b: int, parent: int, total: int, total2: int) -> float:
    """U = (-1)^(K+b+L+k) sqrt([L][L']) {a L K; L' b k}, for an electron a or b outside K."""
    root = sqrt((total + 1) * (total2 + 1))
    return sign(parent + b + total + k) * root * six_j(a, total, parent, total2, b, k)


@cache
def _level_factor(
    k: int, s: int, j: int, j2: int, rank: int, level: bool, level2: bool, term: int, term2: int
) -> float:
    """sqrt([J][J'][R]) {L L' k; S S' s; J J' R}, and (-1)^(L+S-J) for a level's |(S L) J>."""
    l1, s1, l2, s2 = two_l_of(term), two_s_of(term), two_l_of(term2), two_s_of(term2)
    phase = sign((l1 + s1 - j) * level + (l2 + s2 - j2) * level2)
    root = sqrt((j + 1) * (j2 + 1) * (rank + 1))
    return phase * root * nine_j(l1, l2, k, s1, s2, s, j, j2, rank)
