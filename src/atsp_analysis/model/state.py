"""A state: one vector of coefficients over a list of CSFs, on a set of orbitals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.integrals import overlaps
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.terms import half_integer, term_label, triangle, two_l_of, two_s_of

Momentum = Fraction | float | str  # 3/2, 1.5 or "3/2"


@dataclass(frozen=True, eq=False)
class State:
    """An LS term (`j` is None) or a level.

    The coefficients of a level belong to CSFs coupled spin first, |(S L) J>, as in ATSP2K's files.
    `orbitals` maps labels to the closed and then the other orbitals. `energy` is in hartree, or
    None if unknown. `origin` says in messages where the vector was read, and `notes` is whatever
    else a reader keeps for its writer. A reader sets `fault` on a vector that is damaged: that
    state is refused when it is used, and the others in its file stay usable.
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
    # The rest is set by the state's `Wavefunction`.
    index: int = 1  # from 1
    files: tuple[Path, ...] = field(default=(), repr=False)
    siblings: tuple["State", ...] = field(init=False, repr=False)  # all states there, this one too

    def __post_init__(self) -> None:
        labels = [shell.label for shell in self.csfs.closed + self.csfs.subshells]
        if missing := [label for label in labels if label not in self.orbitals]:
            raise AtspError(f"no radial function for {', '.join(missing)}")
        coefficients = np.asarray(self.coefficients, dtype=float)
        if coefficients.shape != (len(self.csfs),):
            raise self.error(f"{coefficients.size} coefficients for {len(self.csfs)} CSFs")
        if coefficients.flags.writeable:  # results are cached, so the vector must not change
            coefficients = coefficients.copy()
            coefficients.flags.writeable = False
        for name, value in {
            "orbitals": {label: self.orbitals[label] for label in labels},
            "coefficients": coefficients,
            "j": None if self.j is None else half_integer(self.j, "J"),
            "siblings": (self,),
        }.items():
            object.__setattr__(self, name, value)
        _check_orbitals(tuple(self.orbitals.values()))

    def error(self, cause: str) -> AtspError:
        """An error that says where this state came from."""
        return AtspError(f"{self.origin or f'state {self.index}'}: {cause}")

    @property
    def z(self) -> float:
        return next(iter(self.orbitals.values())).z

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
            hint = "; --normalize scales it to 1" * (self.norm > 0)
            return str(self.error(f"the norm of the vector is {self.norm:.6g}{hint}"))
        if self.j is not None:
            reachable = triangle(*self.csfs.momenta(), np.array(int(2 * self.j)))
            if len(stray := np.flatnonzero(~reachable & (np.abs(self.coefficients) > 1e-6))):
                term = term_label(int(self.csfs.total[stray[0]]))
                cause = f"CSF {stray[0] + 1} has a coefficient, but {term} cannot have J = {self.j}"
                return str(self.error(f"{cause}; the vector does not belong to this list"))
        return ""


@lru_cache(maxsize=16)
def _check_orbitals(orbitals: tuple[Orbital, ...]) -> None:
    first = orbitals[0]
    for orbital in orbitals:
        if orbital.z != first.z:
            raise orbital.error(f"has Z = {orbital.z:g}, but {first.label} has Z = {first.z:g}")
    matrix = overlaps(orbitals, orbitals)
    deviation = np.abs(matrix - np.eye(len(orbitals)))
    a, b = sorted(np.unravel_index(deviation.argmax(), deviation.shape))
    if deviation[a, b] > 1e-6:
        cause = "has the norm" if a == b else f"and {orbitals[b].label} have the overlap"
        error = orbitals[a].error(f"{cause} {matrix[a, b]:.7g}, but orbitals must be orthonormal")
        if deviation[a, b] > 1e-4:
            raise error
        warn(str(error))
    for orbital in (p for p in orbitals if p.l == 0):
        # The density at the nucleus rests on AZ alone, which the norm hardly feels.
        r = orbital.r[:13:4]
        limit = np.polynomial.polynomial.polyfit(r * first.z, orbital.values[:13:4] / r, 3)[0]
        if abs(orbital.az - limit) > 0.01 * abs(limit) + 0.05 * first.z**1.5:
            warn(str(orbital.error(f"has AZ = {orbital.az:.6g}, but its values give {limit:.6g}")))
