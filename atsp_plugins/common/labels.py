"""A label for a state, from its dominant CSF."""

import numpy as np

from atsp_analysis import CSFList, Floats


def configuration_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p. Of many shells, only the open ones and the last are named."""
    shells, _ = csfs.notation(int(np.abs(coefficients).argmax()))
    if len(shells) > 4:
        full = [(shell.label, shell.capacity) for shell in csfs.subshells]
        shells = [shell for shell in shells if shell not in full or shell == shells[-1]]
    return ".".join(f"{name}({n})" if n > 1 else name for name, n in shells)


def term_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p_2P, as ATSP2K has it."""
    _, terms = csfs.notation(int(np.abs(coefficients).argmax()))
    return f"{configuration_label(csfs, coefficients)}_{terms[-1][:2]}"
