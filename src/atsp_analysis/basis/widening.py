"""What a list lacks when its electrons are moved among orbitals of one symmetry."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, widened
from atsp_analysis.base.errors import AtspError
from atsp_analysis.basis.couplings import Manifolds, all_csfs, count_csfs, manifolds_of
from atsp_analysis.basis.union import union
from atsp_analysis.model.codes import electrons_of, shell_code, which_of
from atsp_analysis.model.csfs import CSFList, less_one_electron
from atsp_analysis.model.subshells import most_electrons

MAX_ADDED = 5_000_000  # CSFs by which a list may be widened


def neighbours(
    csfs: CSFList, manifolds: Manifolds, moves: Bools, most: Ints
) -> tuple[Manifolds, bool]:
    """The manifolds that one move q -> p with `moves[p, q]` leads to.

    Also whether a move was left out that would put more than `most` electrons in an unfilled shell.
    """
    manifold, position = np.nonzero(
        (manifolds.shells > 0) & (moves.sum(axis=0) > 0)[which_of(manifolds.shells)]
    )
    q = which_of(manifolds.shells[manifold, position])
    parents = Manifolds(
        less_one_electron(manifolds.shells[manifold], position), manifolds.total[manifold]
    )
    members, parent = parents.grouped()
    donors = np.zeros((len(members), len(moves)), np.float32)
    donors[parent, q] = 1
    parent, p = np.nonzero(donors @ moves.T.astype(np.float32))
    shells, total = parents.subset(members[parent])

    # The electron joins its shell, or else takes the free last place and is sorted in.
    shells = widened(shells, shells.shape[1] + 1)
    own = (shells > 0) & (which_of(shells) == p[:, None])
    own[:, -1] = ~own.any(axis=1)
    electrons = electrons_of(shells[own]) + 1
    shells[own] = shell_code(p, electrons)
    fits = electrons <= most[p]
    left_out = (~fits & (electrons <= csfs.scheme.capacity(csfs.momentum)[p])).any()
    last = np.iinfo(shells.dtype).max
    shells = np.sort(np.where(shells > 0, shells, last)[fits], axis=1)
    shells = np.where(shells < last, shells, 0)
    found = Manifolds(shells[:, : max(np.count_nonzero(shells.any(axis=0)), 1)], total[fits])
    return found.subset(found.grouped()[0]), bool(left_out)


def stacked(parts: Sequence[Manifolds]) -> Manifolds:
    width = max(part.shells.shape[1] for part in parts)
    shells = np.concatenate([widened(part.shells, width) for part in parts])
    return Manifolds(shells, np.concatenate([part.total for part in parts]))


def incomplete(csfs: CSFList, manifolds: Manifolds) -> tuple[Manifolds, Ints]:
    """Those of the manifolds of which the list lacks CSFs, and how many."""
    if not len(manifolds.total):
        return manifolds, np.zeros(0, int)
    own, counts = manifolds_of(csfs)
    members, group = stacked([own, manifolds]).grouped()
    listed = np.zeros(len(members), np.int64)
    listed[group[: len(counts)]] = counts
    lacking = count_csfs(csfs, manifolds) - listed[group[len(counts) :]]
    return manifolds.subset(lacking > 0), lacking[lacking > 0]


def widen(csfs: CSFList, steps: Sequence[Bools]) -> tuple[CSFList, Ints, bool]:
    """The list with all that repeated moves reach, for each matrix of moves in turn.

    Returns it, where the old CSFs stand in it, and whether a configuration had to be left out.
    """
    most = np.array(list(map(most_electrons, csfs.subshells)))
    known = manifolds_of(csfs)[0]
    reached, left_out = np.zeros(len(known.total), bool), False
    for moves in steps:
        frontier = known
        while len(frontier.total):
            found, no_room = neighbours(csfs, frontier, moves, most)
            both, old = stacked([known, found]), len(known.total)
            members, group = both.grouped()
            hit, is_new = np.zeros(len(members), bool), np.ones(len(members), bool)
            hit[group[:old]], is_new[group[:old]] = reached, False
            hit[group[old:]] = True
            known, reached, left_out = both.subset(members), hit, left_out or no_room
            frontier = known.subset(is_new)
            _check_size(int(reached.sum()) - len(csfs), "more than ")
    manifolds, lacking = incomplete(csfs, known.subset(reached))
    if not len(lacking):
        return csfs, np.arange(len(csfs)), left_out
    _check_size(int(lacking.sum()), "")
    wider, places = union([csfs, all_csfs(csfs, manifolds)])
    return wider, places[0], left_out


def _check_size(added: int, at_least: str) -> None:
    if added > MAX_ADDED:
        raise AtspError(
            f"on the other state's orbitals the list would need {at_least}{added:,} more CSFs, "
            f"and the limit is {MAX_ADDED:,}"
        )
