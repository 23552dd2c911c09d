"""Subshells and their labels: 2p in LS coupling; 2p- and 2p for j = 1/2 and 3/2 in jj coupling."""

import re
from fractions import Fraction
from typing import NamedTuple, TypeVar

from atsp_analysis.base.errors import AtspError

V = TypeVar("V")

LETTERS = "SPDFGHIKLMNOQRTUVWXYZ"
_LABEL = re.compile(rf"([0-9]{{1,2}})\s*([{LETTERS}])\s*(-?)")
_FILLED = 7  # the largest doubled l or j whose parentage is tabulated: f, and j = 7/2


class Subshell(NamedTuple):
    n: int
    l: int

    @classmethod
    def parse(cls, label: str) -> "Subshell":
        found = _LABEL.fullmatch(str(label).strip().upper())
        if not found or found[3] or int(found[1]) <= LETTERS.index(found[2]):
            raise AtspError(f"{str(label)[:30]!r} is not an orbital such as 2p")
        return cls(int(found[1]), LETTERS.index(found[2]))

    @property
    def label(self) -> str:
        return f"{self.n}{LETTERS[self.l].lower()}"

    @property
    def capacity(self) -> int:
        return 4 * self.l + 2

    @property
    def momentum(self) -> int:
        """The doubled momentum with which an electron couples in the first space."""
        return 2 * self.l

    @property
    def symmetry(self) -> int:
        """A small number, equal for orbitals that can mix."""
        return self.l


class DiracSubshell(NamedTuple):
    n: int
    l: int
    momentum: int  # 2j

    @classmethod
    def parse(cls, label: str) -> "DiracSubshell":
        found = _LABEL.fullmatch(str(label).strip().upper())
        l = LETTERS.index(found[2]) if found else 0
        if not found or int(found[1]) <= l or (found[3] and not l):
            raise AtspError(f"{str(label)[:30]!r} is not an orbital such as 2p or 2p-")
        return cls(int(found[1]), l, 2 * l - 1 if found[3] else 2 * l + 1)

    @property
    def label(self) -> str:
        return Subshell(self.n, self.l).label + ("-" if self.kappa > 0 else "")

    @property
    def capacity(self) -> int:
        return self.momentum + 1

    @property
    def kappa(self) -> int:
        return self.l if self.momentum < 2 * self.l else -self.l - 1

    @property
    def symmetry(self) -> int:
        """0, 1, 2, ... for s, p-, p, ..."""
        return self.l + self.momentum // 2


AnySubshell = Subshell | DiracSubshell


def most_electrons(shell: AnySubshell) -> int:
    """How many a CSF may write in this subshell: beyond f, or j = 7/2, only two."""
    return shell.capacity if shell.momentum <= _FILLED else 2


def plain_label(label: str) -> str:
    """A label in lower case and without blanks."""
    return "".join(str(label).split()).lower()


class ByLabel(dict[str, V]):
    """A dict of orbital labels, which finds them in any case and spacing."""

    def __missing__(self, label: str) -> V:
        if label not in self:
            raise KeyError(f"there is no orbital {label!r}; the orbitals are {', '.join(self)}")
        return self[plain_label(label)]

    def __contains__(self, label: object) -> bool:
        return super().__contains__(plain_label(str(label)))

    def get(self, label: str, default: V | None = None) -> V | None:  # type: ignore[override]
        return super().get(plain_label(label), default)


def half_integer(value: Fraction | float | str, name: str) -> Fraction:
    """3/2, 1.5 or "3/2" as a fraction."""
    try:
        if (2 * (number := Fraction(value))).denominator == 1:
            return number
    except (ValueError, TypeError, ZeroDivisionError, OverflowError):
        pass
    raise AtspError(f"{name} must be an integer or a half-integer such as 3/2, not {value}")
