"""Where electrons can be removed from a list, and which parent configuration that leaves."""

from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct
from atsp_analysis.model.codes import electrons_of, shell_code, which_of
from atsp_analysis.model.csfs import CSFList, less_one_electron


class Sites(NamedTuple):
    """A site is a configuration with a shell marked for each electron, in the order of removal."""

    configuration: Ints  # [site]
    positions: Ints  # [electron, site]
    parent: Ints  # [site]: numbered so that parents of one shape are neighbours
    active: Ints  # [site]: how many of the first shells the electrons have to pass

    def orbitals(self, csfs: CSFList) -> Ints:
        """[electron, site]"""
        return csfs.orbital[self.configuration, self.positions]

    def subset(self, chosen: Ints | Bools) -> "Sites":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Sites(*(field.take(rows, axis=-1) for field in self))

    def for_scalars(self, csfs: CSFList) -> "Sites":
        """A scalar operator does not see the shells after the last that a parent's sites touch.
        They need not be passed: how they couple only has to agree between the bra and the ket."""
        last = np.zeros(len(self.parent) and self.parent.max() + 1, csfs.orbital.dtype)
        np.maximum.at(last, self.parent, self.orbitals(csfs)[0])
        places = np.where(csfs.occupation > 0, csfs.orbital, len(csfs.subshells)).T
        return self._replace(
            active=(places.take(self.configuration, axis=1) <= last[self.parent]).sum(axis=0)
        )


def single_sites(csfs: CSFList) -> Sites:
    configuration, position = np.nonzero(csfs.occupation)
    return _with_parents(csfs, configuration, position[None])


def exchange_sites(csfs: CSFList) -> Sites:
    """Those whose parent another orbital of the same symmetry reaches too. For lanthanides that is
    a small part of all."""
    sites = single_sites(csfs)
    meeting = distinct(sites.parent, csfs.symmetry[sites.orbitals(csfs)[0]])[1]
    return sites.subset(np.bincount(meeting)[meeting] > 1).for_scalars(csfs)


def pair_sites(csfs: CSFList) -> Sites:
    """Each pair of shells once, the later one first, and each shell that holds two electrons."""
    later, earlier = np.tril_indices(csfs.occupation.shape[1])
    configuration, pair = np.nonzero(csfs.occupation[:, later] > (later == earlier))
    positions = np.array([later[pair], earlier[pair]])
    return _with_parents(csfs, configuration, positions).for_scalars(csfs)


def _with_parents(csfs: CSFList, configuration: Ints, positions: Ints) -> Sites:
    shells = shell_code(csfs.orbital, csfs.occupation).take(configuration, axis=0)
    for position in positions:
        shells = less_one_electron(shells, position)
    members, parent = distinct(*shells.T)
    shells = shells[members]
    shape = distinct(*shell_code(csfs.momentum[which_of(shells)], electrons_of(shells)).T)[1]
    parent = distinct(shape, np.arange(len(members)))[1][parent]
    active = np.count_nonzero(csfs.occupation, axis=1)[configuration]
    return Sites(configuration, positions, parent, active)
