"""A label for a state, from its dominant CSF."""

import numpy as np

from atsp_analysis import CSFList, Floats


def configuration_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p."""
    shells, _ = csfs.notation(int(np.abs(coefficients).argmax()))
    return ".".join(name + f"({n})" * (n > 1) for name, n in shells)


def term_label(csfs: CSFList, coefficients: Floats) -> str:
    """Such as 2s(2).2p_2P, as ATSP2K has it."""
    _, terms = csfs.notation(int(np.abs(coefficients).argmax()))
    return f"{configuration_label(csfs, coefficients)}_{terms[-1][:2]}"
