"""The removal amplitudes of states as sparse matrices, kept for every operator that follows."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis.angular.batches import batch_of
from atsp_analysis.angular.removal import remove_electron
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, repeat, sums
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.state import State
from atsp_analysis.model.union import union

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_BATCH = 1_500_000  # coefficients whose amplitudes are held at once


@dataclass(frozen=True, eq=False)
class Channels:
    """What the angular factors need to know of an amplitude x[K, p].

    A channel is a parent term, a total term and an orbital; its symmetry has l for the orbital.
    A link is two symmetries with the same parent term: those from a are `first_link[a] + b`.
    """

    csfs: CSFList
    orbital: Ints  # [channel]
    symmetry: Ints  # [channel]
    parent_term: Ints  # [symmetry]
    total: Ints  # [symmetry]
    l: Ints  # [symmetry]
    first_link: Ints  # [symmetry]
    links: tuple[Ints, Ints]  # [link]: the bra's and the ket's symmetry


@dataclass(frozen=True)
class Products:
    """The non-zero sums over K of x[K, p] x'[K, q], for a bra x and a ket x'."""

    channels: Channels
    value: Floats
    link: Ints
    p: Ints
    q: Ints


@lru_cache(maxsize=2)
def products(bra: State, ket: State) -> Products:
    size = max(1, _BATCH // max(len(bra.csfs), len(ket.csfs)))
    batches = sorted({batch_of(bra, size), batch_of(ket, size)}, key=lambda batch: id(batch[0]))
    channels, x = _amplitudes(*batches)
    product = (x[bra].T @ x[ket]).tocoo()
    a, b = product.coords
    link = channels.first_link[channels.symmetry[a]] + channels.symmetry[b]
    return Products(channels, product.data, link, channels.orbital[a], channels.orbital[b])


@lru_cache(maxsize=2)
def _amplitudes(
    first: tuple[State, ...], second: tuple[State, ...] = ()
) -> tuple[Channels, dict[State, "csr_array[np.float64]"]]:
    """x[K, channel] for two batches of states, in one pass."""
    from scipy.sparse import csr_array

    csfs, vectors = _on_one_list(first, second)
    numbers: dict[tuple[int, ...], int] = {}
    columns, row_lengths = [], []
    values: dict[State, list[Floats]] = {state: [] for state in vectors}
    for chunk in remove_electron(csfs):
        by_parent = np.argsort(chunk.parent, kind="stable")
        described = chunk.parent_term, chunk.total, chunk.orbital
        members, channel = distinct(*described)
        names = zip(*(column[members].tolist() for column in described), strict=True)
        number = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int32)
        columns.append(number[channel[by_parent]])
        row_lengths.append(np.bincount(chunk.parent).astype(np.int32))
        for state, vector in vectors.items():
            values[state].append(chunk.amplitudes(vector)[by_parent])
    indices = np.concatenate(columns)
    pointers = np.cumsum(np.concatenate([[0], *row_lengths]), dtype=np.int32)
    shape = len(pointers) - 1, len(numbers)
    return _channels(csfs, *np.array(list(numbers)).T), {
        state: csr_array((np.concatenate(values.pop(state)), indices, pointers), shape=shape)
        for state in vectors
    }


def _on_one_list(
    first: tuple[State, ...], second: tuple[State, ...]
) -> tuple[CSFList, dict[State, Floats]]:
    if not second or second[0].csfs is first[0].csfs:
        return first[0].csfs, {state: state.coefficients for state in first + second}
    csfs, *places = union(first[0].csfs, second[0].csfs)
    return csfs, {
        state: sums(place, state.coefficients, len(csfs))
        for batch, place in zip((first, second), places, strict=True)
        for state in batch
    }


def _channels(csfs: CSFList, parent_term: Ints, total: Ints, orbital: Ints) -> Channels:
    members, symmetry = distinct(parent_term, total, csfs.l[orbital])
    parent_term = parent_term[members]  # sorted, so the symmetries of a parent term are a run
    start = np.searchsorted(parent_term, parent_term)
    partners = np.searchsorted(parent_term, parent_term, side="right") - start
    bra, rank = repeat(partners)
    return Channels(
        csfs,
        orbital,
        symmetry,
        parent_term,
        total[members],
        csfs.l[orbital[members]],
        first_link=offsets(partners) - start,
        links=(bra, start[bra] + rank),
    )
