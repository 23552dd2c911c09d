"""Bras and kets on common ground, with their amplitudes: the angular work of a pair of sides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.amplitudes import Amplitudes, Vectors, amplitudes
from atsp_analysis.angular.tensors import Links
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.cache import Cache
from atsp_analysis.base.errors import AtspError, check_type
from atsp_analysis.base.parallel import parallel
from atsp_analysis.basis.biorthogonal import factorize, transform
from atsp_analysis.basis.union import OrderError, aligned, union
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.integrals import overlaps
from atsp_analysis.model.orbital_checks import difference
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.model.subshells import AnySubshell, ByLabel

_SIDE_BY_SIDE = 1_000_000  # CSFs; longer lists are transformed in turn, which saves memory
_Jobs = dict[tuple[int, CSFList], dict[State, None]]  # the states of each side and list, in order


class Place(NamedTuple):
    """Where a state's amplitudes are."""

    group: int
    column: int


@dataclass(frozen=True, eq=False)
class Pairing:
    """It holds no state and no list, so that it goes when they do.

    Indices p and q count `shells`. A density tensor T' of the amplitudes is A T' B^T on the states'
    own orbitals, with `back` = (A, B); on shared orbitals these are unit matrices.
    """

    shells: tuple[AnySubshell, ...]  # the closed ones first
    closed: int
    electrons: int  # outside the closed shells
    orbitals: tuple[ByLabel[Orbital], ByLabel[Orbital]]  # that the bras have, and the kets
    back: tuple[Floats, Floats]
    groups: list[Amplitudes]
    places: tuple[list[Place], list[Place]]  # of each bra, and of each ket
    _links: Cache = field(default_factory=Cache)

    @property
    def nbytes(self) -> int:
        return sum(group.nbytes for group in self.groups)

    @property
    def identity(self) -> Floats:
        """<p||1||p>"""
        return np.sqrt([shell.capacity for shell in self.shells])

    @property
    def closed_share(self) -> Floats:
        """[p, c]: what T[p, p] of a scalar adds to T[c, c] of a closed shell.

        A closed shell counts with the overlap of the states. That is the number operator among the
        open shells, the sum of T[p, p] <p||1||p>, over their electrons.
        """
        return np.outer(self.identity, self.identity[: self.closed]) / self.electrons

    def links(self, bras: int, kets: int) -> Links:
        return self._links.get(
            (bras, kets), (), partial(Links, self.groups[bras], self.groups[kets])
        )


def check_pair(bra: State, ket: State) -> None:
    """Refuse two states between which there is no matrix element."""
    check_type("check_pair", State, bra, ket)
    bra.check()
    ket.check()
    if bra.relativistic != ket.relativistic:
        raise _between(bra, ket, "one state is relativistic and the other is not")
    if bra.z != ket.z:
        raise _between(
            bra, ket, f"the states' orbitals belong to Z = {bra.z:g} and to Z = {ket.z:g}"
        )
    if bra.relativistic and not bra.nucleus.has_size_of(ket.nucleus):
        raise _between(bra, ket, "the states' nuclei differ in size")
    if bra.csfs.electrons != ket.csfs.electrons:
        raise _between(
            bra, ket, f"the states have {bra.csfs.electrons} and {ket.csfs.electrons} electrons"
        )


def _between(bra: State, ket: State, cause: str) -> AtspError:
    where = f"{bra.origin} and {ket.origin}: " if bra.origin and ket.origin else ""
    return AtspError(where + cause)


def common_orbitals(bra: State, ket: State) -> dict[str, Orbital]:
    """The orbitals of both states, which must be one orthonormal set."""
    check_type("common_orbitals", State, bra, ket)
    check_pair(bra, ket)
    if cause := difference(list(bra.orbitals.values()), list(ket.orbitals.values())):
        raise AtspError(f"{cause}; the states must be computed on the same orbitals")
    return ByLabel({**ket.orbitals, **bra.orbitals})


def pairing(bras: Sequence[State], kets: Sequence[State]) -> Pairing:
    """For bras on one set of orbitals and kets on one. The first bra's list keeps it."""
    return bras[0].csfs.cache.get(
        ("pairing", len(bras)), [*bras, *kets], partial(_pair, bras, kets)
    )


def _pair(bras: Sequence[State], kets: Sequence[State]) -> Pairing:
    check_pair(bras[0], kets[0])
    orbitals = ByLabel(bras[0].orbitals), ByLabel(kets[0].orbitals)
    shared = not difference(list(orbitals[0].values()), list(orbitals[1].values()))
    originals = list(dict.fromkeys(state.csfs for state in (*bras, *kets)))
    try:
        lists = aligned(originals, () if shared else _unlike_cores(bras[0], kets[0]))
    except OrderError as error:
        raise _between(bras[0], kets[0], str(error)) from None
    closed, shells = len(lists[0].closed), lists[0].closed + lists[0].subshells
    on_common_shells = dict(zip(originals, lists, strict=True))
    if shared:
        orbitals = (ByLabel({**orbitals[1], **orbitals[0]}),) * 2
    sides = None if shared else factorize(_overlap(shells, *orbitals), shells, closed)

    # On shared orbitals the two sides are one.
    jobs: _Jobs = {}
    for side, states in enumerate((bras, kets)):
        for state in states:
            jobs.setdefault((0 if shared else side, state.csfs), {})[state] = None

    def vectors(job: tuple[int, CSFList]) -> tuple[CSFList, Floats]:
        csfs, states = on_common_shells[job[1]], list(jobs[job])
        if sides:
            return transform(csfs, states, sides[job[0]])
        return csfs, np.stack([state.coefficients for state in states], axis=1)

    each = parallel if sum(map(len, lists)) < _SIDE_BY_SIDE else map
    joined, sets, places = _on_one_list(jobs, list(each(vectors, jobs)))
    unit = np.eye(len(shells))
    return Pairing(
        shells=shells,
        closed=closed,
        electrons=int(joined.occupation[0].sum()),
        orbitals=orbitals,
        back=(sides[0].inverse(), sides[1].inverse()) if sides else (unit, unit),
        groups=amplitudes(joined, sets),
        places=([places[0, s] for s in bras], [places[0 if shared else 1, s] for s in kets]),
    )


def _on_one_list(
    jobs: _Jobs, done: list[tuple[CSFList, Floats]]
) -> tuple[CSFList, list[Vectors], dict[tuple[int, State], Place]]:
    """The union of the jobs' lists, their vectors in groups, and each side's states among those."""
    joined, positions = union([csfs for csfs, _ in done])
    sets, places = list[Vectors](), dict[tuple[int, State], Place]()
    for ((side, _), members), (_, values), position in zip(
        jobs.items(), done, positions, strict=True
    ):
        row = np.full(len(joined), -1)
        row[position] = np.arange(len(position))
        # The levels of one J have amplitudes in the same places.
        for j in dict.fromkeys(state.j for state in members):
            chosen = {k: state for k, state in enumerate(members) if state.j == j}
            places |= {(side, s): Place(len(sets), k) for k, s in enumerate(chosen.values())}
            sets.append(Vectors(values.take(list(chosen), axis=1), row))
    return joined, sets, places


def _unlike_cores(bra: State, ket: State) -> list[AnySubshell]:
    """Closed shells that must be written out, since their overlap is too small for a pivot."""
    closed = [shell for shell in bra.csfs.closed if shell in ket.csfs.closed]
    alike = np.abs(_overlap(closed, bra.orbitals, ket.orbitals).diagonal()) > 0.8
    return [shell for shell, is_alike in zip(closed, alike, strict=True) if not is_alike]


def _overlap(
    shells: Sequence[AnySubshell], bras: Mapping[str, Orbital], kets: Mapping[str, Orbital]
) -> Floats:
    """S[p, q]. An orbital that a side lacks is empty there, so any values are exact for it."""
    matrix = np.eye(len(shells))
    rows, columns = ([p for p, s in enumerate(shells) if s.label in side] for side in (bras, kets))
    if rows and columns:
        left = [bras[shells[p].label] for p in rows]
        right = [kets[shells[q].label] for q in columns]
        matrix[np.ix_(rows, columns)] = overlaps(left, right)
    return matrix
