"""What the writers of both families need."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis import AtspError, Orbital, State


def one_set_of_orbitals(states: Sequence[State]) -> dict[str, Orbital]:
    """The orbitals of states that are to share a file."""
    orbitals: dict[str, Orbital] = {}
    for state in states:
        state.check()
        for label, orbital in state.orbitals.items():
            known = orbitals.setdefault(label, orbital)
            same_grid = orbital.shares_grid(next(iter(orbitals.values())))
            if not (same_grid and np.array_equal(known.values, orbital.values)):
                cause = f"the states differ in orbital {label}"
                raise AtspError(f"{cause}, so they cannot share a file")
    return orbitals
