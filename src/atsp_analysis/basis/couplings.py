"""All the ways to couple the shells of configurations to a total term: counted, or listed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct, expand, repeat, sums
from atsp_analysis.model.codes import SPACES, electrons_of, shell_code, term_code, which_of
from atsp_analysis.model.csfs import CSFList


class Manifolds(NamedTuple):
    """Configurations, each with a total term. A manifold is all the CSFs that have both."""

    shells: Ints  # [manifold, position]: shell codes, on the subshells of some list
    total: Ints

    def subset(self, chosen: Ints | Bools) -> "Manifolds":
        return Manifolds(self.shells[chosen], self.total[chosen])

    def grouped(self) -> tuple[Ints, Ints]:
        """`distinct` of the manifolds."""
        return distinct(*self.shells.T, self.total)


def manifolds_of(csfs: CSFList) -> tuple[Manifolds, Ints]:
    """The manifolds that a list has CSFs of, and how many of each."""
    members, manifold = distinct(
        csfs.configuration, distinct(csfs.resultant[:, -1])[1][csfs.coupling]
    )
    shells = shell_code(csfs.orbital, csfs.occupation)[csfs.configuration[members]]
    return Manifolds(shells, csfs.total[members]), np.bincount(manifold)


class _Shapes:
    """Manifolds that differ only in their n have the same couplings, which are worked out once."""

    def __init__(self, csfs: CSFList, manifolds: Manifolds) -> None:
        shells = manifolds.shells
        kinds = shell_code(csfs.momentum[which_of(shells)], electrons_of(shells))
        members, self.of_manifold = distinct(*kinds.T, manifolds.total)
        self.total, kinds = manifolds.total[members], kinds[members]
        members, kind = distinct(kinds.ravel())
        choices = [list(csfs.scheme.terms(k)) for k in kinds.flat[members].tolist()]
        self.kind, self.counts = kind.reshape(kinds.shape), np.array(list(map(len, choices)))
        self.terms = np.concatenate(choices)
        self.reach = []  # [space][shape, position]: the most that the later shells can add
        for space in SPACES:
            largest = np.array([max(map(space, choice)) for choice in choices])[self.kind]
            self.reach.append(largest.sum(axis=1, keepdims=True) - largest.cumsum(axis=1))

    def add_shell(self, shape: Ints, so_far: Ints, position: int) -> tuple[Ints, Ints, Ints]:
        """Each way to go on that can still reach the total: its row, shell term and resultant."""
        row, choice = expand(self.kind[shape, position], self.counts)
        term, coupled = self.terms[choice], list[Ints]()
        for space, reach in zip(SPACES, self.reach, strict=True):
            a, b = space(so_far[row]), space(term)
            goal, slack = space(self.total)[shape[row]], reach[shape[row], position]
            lowest = np.maximum(abs(a - b), goal - slack)
            way, rank = repeat(np.maximum((np.minimum(a + b, goal + slack) - lowest) // 2 + 1, 0))
            row, term = row[way], term[way]
            coupled = [*(earlier[way] for earlier in coupled), lowest[way] + 2 * rank]
        return row, term, term_code(coupled[0], coupled[1])


def count_csfs(csfs: CSFList, manifolds: Manifolds) -> Ints:
    """How many CSFs each manifold has in all. None of them is made."""
    shapes = _Shapes(csfs, manifolds)
    shape, ways = np.arange(len(shapes.total)), np.ones(len(shapes.total))
    so_far = 0 * shape
    for position in range(manifolds.shells.shape[1]):
        row, _, coupled = shapes.add_shell(shape, so_far, position)
        members, group = distinct(shape[row], coupled)
        shape, so_far, ways = shape[row[members]], coupled[members], sums(group, ways[row])
    counts = np.minimum(sums(shape, ways, len(shapes.total)), 2**40).astype(np.int64)
    return counts[shapes.of_manifold]


def all_csfs(csfs: CSFList, manifolds: Manifolds) -> CSFList:
    """Every CSF of the manifolds, as a list on the subshells of `csfs`."""
    shapes = _Shapes(csfs, manifolds)
    shape = np.arange(len(shapes.total))
    term = resultant = np.zeros((len(shape), 1), np.int32)
    for position in range(manifolds.shells.shape[1]):
        row, own, coupled = shapes.add_shell(shape, resultant[:, -1], position)
        shape = shape[row]
        term = np.column_stack([term[row], own.astype(np.int32)])
        resultant = np.column_stack([resultant[row], coupled.astype(np.int32)])
    manifold, coupling = expand(shapes.of_manifold, np.bincount(shape, minlength=len(shapes.total)))
    return replace(
        csfs,
        orbital=which_of(manifolds.shells),
        occupation=electrons_of(manifolds.shells),
        term=term[:, 1:],
        resultant=resultant[:, 1:],
        configuration=manifold,
        coupling=coupling,
    )
