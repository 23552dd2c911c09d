"""Remove one electron, or two, from every CSF of a list.

    x[K, p] = amplitude, in a state, of the (N-1)-electron CSF K coupled with an electron in p

The map from coefficients to amplitudes is linear, and is handed out in chunks that share no
parent K. Memory therefore stays small, and any number of states can pass through one chunk.

Sites that differ only in their orbitals, not in the kinds of their shells, form a bundle, whose
coefficients are a table of coupling patterns by sites. `recoupling` finds what happens to the
patterns; this module repeats that across each bundle's sites.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from atsp_analysis.angular.recoupling import Patterns, Stage, sweep
from atsp_analysis.angular.second_sweep import sweep_twice
from atsp_analysis.angular.sites import Sites
from atsp_analysis.base.arrays import Floats, Ints, distinct, expand, in_order, offsets, sums
from atsp_analysis.base.parallel import parallel
from atsp_analysis.base.progress import track
from atsp_analysis.model.csfs import CSFList

if TYPE_CHECKING:
    from scipy.sparse import coo_array

    Sparse = coo_array[np.float64, tuple[int, int]]

T = TypeVar("T")

CHUNK = 140_000  # coefficients that enter one chunk, if they have few shells
_WORTH_SCIPY = 50_000  # inputs beyond the first state's, from which its import pays


@dataclass(frozen=True)
class Removal:
    """One chunk of the map. The arrays from `site` on describe its amplitudes."""

    csf: Ints  # the CSF behind each input, or -1 for a coupling that the list lacks
    stages: list[tuple[Ints, Ints, Floats]]  # sparse maps, as (source, target, factor)
    sites: Sites
    site: Ints
    parent: Ints  # a number for K within the chunk; many numbers are unused
    term: Ints  # of K; with two electrons, of the pair
    total: Ints  # the CSFs' term; or a number for that and for the shells that were not passed

    def orbital(self, csfs: CSFList) -> Ints:
        """p of each amplitude."""
        return np.asarray(self.sites.orbitals(csfs)[0][self.site])

    def amplitudes(self, vectors: Floats, row: Ints | None = None) -> Floats:
        """[amplitude, state] from [CSF, state]. `row` finds a CSF in `vectors`; -1 is a zero."""
        rows = self.csf if row is None else np.where(self.csf < 0, -1, row[self.csf])
        x = vectors.take(rows, axis=0)
        x[rows < 0] = 0
        if "matrices" in vars(self) or x[:, 1:].size > _WORTH_SCIPY:
            for matrix in self.matrices:
                x = np.asarray(matrix @ x)
            return x
        states = list(x.T)
        for source, target, factor in self.stages:
            states = [sums(target, factor * state[source]) for state in states]
        return np.stack(states, axis=1)

    def bare(self) -> "Removal":
        """The map in half the memory, without the description of its amplitudes, to be kept."""
        stages = [(a.astype(np.int32), b.astype(np.int32), f) for a, b, f in self.stages]
        none = np.zeros(0, int)
        return Removal(self.csf, stages, self.sites, none, none, none, none)

    def put_back(self, x: Floats) -> tuple[Ints, Floats]:
        """The transposed map: the CSFs that [amplitude, state] comes from, and their values."""
        csfs, matrices = self._transposed
        for matrix in matrices:
            x = np.asarray(matrix @ x)
        return csfs, x

    def inputs(self) -> tuple[Ints, "Sparse"]:
        """The CSFs that enter, and the matrix that takes them to the inputs."""
        from scipy.sparse import coo_array

        listed = np.flatnonzero(self.csf >= 0)
        members, column = distinct(self.csf[listed])
        shape = len(self.csf), len(members)
        return self.csf[listed[members]], coo_array(
            (np.ones(len(listed)), (listed, column)), shape=shape
        )

    @cached_property
    def matrices(self) -> list["Sparse"]:
        from scipy.sparse import coo_array

        found, size = [], len(self.csf)
        for source, target, factor in self.stages:
            shape = int(target.max()) + 1, size
            found.append(coo_array((factor, (target, source)), shape=shape))
            size = shape[0]
        return found

    @cached_property
    def _transposed(self) -> tuple[Ints, list["Sparse"]]:
        csfs, inputs = self.inputs()
        return csfs, [matrix.T for matrix in reversed([inputs, *self.matrices])]


class _Table(NamedTuple):
    """The list in sheets: tables of couplings by configurations that have one shape."""

    sheet: Ints  # [configuration]
    first_slot: Ints  # [configuration]
    patterns: Ints  # [sheet]: how many it has
    term: Ints  # [position, pattern]
    resultant: Ints  # [position, pattern]
    csf: Ints  # [slot]


def remove(csfs: CSFList, sites: Sites, use: Callable[[Removal], T]) -> Iterator[T]:
    """`use` of each chunk of the map for these sites. Chunks are made and used side by side."""
    makers = chunks(csfs, sites)
    return track(parallel(lambda make: use(make()), makers), "Removing electrons", len(makers))


def chunks(csfs: CSFList, sites: Sites, scale: int = 1) -> list[Callable[[], Removal]]:
    """For each chunk, a function that makes it. `scale` multiplies the size of a chunk."""
    if not len(sites.parent):
        return []
    table, order = _tabulate(csfs), in_order(sites.parent)
    # Cut only between parent configurations, into an even number of like parts.
    starts = np.flatnonzero(np.diff(sites.parent[order], prepend=-1))
    inputs = table.patterns[table.sheet[sites.configuration]]
    # Each further shell to pass, and a second electron, multiply the amplitudes.
    work = (inputs * np.maximum(sites.active, 4) ** 3 * len(sites.positions) ** 2 // 64)[order]
    count = 2 * -(-work.sum() // (2 * scale * CHUNK)) if work.sum() > CHUNK / 4 else 1
    load = offsets(work)[starts] * count // work.sum()
    parts = np.split(order, starts[np.flatnonzero(np.diff(load)) + 1])

    def make(part: Ints) -> Removal:
        return _chunk(csfs, table, sites.subset(part))

    return [partial(make, part) for part in parts]


def _tabulate(csfs: CSFList) -> _Table:
    sheet, (members, pattern) = csfs.shape, csfs.patterns
    counts = np.bincount(sheet[csfs.configuration[members]])
    # A sheet that is mostly holes would cost more than it saves: split it into its columns.
    sparse = counts * np.bincount(sheet) > 4 * np.bincount(sheet[csfs.configuration])
    if sparse.any():
        sheet = distinct(sheet, np.arange(len(sheet)) * sparse[sheet])[1]
        members, pattern = distinct(sheet[csfs.configuration], csfs.coupling)
        counts = np.bincount(sheet[csfs.configuration[members]])
    first_slot = offsets(counts[sheet])
    csf = np.full(counts[sheet].sum(), -1)
    csf[(first_slot - offsets(counts)[sheet])[csfs.configuration] + pattern] = np.arange(len(csfs))
    term, resultant = (
        a.T.take(csfs.coupling[members], axis=1) for a in (csfs.term, csfs.resultant)
    )
    return _Table(sheet, first_slot, counts, term, resultant, csf)


def _chunk(csfs: CSFList, table: _Table, sites: Sites) -> Removal:
    """The map for some sites. Each item of the sweep stands for a run of values, one per site."""
    bundle_of_site = distinct(table.sheet[sites.configuration], *sites.positions, sites.active)[1]
    sites, width = sites.subset(in_order(bundle_of_site)), np.bincount(bundle_of_site)
    bundles = sites.subset(offsets(width))  # a site that stands for each

    # The first items: every pattern of each bundle's sheet.
    sheet = table.sheet[bundles.configuration]
    bundle, pattern = expand(sheet, table.patterns)
    kind = csfs.kinds[bundles.configuration].T.take(bundle, axis=1)
    coupling = table.term.take(pattern, axis=1), table.resultant.take(pattern, axis=1)
    first, *second = bundles.positions.take(bundle, axis=1)
    whole = Patterns(csfs.scheme, bundle, first, kind, *coupling)
    patterns, total = _cut(whole, bundles.active[bundle])

    # The CSF behind each of their values.
    item, site = expand(bundle, width)
    rank = pattern - offsets(table.patterns)[sheet][bundle]
    csf = table.csf[table.first_slot[sites.configuration][site] + rank[item]]

    stages, runs = [], width[bundle]
    for stage in sweep_twice(patterns, *second) if second else sweep(patterns):
        new_runs = width[bundle[stage.pattern]]
        stages.append(_along_runs(stage, runs, new_runs))
        runs = new_runs

    # The values of the last items are the amplitudes.
    item, site = expand(bundle[stage.pattern], width)
    parent = ((sites.parent - sites.parent.min()) * (stage.parent.max() + 1))[site]
    parent += stage.parent[item]
    term, total = stage.resultant[item], total[stage.pattern][item]
    return Removal(csf, stages, sites, site, parent, term, total)


def _along_runs(stage: Stage, runs: Ints, new_runs: Ints) -> tuple[Ints, Ints, Floats]:
    """A map between items as one between their values."""
    entry, source = expand(stage.source, runs)
    target = (offsets(new_runs)[stage.target] - offsets(runs)[stage.source])[entry]
    target += source
    return source, target, stage.factor[entry]


def _cut(patterns: Patterns, active: Ints) -> tuple[Patterns, Ints]:
    """The patterns without the shells that are not passed, and what tells their totals apart."""
    if (active == np.count_nonzero(patterns.kind, axis=0)).all():
        return patterns, patterns.resultant[-1]
    position = np.arange(len(patterns.kind))[:, None]
    passed, last = position < active, np.take_along_axis(patterns.resultant, active[None] - 1, 0)
    # The rest is lined up at its start, since the configurations of one parent differ before it.
    rest = np.minimum(position[: len(position) - active.min()] + active, len(position) - 1)
    term, resultant = (np.take_along_axis(a, rest, 0) for a in (patterns.term, patterns.resultant))
    within = position[: len(rest)] + active < len(position)
    total = distinct(last[0], *(term * within), *resultant)[1]
    shortened = patterns._replace(
        bundle=distinct(patterns.bundle, total)[1],
        kind=patterns.kind * passed,
        term=patterns.term * passed,
        resultant=np.where(passed, patterns.resultant, last),
    )
    return shortened, total
