"""One-body operators: what they are, and how they are added and scaled."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.arrays import as_numbers
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.integrals import radial_integral, radii_of_jumps
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.radial_function import RadialFunction
from atsp_analysis.model.state import State
from atsp_analysis.operators.one_electron import reduced_identity

Element = Callable[[Orbital, Orbital], ArrayLike]


def check_ranks(orbital_rank: int, spin_rank: int, rank: int | None) -> None:
    for value in orbital_rank, spin_rank, rank or 0:
        if not isinstance(value, int | np.integer) or not 0 <= value <= 60:
            raise AtspError(f"a rank must be a whole number from 0 to 60, not {value!r}")
    if spin_rank > 1:
        raise AtspError(f"one electron has no operator of spin rank {spin_rank}, only of 0 and 1")
    if rank is not None and not abs(orbital_rank - spin_rank) <= rank <= orbital_rank + spin_rank:
        ranks = f"orbital rank {orbital_rank} and spin rank {spin_rank}"
        raise AtspError(f"{ranks} cannot couple to total rank {rank}")


class Operator:
    """A `OneBodyOperator`, or a sum of them. Those of one total rank can be added and scaled."""

    __array_ufunc__ = None  # so that a NumPy number times an operator is an operator

    @property
    def parts(self) -> tuple["OneBodyOperator", ...]:
        """The operators of which it is the sum."""
        raise NotImplementedError

    def with_parts(self, change: Callable[["OneBodyOperator"], "OneBodyOperator"]) -> "Operator":
        """The same sum with each part changed."""
        parts = tuple(map(change, self.parts))
        return parts[0] if len(parts) == 1 else _Sum(parts)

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
        number = as_numbers(factor)
        if number.ndim or number.dtype.kind not in "biufc":
            return NotImplemented
        factor = number.item()

        def scaled(part: OneBodyOperator) -> OneBodyOperator:
            element, dirac = (form and _Scaled(factor, form) for form in (part.element, part.dirac))
            return replace(part, element=element, dirac=dirac)

        return self.with_parts(scaled)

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
    as a number of any type or an array. It is asked only for pairs that the ranks allow, and gets
    the ket on the bra's grid. `dirac(bra, ket)` returns <n kappa||w||n' kappa'> between Dirac
    orbitals. States for which an operator has no form are refused, with its `name`.
    """

    orbital_rank: int
    spin_rank: int
    rank: int
    element: Element | None
    _: KW_ONLY
    dirac: Element | None = None
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        check_ranks(self.orbital_rank, self.spin_rank, self.rank)
        if any(form is not None and not callable(form) for form in (self.element, self.dirac)):
            raise AtspError("an operator's element must be a function of two orbitals")

    @property
    def parts(self) -> tuple["OneBodyOperator", ...]:
        return (self,)

    @property
    def title(self) -> str:
        return f"the operator {self.name}".strip()

    def form(self, state: State) -> Element:
        """The element for the orbitals of this state."""
        form = self.dirac if state.relativistic else self.element
        if form is None:
            kind = "Dirac" if state.relativistic else "non-relativistic"
            raise state.error(f"{self.title} has no {kind} form, which this state needs")
        return form


@dataclass(frozen=True)
class _Sum(Operator):
    terms: tuple[OneBodyOperator, ...]

    @property
    def parts(self) -> tuple[OneBodyOperator, ...]:
        return self.terms


@dataclass(frozen=True)
class _Scaled:
    factor: complex
    element: Element

    def __call__(self, bra: Orbital, ket: Orbital) -> ArrayLike:
        return np.asarray(self.factor * as_numbers(self.element(bra, ket)))


@dataclass(frozen=True)
class _Radial:
    function: RadialFunction
    jumps: tuple[float, ...] = ()

    def __call__(self, bra: Orbital, ket: Orbital) -> float:
        radial = radial_integral(bra, ket, self.function, jumps=self.jumps)
        return reduced_identity(bra, ket) * radial


def radial_operator(function: RadialFunction, *, jumps: ArrayLike = ()) -> OneBodyOperator:
    """The sum over electrons of function(r), with r in bohr, for LS and Dirac states.

    `jumps` are radii at which the function jumps or has a narrow peak. They are needed for what is
    thinner than 0.05% of its radius: see `radial_integral`.

    >>> from atsp_analysis import expectation, read
    >>> within_one_bohr = radial_operator(lambda r: r < 1)
    >>> round(expectation(read("atom:H")[0], within_one_bohr), 5)  # 1 - 5 / e^2
    0.32332
    """
    if not callable(function):
        raise AtspError(f"radial_operator needs a function of r, not a {type(function).__name__}")
    element = _Radial(function, tuple(radii_of_jumps(jumps).tolist()))
    return OneBodyOperator(0, 0, 0, element, dirac=element)
