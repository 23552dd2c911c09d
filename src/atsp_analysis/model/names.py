"""The name of a level or of an LS-coupled CSF, which tables can set as a paper does."""

import re
from fractions import Fraction

from atsp_analysis.model.codes import shell_code
from atsp_analysis.model.schemes import LS
from atsp_analysis.model.subshells import LETTERS

_TERM = r"(\d+)([A-Z])([1-9A]?)"  # with its place among a shell's equal terms
_SHELL = re.compile(rf"(\d+)([a-z])(?:\((\d+)\))?(?:{_TERM})?(?:_{_TERM})?")


class Name(str):
    """Text in the notation of GRASP's jj2lsj, such as `2s(2).2p(3)_4S`.

    It knows the parity and the J that the text leaves out. `j` is None for an LS term or a CSF.
    """

    odd: bool
    j: Fraction | None

    def __new__(cls, text: str, odd: bool = False, j: Fraction | None = None) -> "Name":
        name = super().__new__(cls, text)
        name.odd, name.j = odd, j
        return name

    @property
    def formula(self) -> str | None:
        r"""The name as TeX sets it between dollars; None if the text is in no such notation.

        Inner terms stand in brackets. A term's place among a shell's equal ones follows its letter.

        >>> print(Name("2p(3)_4S", odd=True, j=Fraction(3, 2)).formula)
        \mathrm{2p^{3}\;{}^{4}S^{\circ}_{3/2}}
        """
        shells = [_SHELL.fullmatch(part) for part in self.split(".")]
        text = ""
        for number, shell in enumerate(shells, 1):
            if not shell:
                return None
            n, l, electrons, *terms = shell.groups()
            if (
                len(shells) == 1
                and terms[5]
                and _is_only_term(l, int(electrons or 1), "".join(terms[3:5]))
            ):
                terms[5] = ""  # jj2lsj counts the places of a half-filled shell here
            own, resultant = _term(*terms[:3]), _term(*terms[3:])
            text += f"{n}{l}^{{{electrons}}}" if electrons else f"{n}{l}"
            text += f"({own})" if own else ""
            if number < len(shells):
                text += rf"({resultant})\," if resultant else r"\,"
        if resultant:
            text += rf"\;{resultant}^{{\circ}}" if self.odd else rf"\;{resultant}"
            text += "" if self.j is None else f"_{{{self.j}}}"
        return rf"\mathrm{{{text}}}"

    @property
    def mathtext(self) -> str:
        """The name for a label in matplotlib, in which any other text stays text."""
        formula = self.formula
        return f"${formula}$" if formula else self.replace("$", r"\$")


def _is_only_term(l: str, electrons: int, term: str) -> bool:
    kind = shell_code(2 * max(LETTERS.find(l.upper()), 0), electrons)
    return [LS.term_label(code) for code in LS.terms(kind)].count(term) == 1


def _term(multiplicity: str | None, letter: str | None, place: str | None) -> str:
    if not multiplicity:
        return ""
    return f"{{}}^{{{multiplicity}}}{letter}{'10' if place == 'A' else place}"
