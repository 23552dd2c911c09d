"""LS-coupled CSFs in the notation of GRASP's jj2lsj, such as `3d(4)3P1.4d_4P`."""

from collections.abc import Sequence
from functools import cache

from atsp_analysis.base.arrays import Ints
from atsp_analysis.model.codes import shell_code, untagged
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.schemes import LS
from atsp_analysis.model.subshells import AnySubshell

Shell = tuple[AnySubshell, int]  # with its electrons


def occupied(subshells: Sequence[AnySubshell], orbital: Ints, occupation: Ints) -> list[Shell]:
    """The shells of one configuration."""
    pairs = zip(orbital.tolist(), occupation.tolist(), strict=True)
    return [(subshells[p], electrons) for p, electrons in pairs if electrons]


def shells_of(csfs: CSFList, index: int) -> list[Shell]:
    row = csfs.configuration[index]
    return occupied(csfs.subshells, csfs.orbital[row], csfs.occupation[row])


def configuration_name(shells: Sequence[Shell]) -> str:
    """Such as `2s(2).2p`."""
    return ".".join(f"{shell.label}({n})" if n > 1 else shell.label for shell, n in shells)


def csf_name(csfs: CSFList, index: int) -> str:
    """The shells, with the terms that tell this CSF from all others.

    `_` and the resultant follow each open shell but the first, and end the name.
    """
    shells, coupling = shells_of(csfs, index), csfs.coupling[index]
    terms, resultants = csfs.term[coupling].tolist(), csfs.resultant[coupling].tolist()
    if len(shells) == 1:
        shell, electrons = shells[0]
        # Here equal terms are counted in the d or f shell of the same parity that has most.
        among = 2 * shell.l + electrons % 2 if shell.l in (2, 3) else electrons
        return f"{configuration_name(shells)}_{_term_name(shell.l, electrons, terms[0], among)}"
    open_shells = [p for p, (shell, electrons) in enumerate(shells) if electrons < shell.capacity]
    parts = []
    for p, (shell, electrons) in enumerate(shells):
        part = configuration_name([shells[p]])
        if _shows_term(shells, p, open_shells):
            part += _term_name(shell.l, electrons, terms[p], electrons)
        if p in open_shells[1:] or p == len(shells) - 1:
            part += f"_{LS.term_label(resultants[p])}"
        parts.append(part)
    return ".".join(parts)


def _shows_term(shells: Sequence[Shell], p: int, open_shells: list[int]) -> bool:
    """A shell's own term is left out where it has only one, or the resultant gives it away."""
    shell, electrons = shells[p]
    fewest = min(electrons, shell.capacity - electrons)  # electrons or holes
    if fewest < 2:
        return False
    if open_shells == [p] and p == len(shells) - 1:
        return shell.l > 1 and fewest > 2  # only then can a term occur twice
    after_one_s = open_shells[0] == p - 1 and shells[p - 1][0].l == 0
    return not (electrons == 2 and after_one_s)


@cache
def _term_name(l: int, electrons: int, term: int, among: int) -> str:
    """With its place among the equal terms of l^among, if there are several; A is the tenth."""
    name = LS.terms(shell_code(2 * l, electrons))[term].name
    others = LS.terms(shell_code(2 * l, among)).items()
    equal = [other.name for code, other in others if untagged(code) == untagged(term)]
    return LS.term_label(term) + (f"{equal.index(name) + 1:X}" if len(equal) > 1 else "")
