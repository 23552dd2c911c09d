"""A one-body operator between many states at once."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from atsp_analysis.angular.tensors import Level, Ranks
from atsp_analysis.base.arrays import Bools, Floats, Ints
from atsp_analysis.base.cache import BUDGET
from atsp_analysis.base.progress import track
from atsp_analysis.basis.pairing import Pairing, Place, check_pair, pairing
from atsp_analysis.model.codes import triangle
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.operators.element_table import check_operator, element_table
from atsp_analysis.operators.one_body import OneBodyOperator, Operator
from atsp_analysis.operators.tensors import check_terms, level_of


class _Alike(NamedTuple):
    """The bras, or the kets, that share a group of amplitudes and a level."""

    group: int
    level: Level | None
    columns: Ints  # in the group
    numbers: Ints  # in the result


def reduced_elements(
    bras: Sequence[State],
    operator: Operator,
    kets: Sequence[State],
    bra_j: Sequence[Momentum | None],
    ket_j: Sequence[Momentum | None],
    ls: bool,
) -> Any:
    """<J||W||J'>, or <L S||W||L' S'> with `ls`, for all pairs as an array [bra, ket, ...]."""
    for state in (*kets, *bras):
        check_pair(bras[0], state)
    check_operator(bras[0], operator, ls)
    if ls:
        check_terms([*bras, *kets], any(j is not None for j in (*bra_j, *ket_j)))
    bra_levels, ket_levels = (
        [None if ls else level_of(state, j) for state, j in zip(states, js, strict=True)]
        for states, js in ((bras, bra_j), (kets, ket_j))
    )
    result = np.zeros((len(bras), len(kets)))
    for some_bras, some_kets in product(_batches(bras), _batches(kets)):
        pair = pairing(some_bras, some_kets)
        left = _alike(bras, bra_levels, dict(zip(some_bras, pair.places[0], strict=True)))
        right = _alike(kets, ket_levels, dict(zip(some_kets, pair.places[1], strict=True)))
        for part in operator.parts:
            # The elements' own axes lead meanwhile, so that parts of other shapes broadcast.
            result = result + _part_between(pair, bras[0], part, left, right, result.shape[-2:])
    return np.moveaxis(result, (-2, -1), (0, 1))


def _batches(states: Sequence[State]) -> Iterator[list[State]]:
    """The states by orbital set, in parts whose amplitudes fit in memory."""
    by_orbitals: dict[tuple[Orbital, ...], list[State]] = {}
    for state in dict.fromkeys(states):
        by_orbitals.setdefault(tuple(state.orbitals.values()), []).append(state)
    for members in by_orbitals.values():
        # There are some three amplitudes of 8 bytes for each shell of each CSF.
        part = np.cumsum([24 * len(s.csfs) * s.csfs.orbital.shape[1] for s in members]) // BUDGET
        for number in dict.fromkeys(part.tolist()):
            yield [members[k] for k in np.flatnonzero(part == number)]


def _alike(
    states: Sequence[State], levels: Sequence[Level | None], places: dict[State, Place]
) -> list[_Alike]:
    found: dict[tuple[int, Level | None], list[tuple[int, int]]] = {}
    for number, (state, level) in enumerate(zip(states, levels, strict=True)):
        if place := places.get(state):
            found.setdefault((place.group, level), []).append((place.column, number))
    return [_Alike(*key, *np.transpose(members)) for key, members in found.items()]


def _part_between(
    pair: Pairing,
    like: State,
    part: OneBodyOperator,
    bras: list[_Alike],
    kets: list[_Alike],
    shape: tuple[int, ...],
) -> Floats:
    """[..., bra, ket] for the states of one pairing, which are all `like` this one."""
    ranks = Ranks(*like.csfs.scheme.ranks(part.orbital_rank, part.spin_rank, part.rank))
    jobs, needed = [], np.zeros((len(pair.shells),) * 2, bool)
    for bra, ket in product(bras, kets):
        coupled = ranks
        if bra.level and ket.level:
            if not triangle(bra.level.two_j, ket.level.two_j, 2 * part.rank):
                continue
            coupled = ranks._replace(total=part.rank, levels=(bra.level, ket.level))
        links = pair.links(bra.group, ket.group)
        if (used := links.weights(coupled) != 0).any():
            needed[pair.closed + links.p[used], pair.closed + links.q[used]] = True
            jobs.append((bra, ket, coupled))

    elements = _open_elements(pair, like, part, needed, scalar=not any(ranks[:2]))
    each = elements.reshape(-1, *elements.shape[-2:])
    result = np.zeros((len(each), *shape), elements.dtype)
    for bra, ket, coupled in track(jobs, "Matrix elements"):
        links = pair.links(bra.group, ket.group)
        result[:, bra.numbers[:, None], ket.numbers] = links.matrix(
            bra.columns, ket.columns, coupled, each
        )
    return result.reshape(*elements.shape[:-2], *shape)


def _open_elements(
    pair: Pairing, like: State, part: OneBodyOperator, needed: Bools, scalar: bool
) -> Floats:
    """The elements [..., p, q] among the open orbitals of the amplitudes, which are A^T w B."""
    (a, b), core = pair.back, np.arange(pair.closed * scalar)
    needed[core, core] = True
    bras, kets = ([side.get(shell.label) for shell in pair.shells] for side in pair.orbitals)
    table = element_table(like, part, bras, kets, (a != 0) @ needed @ (b != 0).T)
    elements = a.T @ np.moveaxis(table, (0, 1), (-2, -1)) @ b
    from_core = elements[..., core, core] @ pair.closed_share[:, core].T
    elements += from_core[..., None] * np.eye(len(pair.shells))
    return np.asarray(elements[..., pair.closed :, pair.closed :])
