"""One-body operators, and the one way in which they are evaluated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.angular.tensors import DensityTensor, check_ranks, density_tensor
from atsp_analysis.angular.wigner import three_j
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.integrals import radial_integral
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.operators.one_electron import reduced_identity


class Operator:
    """A `OneBodyOperator`, or a sum of them. Those of one total rank can be added and scaled."""

    __array_ufunc__ = None  # so that a NumPy number times an operator is an operator

    @property
    def parts(self) -> tuple["OneBodyOperator", ...]:
        raise NotImplementedError

    def __add__(self, other: "Operator") -> "Operator":
        if not isinstance(other, Operator):
            return NotImplemented
        ranks = self.parts[0].rank, other.parts[0].rank
        if ranks[0] != ranks[1]:
            raise AtspError(f"operators of total rank {ranks[0]} and {ranks[1]} cannot be added")
        return _Sum(self.parts + other.parts)

    def __radd__(self, other: int) -> "Operator":
        return self if other == 0 else NotImplemented  # the start of sum()

    def __mul__(self, factor: complex) -> "Operator":
        if not isinstance(factor, Number):
            return NotImplemented

        def scaled(part: OneBodyOperator) -> OneBodyOperator:
            return replace(part, element=lambda p, q: np.multiply(factor, part.element(p, q)))

        parts = tuple(map(scaled, self.parts))
        return parts[0] if len(parts) == 1 else _Sum(parts)

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> "Operator":
        return self * (1 / divisor)

    def __neg__(self) -> "Operator":
        return self * -1

    def __sub__(self, other: "Operator") -> "Operator":
        return self + -other


@dataclass(frozen=True)
class OneBodyOperator(Operator):
    """The sum over electrons of [w(orbital_rank) x w(spin_rank)] coupled to `rank`.

    `element(bra, ket)` returns <n l s||w||n' l' s> between two orbitals, reduced in both spaces,
    as a number or an array. It is asked only for pairs that the ranks allow.
    """

    orbital_rank: int
    spin_rank: int
    rank: int
    element: Callable[[Orbital, Orbital], ArrayLike]

    def __post_init__(self) -> None:
        check_ranks(self.orbital_rank, self.spin_rank, self.rank)

    @property
    def parts(self) -> tuple["OneBodyOperator", ...]:
        return (self,)


@dataclass(frozen=True)
class _Sum(Operator):
    terms: tuple[OneBodyOperator, ...]

    @property
    def parts(self) -> tuple[OneBodyOperator, ...]:
        return self.terms


def radial_operator(function: Callable[[Floats], ArrayLike]) -> OneBodyOperator:
    """The sum over electrons of function(r), with r in bohr."""
    return OneBodyOperator(
        0, 0, 0, lambda p, q: reduced_identity(p, q) * radial_integral(p, q, function)
    )


def reduced_element(
    bra: State,
    operator: Operator,
    ket: State,
    bra_j: Momentum | None = None,
    ket_j: Momentum | None = None,
    ls: bool = False,
) -> Any:
    """<J||W||J'>, or <L S||W||L' S'> with `ls`."""
    if ls and len({(part.orbital_rank, part.spin_rank) for part in operator.parts}) > 1:
        raise AtspError("a sum of different orbital or spin ranks has no element in L and S")
    total = 0
    for part in operator.parts:
        ranks = part.orbital_rank, part.spin_rank, None if ls else part.rank
        total += _contract(density_tensor(bra, ket, *ranks, bra_j=bra_j, ket_j=ket_j), part)
    return total


def expectation_value(state: State, operator: Operator, j: Momentum | None = None) -> Any:
    """<J J|W_0|J J>."""
    if j is None and all(part.orbital_rank == part.spin_rank == 0 for part in operator.parts):
        # The same in every level, so the state need not have a J at all.
        orbitals = tuple(state.orbitals.values())
        identity = np.array([reduced_identity(p, p) for p in orbitals])
        tensor = DensityTensor(orbitals, density_matrix(state) / identity)
        return sum(_contract(tensor, part) for part in operator.parts)
    state.check()
    two_j = int(2 * state.level(j))
    factor = three_j(two_j, 2 * operator.parts[0].rank, two_j, -two_j, 0, two_j)
    return factor * reduced_element(state, operator, state, j, j) + 0.0


def _contract(tensor: DensityTensor, operator: OneBodyOperator) -> Any:
    """The sum of T[p, q] <p||w||q>."""
    orbitals = tensor.orbitals
    pairs = np.argwhere(tensor.values).tolist() or _any_pair(orbitals, operator.orbital_rank)
    elements = [np.asarray(operator.element(orbitals[p], orbitals[q])) for p, q in pairs]
    for (p, q), element in zip(pairs, elements, strict=True):
        if element.dtype.kind not in "biufc" or not np.isfinite(element).all():
            between = f"between {orbitals[p].label} and {orbitals[q].label}"
            raise AtspError(f"the operator's element {between} is not a finite number")
    total = sum((tensor.values[p, q] * w for (p, q), w in zip(pairs, elements, strict=True)), 0.0)
    return total if np.ndim(total) else np.asarray(total).item()


def _any_pair(orbitals: Sequence[Orbital], k: int) -> list[list[int]]:
    """One allowed pair, from which a vanishing result takes the shape of the elements."""
    for (p, bra), (q, ket) in product(enumerate(orbitals), repeat=2):
        if abs(bra.l - ket.l) <= k <= bra.l + ket.l and (bra.l + ket.l + k) % 2 == 0:
            return [[p, q]]
    return []
