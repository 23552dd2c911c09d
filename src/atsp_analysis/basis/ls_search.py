"""The part of a jj-coupled level that holds its largest LS components.

The weight of a configuration bounds each of its components. So only the heavy configurations are
transformed, and the result is still exact.
"""

import threading
from collections.abc import Sequence

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats
from atsp_analysis.basis.components import heaviest
from atsp_analysis.basis.configurations import configurations_of
from atsp_analysis.basis.jj_to_ls import LSVectors, to_ls
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.schemes import LS
from atsp_analysis.model.state import State, batch_of

_BATCH = 2**22  # the coefficients of the levels that are transformed together


def heavy_part(state: State, count: int) -> tuple[CSFList, Floats]:
    """An LS-coupled list that has the level's `count` largest components, and its vector there."""
    levels = batch_of(state, _BATCH // len(state.csfs))
    search = state.csfs.cache.get("LS components", levels, lambda: _Search(levels))
    csfs, vectors = search.deepened(levels, count)
    return csfs, vectors[:, levels.index(state)]


class _Search:
    """The part of some levels that is in LS coupling so far. It keeps no level alive."""

    def __init__(self, levels: Sequence[State]) -> None:
        self._configurations = configurations = configurations_of(levels[0].csfs)
        self._weights = np.array([configurations.weights(s.coefficients) for s in levels])
        self._waiting = configurations.resolved
        no_rows = np.zeros((0, configurations.orbital.shape[1]), np.int32)
        self._found = LSVectors(no_rows[:, 0], no_rows, no_rows, np.zeros((0, len(levels))))
        self._depth, self._lock = 0, threading.Lock()

    def deepened(self, levels: Sequence[State], count: int) -> tuple[CSFList, Floats]:
        """A list, and vectors [CSF, level] on it that hold each level's `count` largest."""
        with self._lock:
            if count > self._depth:
                quota = count
                while (wanted := self._promising(count, quota)).any():
                    self._transform(levels, wanted)
                    quota *= 8
                configuration, term, resultant, vectors = self._found
                arrays = term, resultant, configuration, np.arange(len(term))
                csfs = CSFList(LS, *self._configurations[:4], *arrays)
                self._result, self._depth = (csfs, vectors), count
            return self._result

    def _promising(self, count: int, quota: int) -> Bools:
        """For each level, the heaviest configurations that outweigh its last component so far."""
        wanted = np.zeros_like(self._waiting)
        for weights, vector in zip(self._weights, self._found.coefficients.T, strict=True):
            largest = heaviest(vector**2, count)
            last = vector[largest[-1]] ** 2 if len(largest) == count else 0.0
            wanted[heaviest(weights * (self._waiting & (weights > last)), quota)] = True
        return wanted

    def _transform(self, levels: Sequence[State], wanted: Bools) -> None:
        csfs, chosen = levels[0].csfs, np.flatnonzero(wanted[self._configurations.of_csf])
        vectors = np.column_stack([level.coefficients[chosen] for level in levels])
        # A list may have several J, and a level keeps to its own.
        vectors *= csfs.momenta()[0][chosen, None] == [int(2 * s.level()) for s in levels]
        parts = to_ls(csfs, levels[0].orbitals, chosen, vectors)
        self._found = LSVectors(*map(np.concatenate, zip(self._found, *parts, strict=True)))
        self._waiting = self._waiting & ~wanted
