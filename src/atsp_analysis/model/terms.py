"""Subshells, and the terms they can have.

A term is one small integer, so that lists of them are arrays. It packs 2S, L and the tag that
tells equal LS terms of a shell apart. 1S0 is 0, and so is the padding of an array of terms.
"""

import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints
from atsp_analysis.base.errors import AtspError

LETTERS = "SPDFGHIKLMNOQRTUVWXYZ"
Code = TypeVar("Code", int, Ints)

# Each LS term of a shell, with the seniorities at which it occurs.
_SENIORITIES = {
    0: "1S:0 2S:1",
    1: "1S:0 1D:2 3P:2 2P:1 2D:3 4S:3",
    2: "1S:04 1D:24 1F:4 1G:24 1I:4 3P:24 3D:4 3F:24 3G:4 3H:4 5D:4 "
    "2S:5 2P:3 2D:135 2F:35 2G:35 2H:3 2I:5 4P:3 4D:5 4F:3 4G:5 6S:5",
    3: "1S:0466 1P:6 1D:244466 1F:4666 1G:24446666 1H:4466 1I:2446666 1K:466 1L:4466 1M:66 1N:46 "
    "1Q:6 3P:244666 3D:44666 3F:244466666 3G:4446666 3H:244466666 3I:446666 3K:446666 3L:466 "
    "3M:466 3N:6 3O:6 5S:4 5P:6 5D:466 5F:46 5G:466 5H:66 5I:46 5K:6 5L:6 7F:6 "
    "2S:77 2P:35557 2D:3355577 2F:1355555777 2G:3355557777 2H:335555577 2I:355557777 2K:3555577 "
    "2L:35577 2M:5577 2N:57 2O:5 2Q:7 4S:37 4P:55 4D:355777 4F:35557 4G:3555777 4H:55577 "
    "4I:35577 4K:557 4L:577 4M:5 4N:7 6P:5 6D:7 6F:5 6G:7 6H:5 6I:7 8S:7",
}


class Subshell(NamedTuple):
    n: int
    l: int

    @classmethod
    def parse(cls, label: str) -> "Subshell":
        found = re.fullmatch(rf"([0-9]{{1,2}})([{LETTERS}])", label.strip().upper())
        if not found or int(found[1]) <= LETTERS.index(found[2]):
            raise AtspError(f"{label[:30]!r} is not an orbital such as 2p")
        return cls(int(found[1]), LETTERS.index(found[2]))

    @property
    def label(self) -> str:
        return f"{self.n}{LETTERS[self.l].lower()}"

    @property
    def capacity(self) -> int:
        return 4 * self.l + 2


def term_code(two_l: Code, two_s: Code) -> Code:
    """The untagged term with these doubled momenta."""
    return two_s << 10 | two_l << 3


def two_l_of(term: Code) -> Code:
    return term >> 3 & 126


def two_s_of(term: Code) -> Code:
    return term >> 10


def untagged(term: Code) -> Code:
    return term & ~15


def parse_term(label: str) -> int | None:
    """The code of a term such as 3P2, or None if the text is no term."""
    found = re.fullmatch(rf"([1-9]|1[0-6])([{LETTERS}])([0-9A]|10)?", label.upper())
    if not found:
        return None
    tag = 10 if found[3] == "A" else int(found[3] or 0)
    return term_code(2 * LETTERS.index(found[2]), int(found[1]) - 1) | tag


def term_label(term: int, tagged: bool = False) -> str:
    """3P, or 3P2 with its tag."""
    total_l = two_l_of(term) // 2
    letter = LETTERS[total_l] if total_l < len(LETTERS) else f"[L={total_l}]"
    return f"{two_s_of(term) + 1}{letter}" + f"{term & 15:X}" * tagged


class ShellTerm(NamedTuple):
    """A term's seniority, and its name whatever the occupation (that of the parentage table)."""

    seniority: int
    name: str


@cache
def shell_terms(l: int, electrons: int) -> dict[int, ShellTerm]:
    """The terms of l^N, keyed by their codes with ATSP2K's tags. Beyond f, N is at most 2."""
    table = _SENIORITIES.get(l)
    if table is None:
        terms = {
            0: {0: 0},
            1: {term_code(2 * l, 1) | 1: 1},
            2: {0: 0} | {term_code(2 * k, 2 * (k % 2)) | 2: 2 for k in range(1, 2 * l + 1)},
        }.get(electrons, {})
        return {code: ShellTerm(v, term_label(code, True)) for code, v in terms.items()}
    found = {}
    for entry in table.split():
        ls, digits = entry.split(":")
        for place, v in enumerate(map(int, digits), 1):
            if v % 2 == electrons % 2 and v <= min(electrons, 4 * l + 2 - electrons):
                # f shells are tagged by an index, but by seniority at the edges of the shell.
                index = v if l < 3 else place * (len(digits) > 1)
                tag = v if electrons in (0, 1, 2, 14) else index
                code = term_code(2 * LETTERS.index(ls[1]), int(ls[0]) - 1) | tag
                found[code] = ShellTerm(v, f"{ls}{index}")
    return found


def triangle(two_a: Ints, two_b: Ints, two_c: Ints) -> Bools:
    """Where a and b can couple to c."""
    within = (abs(two_a - two_b) <= two_c) & (two_c <= two_a + two_b)
    return np.asarray(within & ((two_a + two_b + two_c) % 2 == 0))


def half_integer(value: Fraction | float | str, name: str) -> Fraction:
    """3/2, 1.5 or "3/2" as a fraction."""
    try:
        if (2 * (number := Fraction(value))).denominator == 1:
            return number
    except (ValueError, TypeError, ZeroDivisionError, OverflowError):
        pass
    raise AtspError(f"{name} must be an integer or a half-integer such as 3/2, not {value}")
