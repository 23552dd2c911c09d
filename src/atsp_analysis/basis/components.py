"""The largest LS components of a state."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State

_ROUNDING = 1e-20  # a smaller weight is none


class Leading(NamedTuple):
    """One of the largest components: a CSF of an LS-coupled list, and its coefficient."""

    csfs: CSFList
    row: int
    coefficient: float


def heaviest(weights: Floats, count: int) -> Ints:
    """Where the largest weights are, in falling order. Of equal ones the first comes first."""
    least = np.partition(weights, -count)[-count] if count < len(weights) else 0.0
    large = np.flatnonzero(weights >= max(least, _ROUNDING))
    return large[np.argsort(-weights[large], kind="stable")[:count]]


def largest_components(state: State, count: int) -> list[Leading]:
    """By falling weight. There are fewer than `count` only if the state has no more."""
    csfs, vector = state.csfs, state.coefficients
    if state.relativistic:
        from atsp_analysis.basis.ls_search import heavy_part  # spares LS states the import

        csfs, vector = heavy_part(state, count)
    return [Leading(csfs, k, float(vector[k])) for k in heaviest(vector**2, count).tolist()]
