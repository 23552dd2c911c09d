"""The two coupling schemes, LS and jj: their subshells, the terms of those, and their notation.

A list of CSFs carries its scheme. The angular core asks it, and never tests which one it is.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.codes import (
    MAX_MOMENTUM,
    Code,
    electrons_of,
    tag_of,
    term_code,
    two_l_of,
    two_s_of,
    which_of,
)
from atsp_analysis.model.subshells import LETTERS, AnySubshell, DiracSubshell, Subshell

# Each LS term of a shell, with the seniorities at which it occurs.
_LS_TERMS = {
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


# The doubled J of each seniority, for 2j up to 7 and seniorities above 2.
_JJ_TERMS: dict[int, dict[int, tuple[int, ...]]] = {
    5: {3: (3, 9)},
    7: {3: (3, 5, 9, 11, 15), 4: (4, 8, 10, 16)},
}


class ShellTerm(NamedTuple):
    """A term's seniority, and its name whatever the occupation (that of the parentage table)."""

    seniority: int
    name: str


class Scheme(ABC):
    name: str
    parentage: str  # the file of its reduced coefficients
    subshell: Callable[[str], AnySubshell]  # from its label
    two_spin: int  # of an electron, in the second space
    examples: tuple[str, str]  # of a shell and of a term, for messages
    # The largest momentum that the programs' complete lists hold in a shell beyond f, and in a
    # resultant.
    usual_momenta: tuple[int, int]

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> str:
        return self.name.upper()  # there is one of each, also after a copy

    def electron(self, momentum: Code) -> Code:
        """The term of one electron."""
        return term_code(momentum, 0 * momentum + self.two_spin)

    def capacity(self, momentum: Code) -> Code:
        return (momentum + 1) * (self.two_spin + 1)

    @cache  # noqa: B019 (both schemes live for ever)
    def terms(self, kind: int) -> dict[int, ShellTerm]:
        """The terms of a shell, by their codes with the tags that files use."""
        if not kind:
            return {0: ShellTerm(0, "")}
        return self._terms(which_of(kind), electrons_of(kind))

    @abstractmethod
    def _terms(self, momentum: int, electrons: int) -> dict[int, ShellTerm]: ...

    @abstractmethod
    def parse_term(self, label: str) -> int | None:
        """The code of a term, or None if the text is no term."""

    @abstractmethod
    def term_label(self, term: int, tagged: bool = False) -> str: ...

    @abstractmethod
    def ranks(self, orbital: int, spin: int, total: int | None) -> tuple[int, int]:
        """The ranks of an operator in the two spaces."""


class _LS(Scheme):
    name, two_spin, examples, usual_momenta = "LS", 1, ("2p(3)", "3P2"), (12, 20)
    parentage = "reduced_cfp.csv"
    subshell = staticmethod(Subshell.parse)

    def _terms(self, momentum: int, electrons: int) -> dict[int, ShellTerm]:
        l = momentum // 2
        if l not in _LS_TERMS:
            pairs = {term_code(2 * k, 2 * (k % 2), 2): 2 for k in range(1, 2 * l + 1)}
            terms = {1: {term_code(2 * l, 1, 1): 1}, 2: {0: 0} | pairs}.get(electrons, {})
            return {code: ShellTerm(v, self.term_label(code, True)) for code, v in terms.items()}
        found = {}
        for entry in _LS_TERMS[l].split():
            ls, digits = entry.split(":")
            for place, v in enumerate(map(int, digits), 1):
                if v % 2 == electrons % 2 and v <= min(electrons, 4 * l + 2 - electrons):
                    # f shells are tagged by an index, but by seniority at the edges of the shell.
                    index = v if l < 3 else place * (len(digits) > 1)
                    tag = v if electrons in (0, 1, 2, 14) else index
                    code = term_code(2 * LETTERS.index(ls[1]), int(ls[0]) - 1, tag)
                    found[code] = ShellTerm(v, f"{ls}{index}")
        return found

    def parse_term(self, label: str) -> int | None:
        found = re.fullmatch(rf"([1-9]|1[0-6])([{LETTERS}])([0-9A]|10)?", label.upper())
        if not found:
            return None
        tag = 10 if found[3] == "A" else int(found[3] or 0)
        return term_code(2 * LETTERS.index(found[2]), int(found[1]) - 1, tag)

    def term_label(self, term: int, tagged: bool = False) -> str:
        """3P, or 3P2 with its tag."""
        total_l = two_l_of(term) // 2
        letter = LETTERS[total_l] if total_l < len(LETTERS) else f"[L={total_l}]"
        return f"{two_s_of(term) + 1}{letter}" + (f"{tag_of(term):X}" if tagged else "")

    def ranks(self, orbital: int, spin: int, total: int | None) -> tuple[int, int]:
        return orbital, spin


class _JJ(Scheme):
    name, two_spin, examples = "jj", 0, ("2p-(1)", "3/2")
    usual_momenta = MAX_MOMENTUM, MAX_MOMENTUM
    parentage = "reduced_jj_cfp.csv"
    subshell = staticmethod(DiracSubshell.parse)

    def _terms(self, momentum: int, electrons: int) -> dict[int, ShellTerm]:
        by_seniority = {0: (0,), 1: (momentum,), 2: tuple(range(4, 2 * momentum, 4))}
        terms = [
            (v, two_j)
            for v, momenta in (by_seniority | _JJ_TERMS.get(momentum, {})).items()
            if v % 2 == electrons % 2 and v <= min(electrons, momentum + 1 - electrons)
            for two_j in momenta
        ]
        momenta = [two_j for _, two_j in terms]  # only a J that occurs twice has a tag
        return {
            term_code(two_j, 0, v * (momenta.count(two_j) > 1)): ShellTerm(
                v, str(Fraction(two_j, 2))
            )
            for v, two_j in terms
        }

    def parse_term(self, label: str) -> int | None:
        found = re.fullmatch(r"(?:([1-9]);)?(?:([0-9]?[13579])/2|([0-9]{1,2}))", label)
        if not found or (two_j := int(found[2] or 2 * int(found[3]))) > MAX_MOMENTUM:
            return None
        return term_code(two_j, 0, int(found[1] or 0))

    def term_label(self, term: int, tagged: bool = False) -> str:
        """J, or `4;2` for the seniority 4 and J = 2."""
        j = Fraction(two_l_of(term), 2)
        return f"{tag_of(term)};{j}" if tagged and tag_of(term) else str(j)

    def ranks(self, orbital: int, spin: int, total: int | None) -> tuple[int, int]:
        if total is None:
            raise AtspError("a jj-coupled state has no L and S: give the total rank")
        return total, 0


LS, JJ = _LS(), _JJ()


def scheme_named(name: str) -> Scheme:
    for scheme in LS, JJ:
        if str(name).lower() == scheme.name.lower():
            return scheme
    raise AtspError(f"the coupling must be LS or jj, not {name!r}")
