"""A label for a state, from its dominant CSF."""

from collections import Counter

import numpy as np

from atsp_analysis import CSFList, Floats


def configuration_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p. Of many shells, only the open ones and the last are named.

    In jj coupling a shell has two subshells, such as 3p- and 3p. They are named or left out
    together, even if one is in the core, since 3p(2) alone would hide two of four electrons.
    """
    shells, _ = csfs.notation(int(np.abs(coefficients).argmax()))
    closed = [(shell.label, shell.capacity) for shell in csfs.closed]
    shell_of = {shell.label: (shell.n, shell.l) for shell in csfs.closed + csfs.subshells}
    electrons = Counter[tuple[int, int]]()
    for label, count in closed + shells:
        electrons[shell_of[label]] += count
    named = {(n, l) for (n, l), count in electrons.items() if count < 4 * l + 2}
    named |= {shell_of[label] for label, _ in (shells if len(shells) <= 4 else shells[-1:])}
    return _joined([(label, n) for label, n in closed + shells if shell_of[label] in named])


def numbered_label(configuration: str, csfs: CSFList, number: int) -> str:
    """Such as 2s.2p- odd #1, for a jj-coupled level that is counted within its J and parity."""
    return f"{configuration} {'even' if csfs.parity > 0 else 'odd'} #{number}"


def former_configuration_label(csfs: CSFList, coefficients: Floats) -> str:
    """That of version 0.2, which left out full subshells singly. Users' scripts may hold it."""
    shells, _ = csfs.notation(int(np.abs(coefficients).argmax()))
    full = [(shell.label, shell.capacity) for shell in csfs.subshells] if len(shells) > 4 else []
    return _joined([shell for shell in shells if shell not in full or shell == shells[-1]])


def _joined(shells: list[tuple[str, int]]) -> str:
    return ".".join(f"{label}({n})" if n > 1 else label for label, n in shells)


def term_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p_2P, as ATSP2K has it."""
    _, terms = csfs.notation(int(np.abs(coefficients).argmax()))
    return f"{configuration_label(csfs, coefficients)}_{terms[-1][:2]}"
