"""Density tensors: all that a one-body operator needs to know of two states."""

from math import sqrt

import numpy as np

from atsp_analysis.angular.tensors import Level, Ranks
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.basis.pairing import Pairing, pairing
from atsp_analysis.model.state import Momentum, State, batch_of
from atsp_analysis.model.subshells import ByLabel
from atsp_analysis.operators.density_tensor import DensityTensor, scalar_tensor
from atsp_analysis.operators.one_body import check_ranks

_BATCH = 1_500_000  # coefficients of the neighbouring states that share a pass


def level_of(state: State, j: Momentum | None) -> Level:
    return Level(int(2 * state.level(j)), state.j is not None)


def check_terms(states: list[State], chosen_levels: bool) -> None:
    """An element reduced in L and S needs states that have them."""
    if chosen_levels or any(state.j is not None for state in states):
        raise AtspError("an element reduced in L and S exists between LS terms only, not levels")
    for state in states:
        _ = state.term


def density_tensor(
    bra: State,
    ket: State,
    orbital_rank: int,
    spin_rank: int,
    rank: int | None = None,
    *,
    bra_j: Momentum | None = None,
    ket_j: Momentum | None = None,
) -> DensityTensor:
    """The density tensor of one state, or the transition density between two.

    Its elements have no unit, and are reduced as Edmonds does.

    bra, ket: the two states, or one state twice
    orbital_rank: the rank in the orbital space, which jj-coupled states ignore
    spin_rank: the rank in the spin space, 0 or 1, which they ignore too
    rank: the total rank, for <J||W||J'>; without it, <L S||W||L' S'> between terms
    bra_j, ket_j: the level J that an LS term stands for, by default L+S
    """
    check_type("density_tensor", State, bra, ket)
    check_ranks(orbital_rank, spin_rank, rank)
    bra.check()
    ket.check()
    if rank is None:
        check_terms([bra, ket], bra_j is not None or ket_j is not None)
    levels = None if rank is None else (level_of(bra, bra_j), level_of(ket, ket_j))
    ranks = Ranks(*bra.csfs.scheme.ranks(orbital_rank, spin_rank, rank), rank, levels)
    if bra is ket and not any(ranks[:2]):
        if levels:
            multiplicity = (levels[0].two_j + 1) * (levels[0] == levels[1])
        else:
            multiplicity = int((2 * bra.term[0] + 1) * (2 * bra.term[1] + 1))
        tensor = scalar_tensor(bra)
        return DensityTensor(tensor.orbitals, sqrt(multiplicity) * tensor.values)

    pair, tensor_of_pair = _paired_tensor(bra, ket, ranks)
    bras, kets = pair.orbitals
    labels = list({**ket.orbitals, **bra.orbitals})
    place = ByLabel((shell.label, k) for k, shell in enumerate(pair.shells))
    # An orbital that a side lacks gets exact zeros.
    left, right = (
        back[[place[a] for a in labels]] * np.array([[a in side] for a in labels])
        for back, side in zip(pair.back, pair.orbitals, strict=True)
    )
    return DensityTensor(
        tuple(bras.get(a) or kets[a] for a in labels),
        left @ tensor_of_pair @ right.T,
        tuple(kets.get(a) or bras[a] for a in labels),
    )


def overlap(
    bra: State, ket: State, *, bra_j: Momentum | None = None, ket_j: Momentum | None = None
) -> float:
    """<bra|ket> between states of one atom, each on its own orbitals.

    An LS term stands for its level J = L+S, unless `bra_j` or `ket_j` picks another.
    """
    check_type("overlap", State, bra, ket)
    bra.check()
    ket.check()
    levels = level_of(bra, bra_j), level_of(ket, ket_j)
    pair, tensor = _paired_tensor(bra, ket, Ranks(0, 0, 0, levels))
    count = tensor.diagonal() @ pair.identity
    return float(count / bra.csfs.electrons / sqrt(levels[0].two_j + 1)) + 0.0


def _paired_tensor(bra: State, ket: State, ranks: Ranks) -> tuple[Pairing, Floats]:
    """The states' pairing, and the tensor on its orbitals."""
    size = _BATCH // max(len(bra.csfs), len(ket.csfs))
    bras = batch_of(bra, size)
    kets = bras if ket is bra else batch_of(ket, size)
    pair = pairing(bras, kets)
    left, right = pair.places[0][bras.index(bra)], pair.places[1][kets.index(ket)]
    closed, values = pair.closed, np.zeros((len(pair.shells),) * 2)
    links = pair.links(left.group, right.group)
    values[closed:, closed:] = links.tensor(left.column, right.column, ranks, len(values) - closed)
    if not any(ranks[:2]):
        values[range(closed), range(closed)] = values.diagonal() @ pair.closed_share
    return pair, values
