"""A state: one vector of coefficients over a list of CSFs, on a set of orbitals."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.model.codes import triangle, two_l_of, two_s_of
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.names import Name
from atsp_analysis.model.nucleus import Nucleus
from atsp_analysis.model.orbital_checks import check_orbitals
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.subshells import ByLabel, half_integer, plain_label

Momentum = Fraction | float | str  # 3/2, 1.5 or "3/2"
ListReader = Callable[[Path, Mapping[str, Orbital]], tuple[list[CSFList], Mapping[str, Orbital]]]


@dataclass(frozen=True, eq=False)
class State:
    """An LS term (`j` is None) or a level.

    The coefficients of an LS-coupled level belong to CSFs coupled spin first, |(S L) J>, as in
    ATSP2K's files. A jj-coupled state is a level on Dirac orbitals.

    `orbitals` maps labels to the closed and then the other orbitals. `energy` is in hartree, or
    None if unknown. `origin` says in messages where the vector was read, and `notes` is whatever
    else a reader keeps for its own writer. A reader sets `fault` on a vector that is damaged: that
    state is refused when it is used, and the others in its file stay usable.

    A reader may also tell the analyses what it knows of the calculation:

    coulomb_only: whether the Hamiltonian was the Coulomb or Dirac-Coulomb one; None if unknown
    zero_first: whether the elements between its first-order CSFs were left out
    mass_polarization: the stored Ssms, in hartree times the nuclear mass in electron masses
    root: the level's number among those of its symmetry, from 1, as its program counts
    former_label: the label that an earlier version gave it, by which it can still be picked
    vector_file: the file that holds the coefficients
    own_label: whether `label` is from a file that the user made for that, so that tables show it
    remark: a few words to be shown with the state's results
    list_reader: reads another list of the family, from its path and the orbitals at hand. It
        returns the blocks and their orbitals: those at hand, and the rest from the state's file.
    """

    csfs: CSFList
    orbitals: Mapping[str, Orbital] = field(repr=False)
    coefficients: Floats = field(repr=False)
    energy: float | None = None
    j: Fraction | None = None
    label: str = ""
    origin: str = field(default="", repr=False)
    fault: str = field(default="", repr=False)
    notes: Mapping[str, Any] = field(default_factory=dict, repr=False)
    # These three are set by the state's `Wavefunction`.
    index: int = 1  # from 1
    files: tuple[Path, ...] = field(default=(), repr=False)
    source: str = field(default="", repr=False)  # the wave function's name
    _: KW_ONLY
    coulomb_only: bool | None = field(default=None, repr=False)
    zero_first: bool = field(default=False, repr=False)
    mass_polarization: float | None = field(default=None, repr=False)
    root: int | None = field(default=None, repr=False)
    former_label: str = field(default="", repr=False)
    vector_file: Path | None = field(default=None, repr=False)
    own_label: bool = field(default=False, repr=False)
    remark: str = field(default="", repr=False)
    list_reader: ListReader | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        check_type("State", CSFList, self.csfs)
        check_type("State", Orbital, *self.orbitals.values())
        shells = self.csfs.closed + self.csfs.subshells
        given = {plain_label(label): orbital for label, orbital in self.orbitals.items()}
        if missing := [shell.label for shell in shells if shell.label not in given]:
            raise AtspError(f"no radial function for {', '.join(missing)}")
        for shell in shells:
            if given[shell.label].subshell != shell:
                raise given[shell.label].error(
                    f"is not the {shell.label} of {self.csfs.scheme} coupling"
                )
        coefficients = np.asarray(self.coefficients, dtype=float)
        if coefficients.shape != (len(self.csfs),):
            raise self.error(f"{coefficients.size} coefficients for {len(self.csfs)} CSFs")
        if coefficients.flags.writeable:  # results are kept, so the vector must not change
            coefficients = coefficients.copy()
            coefficients.flags.writeable = False
        object.__setattr__(self, "coefficients", coefficients)
        object.__setattr__(self, "orbitals", ByLabel((s.label, given[s.label]) for s in shells))
        if self.j is not None:
            object.__setattr__(self, "j", half_integer(self.j, "J"))
        elif self.relativistic:
            two_j = two_l_of(int(self.csfs.total[np.abs(coefficients).argmax()]))
            object.__setattr__(self, "j", Fraction(two_j, 2))
        check_orbitals(list(self.orbitals.values()))

    @property
    def siblings(self) -> tuple["State", ...]:
        """All states of its wave function, this one too."""
        states: tuple[State, ...] = vars(self).get("siblings", ())  # a field would be a cycle
        return states if self in states else (self,)  # a copy stands alone

    @property
    def name(self) -> Name:
        """Its LS name, such as `2s.2p_3P`, which no sibling of the same J and parity has."""
        from atsp_analysis.basis.naming import level_name  # the one import against the layers

        return level_name(self)

    def error(self, cause: str) -> AtspError:
        """An error that says where this state came from."""
        return AtspError(f"{self.origin or f'state {self.index}'}: {cause}")

    @property
    def z(self) -> float:
        """The nuclear charge."""
        return next(iter(self.orbitals.values())).z

    @property
    def nucleus(self) -> Nucleus:
        """What the files say of the nucleus."""
        return next(iter(self.orbitals.values())).nucleus

    @property
    def relativistic(self) -> bool:
        """Whether the orbitals are Dirac's, and the coupling is jj."""
        return next(iter(self.orbitals.values())).small is not None

    @property
    def parity(self) -> str:
        """The word "even" or "odd"."""
        return "even" if self.csfs.parity > 0 else "odd"

    @property
    def r(self) -> Floats:
        """The radial grid, in bohr."""
        return next(iter(self.orbitals.values())).r

    @cached_property
    def norm(self) -> float:
        """The sum of the squared coefficients."""
        with np.errstate(over="ignore"):
            return float(np.square(self.coefficients).sum())

    @cached_property
    def term_weights(self) -> dict[tuple[int, Fraction], float]:
        """The weight of each total (L, S) that has any."""
        if self.relativistic:
            raise self.error("a jj-coupled state has no LS terms")
        weights = np.bincount(self.csfs.total, self.coefficients**2)
        return {
            (two_l_of(t) // 2, Fraction(two_s_of(t), 2)): float(weights[t])
            for t in np.flatnonzero(weights).tolist()
        }

    @property
    def term(self) -> tuple[int, Fraction]:
        """L and S of an LS term."""
        if len(self.term_weights) != 1:
            raise self.error("the state mixes several LS terms")
        return next(iter(self.term_weights))

    @property
    def levels(self) -> list[Fraction]:
        """The J of a level, or every J of an LS term in rising order."""
        if self.j is not None:
            return [self.j]
        total_l, spin = self.term
        lowest = abs(total_l - spin)
        return [lowest + k for k in range(int(total_l + spin - lowest) + 1)]

    def level(self, j: Momentum | None = None) -> Fraction:
        """The J that this state stands for: the one asked for, or else the highest."""
        chosen = self.levels[-1] if j is None else half_integer(j, "J")
        if chosen not in self.levels:
            known = ", ".join(map(str, self.levels))
            raise AtspError(f"state {self.index} has no level J = {chosen}, only J = {known}")
        return chosen

    def check(self) -> None:
        """Refuse a vector that would give wrong numbers."""
        if self.problem:
            raise AtspError(self.problem)

    @cached_property
    def problem(self) -> str:
        """Why the vector cannot be used, or nothing."""
        if self.fault:
            return self.fault
        if not np.isfinite(self.norm):
            return str(self.error("the coefficients hold NaN or infinite values"))
        if abs(self.norm - 1) > 0.01:
            hint = "; --normalize scales it to 1" if self.norm > 0 else ""
            return str(self.error(f"the norm of the vector is {self.norm:.6g}{hint}"))
        if self.j is not None:
            reachable = triangle(*self.csfs.momenta(), int(2 * self.j))
            if len(stray := np.flatnonzero(~reachable & (np.abs(self.coefficients) > 1e-6))):
                term = self.csfs.scheme.term_label(int(self.csfs.total[stray[0]]))
                cause = f"CSF {stray[0] + 1} has a coefficient, but {term} cannot have J = {self.j}"
                return str(self.error(f"{cause}; the vector does not belong to this list"))
        return ""


def batch_of(state: State, size: int) -> tuple[State, ...]:
    """The states that share one pass of angular work with this one: up to `size` neighbours in its
    file that are usable and have the same list and orbitals."""
    state.check()
    peers = [s for s in state.siblings if s.csfs is state.csfs and s.orbitals == state.orbitals]
    size = max(size, 1)
    start = peers.index(state) // size * size
    return tuple(s for s in peers[start : start + size] if not s.problem)
