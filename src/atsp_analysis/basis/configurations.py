"""The non-relativistic configurations of a list, in which l- and l+ count as one shell."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, Ints, distinct, sums
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.schemes import LS
from atsp_analysis.model.subshells import AnySubshell, Subshell, most_electrons


class Configurations(NamedTuple):
    """The first four fields are those of an LS-coupled `CSFList`."""

    closed: tuple[AnySubshell, ...]
    subshells: tuple[AnySubshell, ...]
    orbital: Ints
    occupation: Ints
    of_csf: Ints

    def weights(self, coefficients: Floats) -> Floats:
        """The change from jj to LS stays within a configuration, so these hold in both."""
        return sums(self.of_csf, coefficients**2, len(self.orbital))

    @property
    def resolved(self) -> Bools:
        """Whether each one's LS terms are known: those of g^3 and the like are not."""
        most = np.array(list(map(most_electrons, self.subshells)))
        return np.asarray((self.occupation <= most[self.orbital]).all(axis=1))


def configurations_of(csfs: CSFList) -> Configurations:
    if csfs.scheme is LS:
        return Configurations(
            csfs.closed, csfs.subshells, csfs.orbital, csfs.occupation, csfs.configuration
        )
    return csfs.cache.get("configurations", [], lambda: _joined(csfs))


def _joined(csfs: CSFList) -> Configurations:
    """Shells couple in the order in which the peel first has them. Half a shell in the core is
    open in LS coupling, and comes first unless the peel has its other half."""
    in_core = dict[Subshell, int]()
    for half in csfs.closed:
        shell = Subshell(half.n, half.l)
        in_core[shell] = in_core.get(shell, 0) + half.capacity
    closed = tuple(shell for shell, electrons in in_core.items() if electrons == shell.capacity)
    peel = [Subshell(half.n, half.l) for half in csfs.subshells]
    shells = list(dict.fromkeys([s for s in in_core if s not in (*closed, *peel)] + peel))

    shell_of, rows = np.array(list(map(shells.index, peel))), np.arange(len(csfs.orbital))
    electrons = np.zeros((len(shells), len(rows)), np.int8)
    electrons[:] = [[in_core.get(shell, 0)] for shell in shells]
    for orbital, occupation in zip(csfs.orbital.T, csfs.occupation.T, strict=True):
        electrons[shell_of[orbital], rows] += occupation
    members, joined = distinct(*electrons)

    table = electrons[:, members].T.astype(np.int16)
    width = np.count_nonzero(table, axis=1).max()
    occupied_first = np.argsort(table == 0, axis=1, kind="stable")[:, :width]
    occupation = np.take_along_axis(table, occupied_first, 1)
    orbital = (occupied_first * (occupation > 0)).astype(np.int16)
    return Configurations(closed, tuple(shells), orbital, occupation, joined[csfs.configuration])
