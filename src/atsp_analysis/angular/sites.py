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

    def orbitals(self, csfs: CSFList) -> Ints:
        """[electron, site]"""
        return csfs.orbital[self.configuration, self.positions]

    def subset(self, chosen: Ints | Bools) -> "Sites":
        return Sites(self.configuration[chosen], self.positions[:, chosen], self.parent[chosen])


def single_sites(csfs: CSFList) -> Sites:
    configuration, position = np.nonzero(csfs.occupation)
    return _with_parents(csfs, configuration, position[None])


def exchange_sites(csfs: CSFList) -> Sites:
    """Those whose parent another orbital of the same symmetry reaches too. For lanthanides that is
    a small part of all."""
    sites = single_sites(csfs)
    meeting = distinct(sites.parent, csfs.symmetry[sites.orbitals(csfs)[0]])[1]
    return sites.subset(np.bincount(meeting)[meeting] > 1)


def pair_sites(csfs: CSFList) -> Sites:
    """Each pair of shells once, the later one first, and each shell that holds two electrons."""
    later, earlier = np.tril_indices(csfs.occupation.shape[1])
    configuration, pair = np.nonzero(csfs.occupation[:, later] > (later == earlier))
    return _with_parents(csfs, configuration, np.array([later[pair], earlier[pair]]))


def parent_shells(csfs: CSFList, configuration: Ints, positions: Ints) -> Ints:
    """[site, position]: the shell codes of what is left."""
    shells = shell_code(csfs.orbital, csfs.occupation)[configuration]
    for position in positions:
        shells = less_one_electron(shells, position)
    return shells


def _with_parents(csfs: CSFList, configuration: Ints, positions: Ints) -> Sites:
    shells = parent_shells(csfs, configuration, positions)
    members, parent = distinct(*shells.T)
    shells = shells[members]
    shape = distinct(*shell_code(csfs.momentum[which_of(shells)], electrons_of(shells)).T)[1]
    return Sites(configuration, positions, distinct(shape, np.arange(len(members)))[1][parent])
