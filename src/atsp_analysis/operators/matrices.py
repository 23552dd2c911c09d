"""A one-body operator between many states at once."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from atsp_analysis.angular.tensors import Level, Ranks
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.memory import BUDGET
from atsp_analysis.base.progress import track
from atsp_analysis.basis.pairing import Pairing, check_pair, pairing
from atsp_analysis.model.codes import triangle
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.operators.element_table import check_operator, element_table
from atsp_analysis.operators.one_body import OneBodyOperator, Operator
from atsp_analysis.operators.tensors import (
    check_terms,
    identity,
    level_of,
)

Levels = Sequence[Momentum | None]


def reduced_elements(
    bras: Sequence[State],
    operator: Operator,
    kets: Sequence[State],
    bra_j: Levels,
    ket_j: Levels,
    ls: bool,
) -> Any:
    """<J||W||J'>, or <L S||W||L' S'> with `ls`, for all pairs as an array [bra, ket, ...]."""
    for bra, ket in [(bra, kets[0]) for bra in bras] + [(bras[0], ket) for ket in kets]:
        check_pair(bra, ket)
    check_operator(bras[0], operator, ls)
    if ls:
        check_terms([*bras, *kets], any(j is not None for j in (*bra_j, *ket_j)))
    levels = [
        [None if ls else level_of(state, j) for state, j in zip(states, js, strict=True)]
        for states, js in ((bras, bra_j), (kets, ket_j))
    ]
    found = []
    for batches in product(_batches(bras), _batches(kets)):
        pair = pairing(*batches)
        sides = [
            _by_group(*side)
            for side in zip((bras, kets), levels, batches, pair.places, strict=True)
        ]
        for part in operator.parts:
            found += _part_between(pair, bras[0], part, *sides)
    shape = np.broadcast_shapes(*(block.shape[2:] for _, block in found))
    result = np.zeros(
        (len(bras), len(kets), *shape), np.result_type(float, *{b.dtype for _, b in found})
    )
    for where, block in found:
        result[where] += block.reshape(
            *block.shape[:2], *[1] * (result.ndim - block.ndim), *block.shape[2:]
        )
    return result


def _batches(states: Sequence[State]) -> Iterator[list[State]]:
    """The states by orbital set, in parts whose amplitudes fit in memory."""
    by_orbitals: dict[tuple[Orbital, ...], list[State]] = {}
    for state in dict.fromkeys(states):
        by_orbitals.setdefault(tuple(state.orbitals.values()), []).append(state)
    for members in by_orbitals.values():
        # There are up to three amplitudes of 8 bytes for each shell of each CSF.
        nbytes = np.cumsum([24 * len(s.csfs) * s.csfs.orbital.shape[1] for s in members])
        number = (nbytes // BUDGET).tolist()
        yield from (
            [s for s, k in zip(members, number, strict=True) if k == n]
            for n in dict.fromkeys(number)
        )


_Groups = dict[tuple[int, Level | None, int], list[tuple[int, int]]]


def _by_group(
    states: Sequence[State],
    levels: Sequence[Level | None],
    batch: list[State],
    places: Sequence[tuple[int, int]],
) -> _Groups:
    """For each group of amplitudes, level and parity: the states' numbers, and their columns."""
    place, groups = dict(zip(batch, places, strict=True)), _Groups()
    for number, (state, level) in enumerate(zip(states, levels, strict=True)):
        if state in place:
            key = place[state][0], level, state.csfs.parity
            groups.setdefault(key, []).append((number, place[state][1]))
    return groups


def _part_between(
    pair: Pairing, like: State, part: OneBodyOperator, bras: _Groups, kets: _Groups
) -> list[tuple[Any, Floats]]:
    """Blocks of the matrix, each with its place."""
    ranks = Ranks(*like.csfs.scheme.ranks(part.orbital_rank, part.spin_rank, part.rank))
    closed, scalar = pair.closed, not any(ranks[:2])
    jobs, needed = [], np.zeros((len(pair.shells),) * 2, bool)
    for (bra, left), (ket, right) in product(bras.items(), kets.items()):
        if bra[1] and ket[1] and not triangle(bra[1].two_j, ket[1].two_j, 2 * part.rank):
            continue
        links = pair.links(bra[0], ket[0])
        coupled = Ranks(*ranks[:2], part.rank, (bra[1], ket[1])) if bra[1] and ket[1] else ranks
        used = links.weights(coupled) != 0
        needed[closed + links.p[used], closed + links.q[used]] = True
        jobs += [(links, coupled, np.transpose(left), np.transpose(right))] * bool(used.any())
    core = np.arange(closed * scalar)
    needed[core, core] = True

    # The operator is taken to the orbitals of the amplitudes, as A^T w B.
    (a, b), orbitals = (
        pair.back,
        [[side.get(s.label) for s in pair.shells] for side in pair.orbitals],
    )
    elements = element_table(like, part, *orbitals, (a != 0) @ needed @ (b != 0).T)
    shape, elements = elements.shape[2:], np.moveaxis(elements.reshape(*needed.shape, -1), -1, 0)
    elements = a.T @ elements @ b
    # A closed shell adds its part times the overlap, which is the number operator over N.
    from_core = elements[:, core, core] @ identity(pair)[core] / pair.electrons
    elements = (elements + from_core[:, None, None] * np.diag(identity(pair)))[:, closed:, closed:]

    blocks: list[tuple[Any, Floats]] = [(np.s_[:0, :0], np.zeros((0, 0, *shape)))]
    for links, coupled, left, right in track(jobs, "Matrix elements"):
        values = links.matrix(left[1], right[1], links.weights(coupled), elements)
        blocks.append(
            (
                np.ix_(left[0], right[0]),
                np.moveaxis(values, 0, -1).reshape(*values.shape[1:], *shape),
            )
        )
    return blocks
