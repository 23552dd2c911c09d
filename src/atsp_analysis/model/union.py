"""Two states on common ground: one set of orbitals and one list of CSFs."""

from functools import lru_cache

import numpy as np

from atsp_analysis.base.arrays import Ints, distinct
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.csf_checks import linear_order, precedence
from atsp_analysis.model.csfs import CSFList, Shells, from_shells, stack
from atsp_analysis.model.integrals import overlaps
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.model.terms import Subshell

# On the distance between two functions. The overlap would not do: it departs from 1 only by the
# square of that distance, while matrix elements are wrong in first order.
_TOLERANCE = 1e-6


def common_orbitals(bra: State, ket: State) -> dict[str, Orbital]:
    """The orbitals of both states, which must be one orthonormal set."""
    bra.check()
    ket.check()
    if bra.z != ket.z:
        raise AtspError(f"the states' orbitals belong to Z = {bra.z:g} and to Z = {ket.z:g}")
    if bra.csfs.electrons != ket.csfs.electrons:
        raise AtspError(f"the states have {bra.csfs.electrons} and {ket.csfs.electrons} electrons")
    if bra.orbitals != ket.orbitals:
        _check_same(tuple(bra.orbitals.values()), tuple(ket.orbitals.values()))
    return {**ket.orbitals, **bra.orbitals}


@lru_cache(maxsize=16)
def _check_same(bras: tuple[Orbital, ...], kets: tuple[Orbital, ...]) -> None:
    overlap = overlaps(bras, kets)
    bra_labels, ket_labels = [p.label for p in bras], [q.label for q in kets]
    advice = "the states must be computed on the same orbitals"
    for a, p in enumerate(bras):
        if p.label in ket_labels:
            b = ket_labels.index(p.label)
            squared = overlaps([p], [p]) + overlaps([kets[b]], [kets[b]]) - 2 * overlap[a, b]
            if squared.item() > _TOLERANCE**2:
                cause = f"differs between the states (overlap {overlap[a, b]:.12g})"
                raise AtspError(f"orbital {p.label} {cause}; {advice}")
    for a, b in np.argwhere(np.abs(overlap) > _TOLERANCE).tolist():
        if bra_labels[a] not in ket_labels and ket_labels[b] not in bra_labels:
            pair = f"orbital {bra_labels[a]} of one state and {ket_labels[b]} of the other"
            raise AtspError(f"{pair} have the overlap {overlap[a, b]:.6g}; {advice}")


@lru_cache(maxsize=2)
def union(first: CSFList, second: CSFList) -> tuple[CSFList, Ints, Ints]:
    """A list with the CSFs of both, and where those of each stand in it.

    A shell that is closed in one list only is written out in that list's CSFs. The result may mix
    parities, which the angular core does not mind.
    """
    closed = [shell for shell in first.closed if shell in second.closed]
    everything = first.closed + second.closed + first.subshells + second.subshells
    shells = [shell for shell in dict.fromkeys(everything) if shell not in closed]
    before = np.zeros((len(shells),) * 2, dtype=bool)
    for csfs in first, second:
        places = [shells.index(shell) for shell in csfs.subshells]
        before[np.ix_(places, places)] |= precedence(csfs)
    order = linear_order(before, list(range(len(shells))))
    if order is None:
        raise AtspError("the two lists couple their shells in different orders")
    subshells = [shells[p] for p in order]
    both = stack([_written_out(csfs, subshells) for csfs in (first, second)])
    joined = from_shells(closed, subshells, both)
    members, place = distinct(joined.configuration, joined.coupling)
    return joined.select(members), place[: len(first)], place[len(first) :]


def _written_out(csfs: CSFList, subshells: list[Subshell]) -> Shells:
    """The CSFs numbered by `subshells`, with those of their closed shells that it names."""
    shells = csfs.shells()
    number = np.array([subshells.index(shell) for shell in csfs.subshells], np.int16)
    full = [(subshells.index(s), s.capacity, 0, 0) for s in csfs.closed if s in subshells]
    extra = np.array(full, np.int16).reshape(-1, 4).T
    return Shells(
        *(
            np.hstack([np.tile(row, (len(csfs), 1)), array])
            for row, array in zip(extra, (number[shells.orbital], *shells[1:]), strict=True)
        )
    )
