"""Several lists on common ground: one order of the subshells, and one list of all their CSFs."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from atsp_analysis.base.arrays import Ints, distinct, offsets, widened
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.csf_checks import linear_order, precedence
from atsp_analysis.model.csfs import CSFList, Shells
from atsp_analysis.model.subshells import AnySubshell, most_electrons


class OrderError(AtspError):
    """Two lists couple their shells in different orders."""


def aligned(lists: Sequence[CSFList], reopened: Collection[AnySubshell] = ()) -> list[CSFList]:
    """The same lists with the same `closed` and `subshells`.

    A shell that is not closed in all of them, or is `reopened`, is written out in the CSFs.
    """
    closed = [s for s in lists[0].closed if all(s in c.closed for c in lists) and s not in reopened]
    if all((csfs.closed, csfs.subshells) == (tuple(closed), lists[0].subshells) for csfs in lists):
        return list(lists)
    everything = [s for part in ("closed", "subshells") for c in lists for s in getattr(c, part)]
    shells = [shell for shell in dict.fromkeys(everything) if shell not in closed]
    before = np.zeros((len(shells),) * 2, dtype=bool)
    for csfs in lists:
        places = [shells.index(shell) for shell in csfs.subshells]
        before[np.ix_(places, places)] |= precedence(csfs)
    order = linear_order(before, list(range(len(shells))))
    if order is None:
        pairs = [
            f" ({shells[p].label} and {shells[q].label})" for p, q in np.argwhere(before & before.T)
        ]
        raise OrderError(f"the lists couple their shells in different orders{''.join(pairs[:1])}")
    return [_on_subshells(csfs, tuple(closed), tuple(shells[p] for p in order)) for csfs in lists]


def _on_subshells(
    csfs: CSFList, closed: tuple[AnySubshell, ...], subshells: tuple[AnySubshell, ...]
) -> CSFList:
    number = np.array([subshells.index(shell) for shell in csfs.subshells], np.int16)
    orbital = number[csfs.orbital] * (csfs.occupation > 0)
    moved = replace(csfs, closed=closed, subshells=subshells, orbital=orbital)
    opened = [shell for shell in csfs.closed if shell not in closed]
    if not opened:
        return moved
    if high := [shell.label for shell in opened if most_electrons(shell) < shell.capacity]:
        raise AtspError(f"the full shell {high[0]} cannot be opened: its parentage is not known")
    extra = np.array([(subshells.index(s), s.capacity, 0, 0) for s in opened], np.int16).T
    tables = zip(extra, moved.shells(), strict=True)
    return moved.with_shells(
        Shells(*(np.hstack([np.tile(row, (len(csfs), 1)), a]) for row, a in tables))
    )


def union(lists: Sequence[CSFList]) -> tuple[CSFList, list[Ints]]:
    """A list with the CSFs of several aligned ones, and where those of each stand in it.

    It may mix parities, which the angular core does not mind.
    """
    if len(lists) == 1:
        return lists[0], [np.arange(len(lists[0]))]
    width = max(csfs.orbital.shape[1] for csfs in lists)
    rows, lines = (
        offsets(np.array([len(getattr(c, name)) for c in lists])) for name in ("orbital", "term")
    )
    stacked = replace(
        lists[0],
        orbital=np.concatenate([widened(c.orbital, width) for c in lists]),
        occupation=np.concatenate([widened(c.occupation, width) for c in lists]),
        term=np.concatenate([widened(c.term, width) for c in lists]),
        resultant=np.concatenate([widened(c.resultant, width, "edge") for c in lists]),
        configuration=np.concatenate(
            [c.configuration + k for c, k in zip(lists, rows, strict=True)]
        ),
        coupling=np.concatenate([c.coupling + k for c, k in zip(lists, lines, strict=True)]),
    ).tidied()
    members, place = distinct(stacked.configuration, stacked.coupling)
    joined = replace(
        stacked, configuration=stacked.configuration[members], coupling=stacked.coupling[members]
    )
    return joined, np.split(place, np.cumsum([len(csfs) for csfs in lists])[:-1])
