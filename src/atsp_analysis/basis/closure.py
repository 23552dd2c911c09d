"""Whether a list holds every CSF that a rotation of its orbitals leads to.

The list is widened by the CSFs it lacks among the configurations one move away, and the rotation's
generator is applied to a random vector. Whatever lands outside the list is missing.

The programs' complete active spaces lack some CSFs: those with more than two electrons in a shell
beyond f or in an f shell that only correlates, and in ATSP2K those with a resultant L > 10 or with
L > 6 in a shell beyond f. Only a strict test asks for these, so a rotation among f or higher
orbitals can be inexact.
"""

from itertools import combinations

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, split_by
from atsp_analysis.base.errors import check_type
from atsp_analysis.base.progress import track
from atsp_analysis.basis.couplings import all_csfs, manifolds_of
from atsp_analysis.basis.generator import Generator
from atsp_analysis.basis.union import union
from atsp_analysis.basis.widening import incomplete, neighbours
from atsp_analysis.model.codes import two_l_of, untagged
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State
from atsp_analysis.model.subshells import most_electrons

_BATCH = 200_000  # candidates tried at once: an open list is nearly always caught by the first


def missing_csf(state: State, k: Floats, strict: bool = False) -> str:
    """A CSF outside the list that the generator k reaches, or nothing."""
    csfs, moves = state.csfs, k != 0
    involved = (moves.any(axis=0)[csfs.orbital] & (csfs.occupation > 0)).any(axis=1)
    chosen = involved[csfs.configuration] & np.isin(csfs.total, csfs.total[state.coefficients != 0])
    if not chosen.any():
        return ""
    most = np.array(list(map(most_electrons, csfs.subshells)))
    if not strict and not (csfs.occupation[csfs.l[csfs.orbital] == 3] > 2).any():
        most[csfs.l == 3] = 2
    csfs = csfs.select(chosen)
    manifolds, left_out = neighbours(csfs, manifolds_of(csfs)[0], moves, most)
    if left_out and strict:
        return "a shell with three electrons beyond f"
    manifolds, lacking = incomplete(csfs, manifolds)
    probe = np.random.default_rng(0).uniform(1, 2, len(csfs))
    for batch in filter(len, split_by(np.cumsum(lacking) // _BATCH)):
        candidates = all_csfs(csfs, manifolds.subset(batch))
        wanted = np.ones(len(candidates), bool) if strict else _usual(candidates)
        if not wanted.any():
            continue
        wider, (place, _) = union([csfs, candidates.select(wanted)])
        if len(wider) > len(csfs):
            vector = np.zeros((len(wider), 1))
            vector[place, 0] = probe
            outside = np.abs(Generator(wider).apply(k, vector)) * (vector == 0)
            if outside.max() > 1e-11:
                return wider.label(int(outside.argmax()))
    return ""


def _usual(csfs: CSFList) -> Bools:
    """Which CSFs the programs' own complete lists would hold."""
    shells, (in_a_shell, in_a_resultant) = csfs.shells(), csfs.scheme.usual_momenta
    high_pair = (csfs.l[shells.orbital] > 3) & (shells.occupation == 2)
    odd_shell = high_pair & (two_l_of(shells.term) > in_a_shell)
    odd_resultant = (two_l_of(shells.resultant) > in_a_resultant) & (untagged(shells.term) > 0)
    odd_resultant &= shells.resultant != csfs.total[:, None]
    return np.asarray(~(odd_shell.any(axis=1) | odd_resultant[:, 1:].any(axis=1)))


def closed_groups(state: State, strict: bool = False) -> list[list[str]]:
    """The largest groups of orbitals under whose rotations the state's list is closed.

    Each has two or more labels by rising n, and they come by l. Unless `strict`, the CSFs that even
    complete active spaces omit are not asked for.
    """
    check_type("closed_groups", State, state)
    state.check()
    shells = state.csfs.subshells
    order = sorted(range(len(shells)), key=lambda p: (shells[p].symmetry, shells[p].n))
    pairs = [(p, q) for p, q in combinations(order, 2) if shells[p].symmetry == shells[q].symmetry]
    # Rotations form a group, so it is enough to try each orbital with the first of each set.
    first = list(range(len(shells)))
    for p, q in track(pairs, "Trying rotations"):
        if first[p] == p and first[q] == q:
            k = np.zeros((len(shells),) * 2)
            k[p, q], k[q, p] = 1, -1
            if not missing_csf(state, k, strict):
                first[q] = p
    groups = [[shells[q].label for q in order if first[q] == p] for p in order]
    return [group for group in groups if len(group) > 1]
