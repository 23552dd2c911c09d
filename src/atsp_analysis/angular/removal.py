"""Remove one electron from every CSF of a list.

    x[K, p] = amplitude, in a state, of the (N-1)-electron CSF K coupled with an electron in p

The map from coefficients to amplitudes is linear, and is handed out in chunks that share no
parent K. Memory therefore stays small, and any number of states can pass through one chunk.

A site is one shell of one configuration. Sites that differ only in their n form a block, whose
coefficients are a table of coupling patterns by sites. `recoupling` finds what happens to the
patterns; this module repeats that across each block's sites.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from atsp_analysis.angular.recoupling import Patterns, sweep
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, ranges, repeat, sums
from atsp_analysis.base.progress import track
from atsp_analysis.model.csfs import CSFList

if TYPE_CHECKING:
    from scipy.sparse import csr_array

CHUNK = 30_000  # coefficients that enter one chunk


@dataclass(frozen=True)
class Removal:
    """One chunk of the map. The last four arrays describe its amplitudes."""

    csf: Ints  # the CSF behind each input, or len(csfs) for a coupling that the list lacks
    stages: list[tuple[Ints, Ints, Floats]]  # sparse maps, as (source, target, factor)
    parent: Ints  # K, numbered within the chunk
    parent_term: Ints  # L and S of K
    orbital: Ints  # p
    total: Ints  # L and S of the CSFs it comes from

    def amplitudes(self, coefficients: Floats) -> Floats:
        x = coefficients.take(self.csf, mode="clip") * (self.csf < len(coefficients))
        for source, target, factor in self.stages:
            x = sums(target, factor * x[source])
        return x

    def matrices(self, size: int) -> list["csr_array[np.float64]"]:
        """The same map as sparse matrices, the first of which takes the `size` coefficients."""
        from scipy.sparse import csr_array

        listed = np.flatnonzero(self.csf < size)
        shape = len(self.csf), size
        found = [csr_array((np.ones(len(listed)), (listed, self.csf[listed])), shape=shape)]
        for source, target, factor in self.stages:
            shape = int(target.max()) + 1, shape[0]
            found.append(csr_array((factor, (target, source)), shape=shape))
        return found


class _Table(NamedTuple):
    """The list as one table of couplings by configurations for each family of configurations."""

    family: Ints  # [configuration]
    first_slot: Ints  # [configuration]
    first_pattern: Ints  # [family]
    patterns: Ints  # [family]: how many it has
    coupling: Ints  # [pattern]
    csf: Ints  # [slot]


def remove_electron(csfs: CSFList, exchanges_only: bool = False) -> Iterator[Removal]:
    """The chunks of the map.

    `exchanges_only` keeps just the amplitudes that can meet another orbital of the same l in a
    common parent configuration. For lanthanides that is a small part of them.
    """
    table, kinds = _tabulate(csfs), csfs.kinds()
    configuration, position = np.nonzero(csfs.occupation)
    parent = _parent_configurations(csfs, configuration, position)
    sites = np.argsort(parent, kind="stable")
    if exchanges_only:
        meeting = distinct(parent, kinds[configuration, position] // 16)[1]
        sites = sites[np.bincount(meeting)[meeting[sites]] > 1]
    if not len(sites):
        return
    # Cut only between parent configurations.
    starts = np.flatnonzero(np.diff(parent[sites], prepend=-1))
    load = offsets(table.patterns[table.family[configuration[sites]]])[starts]
    cuts = starts[np.flatnonzero(np.diff(load // CHUNK)) + 1]
    for chunk in track(np.split(sites, cuts), "Removing an electron"):
        yield _chunk(csfs, table, kinds, configuration[chunk], position[chunk], parent[chunk])


def _tabulate(csfs: CSFList) -> _Table:
    family = csfs.shape
    members, pattern = distinct(family[csfs.configuration], csfs.coupling)
    counts = np.bincount(family[csfs.configuration[members]])
    # A table that is mostly holes would cost more than it saves: split it into its columns.
    sparse = counts * np.bincount(family) > 4 * np.bincount(family[csfs.configuration])
    if sparse.any():
        family = distinct(family, np.arange(len(family)) * sparse[family])[1]
        members, pattern = distinct(family[csfs.configuration], csfs.coupling)
        counts = np.bincount(family[csfs.configuration[members]])
    first_slot, first_pattern = offsets(counts[family]), offsets(counts)
    csf = np.full(counts[family].sum(), len(csfs))
    csf[(first_slot - first_pattern[family])[csfs.configuration] + pattern] = np.arange(len(csfs))
    return _Table(family, first_slot, first_pattern, counts, csfs.coupling[members], csf)


def _parent_configurations(csfs: CSFList, configuration: Ints, position: Ints) -> Ints:
    """Number what each site leaves behind, so that parents of one shape are neighbours."""
    shells = np.pad(16 * csfs.orbital + csfs.occupation, ((0, 0), (0, 1)))[configuration]
    sites = np.arange(len(position))
    shells[sites, position] -= 1
    emptied = shells[sites, position] % 16 == 0
    moves_up = emptied[:, None] & (np.arange(shells.shape[1] - 1) >= position[:, None])
    shells = np.where(moves_up, shells[:, 1:], shells[:, :-1])
    members, parent = distinct(*shells.T)
    shells = shells[members]
    shape = distinct(*(16 * csfs.l[shells // 16] * (shells > 0) + shells % 16).T)[1]
    return distinct(shape, np.arange(len(members)))[1][parent]


def _chunk(
    csfs: CSFList, table: _Table, kinds: Ints, configuration: Ints, position: Ints, parent: Ints
) -> Removal:
    """The map for some sites. Each item of the sweep stands for a run of values, one per site."""
    members, block_of_site = distinct(table.family[configuration], position)
    by_block = np.argsort(block_of_site, kind="stable")
    width = np.bincount(block_of_site)
    first_site = offsets(width)

    family = table.family[configuration[members]]
    block, rank = repeat(table.patterns[family])
    coupling = table.coupling[table.first_pattern[family][block] + rank]
    patterns = Patterns(
        block,
        position[members][block],
        kinds[configuration[members]][block],
        csfs.term[coupling],
        csfs.resultant[coupling],
    )
    runs = width[block]
    site = by_block[ranges(first_site[block], runs)]
    csf = table.csf[table.first_slot[configuration][site] + np.repeat(rank, runs)]

    stages = []
    for stage in sweep(patterns):
        lengths, new_runs = runs[stage.source], width[block[stage.pattern]]
        start = offsets(runs)[stage.source]
        source = ranges(start, lengths)
        target = source + np.repeat(offsets(new_runs)[stage.target] - start, lengths)
        stages.append((source, target, np.repeat(stage.factor, lengths)))
        runs = new_runs

    site = by_block[ranges(first_site[block[stage.pattern]], runs)]
    return Removal(
        csf,
        stages,
        parent=distinct((parent - parent[0])[site], np.repeat(stage.parent, runs))[1],
        parent_term=np.repeat(stage.parent_term, runs),
        orbital=csfs.orbital[configuration, position][site],
        total=np.repeat(patterns.resultant[stage.pattern, -1], runs),
    )
