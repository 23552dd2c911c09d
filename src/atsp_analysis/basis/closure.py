"""Whether a list holds every CSF that a rotation of its orbitals leads to.

The list is widened by the CSFs it lacks among the configurations one move away, and the rotation's
generator is applied to a random vector. Whatever lands outside the list is missing.

ATSP2K's complete active spaces lack some CSFs: those with a resultant L > 10, with L > 6 in a shell
beyond f, or with more than two electrons in such a shell or in an f shell that only correlates.
These are never asked for, so a rotation among f or higher orbitals can be inexact.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints, distinct, repeat
from atsp_analysis.basis.generator import one_body_map
from atsp_analysis.model.csfs import CSFList, Shells, from_shells, stack
from atsp_analysis.model.state import State
from atsp_analysis.model.terms import shell_terms, term_code, two_l_of, two_s_of

_MAX_SHELL_L, _MAX_RESULTANT_L = 6, 10
_BATCH = 200_000  # candidates tried at once: an open list is nearly always caught by the first


def missing_csf(state: State, k: Floats) -> str:
    """A CSF outside the list that the generator k reaches, or nothing."""
    totals = np.unique(state.csfs.total[state.coefficients != 0])
    csfs = state.csfs.select(np.isin(state.csfs.total, totals))
    probe = np.random.default_rng(0).uniform(1, 2, len(csfs))
    for candidates in _candidates(csfs, k, tuple(totals.tolist())):
        wider = from_shells(csfs.closed, csfs.subshells, stack([csfs.shells(), candidates]))
        members, group = distinct(wider.configuration, wider.coupling)
        vector = np.zeros(len(members))
        vector[group[: len(csfs)]] = probe
        if vector.all():
            continue
        wider = wider.select(members)
        outside = np.abs(one_body_map(wider, k)(vector)) * (vector == 0)
        if outside.max() > 1e-11:
            return wider.label(int(outside.argmax()))
    return ""


def _candidates(csfs: CSFList, k: Floats, totals: tuple[int, ...]) -> Iterator[Shells]:
    """All CSFs of the list's configurations and of those one move away, in batches."""
    orbital, occupation = _neighbours(csfs, k)
    kinds = np.where(occupation > 0, 16 * csfs.l[orbital] + occupation, 0)
    members, shape = distinct(*kinds.T)
    by_shape = np.split(np.argsort(shape), np.cumsum(np.bincount(shape))[:-1])
    batch: list[Shells] = []
    count = 0
    for member, rows in zip(members, by_shape, strict=True):
        term, resultant = _couplings(kinds[member].tolist(), totals)
        row, coupling = repeat(np.full(len(rows), len(term)))
        at = rows[row]
        batch.append(Shells(orbital[at], occupation[at], term[coupling], resultant[coupling]))
        if (count := count + len(at)) > _BATCH:
            yield stack(batch)
            batch, count = [], 0
    if count:
        yield stack(batch)


def _neighbours(csfs: CSFList, k: Floats) -> tuple[Ints, Ints]:
    """The list's configurations and those that k makes of them, as padded arrays."""
    counts = np.zeros((len(csfs.orbital), len(csfs.subshells)), np.int8)
    row, position = np.nonzero(csfs.occupation)
    counts[row, csfs.orbital[row, position]] = csfs.occupation[row, position]
    fills_f = (counts[:, csfs.l == 3] > 2).any()
    most = np.where(csfs.l < 3 + fills_f, 4 * csfs.l + 2, 2)
    as_text = np.dtype((np.void, counts.shape[1]))
    known = np.unique(counts.view(as_text))
    found = [known]
    for q in np.flatnonzero(k.any(axis=0)):
        donors = counts[counts[:, q] > 0]
        row, p = np.nonzero((k[:, q] != 0) & (donors < most))
        moved = donors[row]
        moved[:, q] -= 1
        moved[np.arange(len(p)), p] += 1
        texts = moved.view(as_text).ravel()
        found.append(texts[known[np.searchsorted(known, texts) % len(known)] != texts])
    counts = np.unique(np.concatenate(found)).view(np.int8).reshape(-1, counts.shape[1])
    order = np.argsort(counts == 0, axis=1, kind="stable")[:, : (counts > 0).sum(axis=1).max()]
    return order.astype(np.int16), np.take_along_axis(counts, order, 1).astype(np.int16)


def _couplings(kinds: list[int], totals: tuple[int, ...]) -> tuple[Ints, Ints]:
    """The shell terms and resultants of every way to couple these shells to one of the totals."""
    choices = [_listed_terms(kind) for kind in kinds]
    term = resultant = np.zeros((1, 1), np.int16)
    for position, choice in enumerate(choices):
        row, pick = repeat(np.full(len(term), len(choice)))
        new = np.zeros(len(row), np.int16)
        for space, unit in (two_l_of, term_code(1, 0)), (two_s_of, term_code(0, 1)):
            # Stay within reach of a total term for the shells that are still to come.
            reach = sum(int(space(later).max()) for later in choices[position + 1 :])
            goal = space(np.array(totals))
            a, b = space(resultant[row, -1]), space(choice[pick])
            way, rank = repeat(np.minimum(a, b) + 1)
            coupled = abs(a - b)[way] + 2 * rank
            keep = (goal.min() - reach <= coupled) & (coupled <= goal.max() + reach)
            way = way[keep]
            row, pick, new = row[way], pick[way], new[way] + unit * coupled[keep]
        keep = (two_l_of(new) <= 2 * _MAX_RESULTANT_L) | (choice[pick] == 0) | (position == 0)
        keep |= np.isin(new, totals)
        term = np.column_stack([term[row], choice[pick]])[keep]
        resultant = np.column_stack([resultant[row], new.astype(np.int16)])[keep]
    keep = np.isin(resultant[:, -1], totals)
    return term[keep, 1:], resultant[keep, 1:]


@cache
def _listed_terms(kind: int) -> Ints:
    l, electrons = divmod(kind, 16)
    terms = np.array(list(shell_terms(l, electrons)), np.int16)
    return terms[two_l_of(terms) <= 2 * _MAX_SHELL_L] if l > 3 and electrons == 2 else terms
