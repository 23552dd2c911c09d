"""Vectors over jj-coupled CSFs as vectors over LS-coupled ones, exactly.

The open shells are passed from left to right. Those that are passed are coupled in LS, and the
others still in jj. The quantum numbers, with doubled momenta, are:

- "t", "J" of subshell 2p and 2p + 1: the terms of l- and l+ of shell p, and the resultants so far
- "minus", "j", "term" of shell p: the electrons in l-, the shell's own J, and its LS term
- "L", "S" of shell p: the resultants so far
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, Ints, distinct, split_by
from atsp_analysis.basis.configurations import Configurations, configurations_of
from atsp_analysis.basis.expansion import Expansion
from atsp_analysis.basis.ls_shell import shell_matrix
from atsp_analysis.model.codes import term_code, two_l_of, two_s_of
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.subshells import AnySubshell, DiracSubshell

_CONFIGURATION = "configuration", 0


class LSVectors(NamedTuple):
    """Each row is a CSF of one J. The first three fields are as in `CSFList`."""

    configuration: Ints
    term: Ints
    resultant: Ints
    coefficients: Floats  # [row, vector], of |(S L) J> as in ATSP2K's files


class _Halves(NamedTuple):
    """What a list and its orbitals say of l- and l+ of each shell. The last shell is padding."""

    l: Ints
    place: Ints  # [shell, half]: twice its index in the peel, or an odd number beside its partner
    in_core: Ints  # the electrons of l- there
    opposed: Bools  # whether P- and P+ differ in sign


def to_ls(
    csfs: CSFList, orbitals: Mapping[str, Orbital], chosen: Ints, vectors: Floats
) -> list[LSVectors]:
    """Transform `vectors` [chosen CSF, vector], whose configurations must be `resolved`.

    There is a part for each order that the subshells of a configuration have in the peel.
    """
    configurations = configurations_of(csfs)
    halves = _halves(csfs, orbitals, configurations.subshells)
    members, row = distinct(configurations.of_csf[chosen])
    own = configurations.of_csf[chosen[members]]
    shell, electrons = _open_shells(configurations, own)
    order = np.argsort(halves.place[shell].reshape(len(own), -1), axis=1, kind="stable")

    parts = []
    for part in split_by(distinct(*order.T)[1][row]):
        in_peel = order[row[part[0]]].tolist()
        rows = _in_jj(csfs, chosen[part], vectors[part], halves, shell[row[part]], in_peel)
        rows.numbers[_CONFIGURATION] = row[part]
        _sort_subshells(rows, in_peel)
        for p in range(shell.shape[1]):
            _couple_halves(rows, p)
            _shell_to_ls(rows, p, halves.l[shell[:, p]], electrons[:, p])
            _join_shell(rows, p)
        parts.append(_written_out(rows, configurations, own, shell.shape[1]))
    return parts


def _halves(
    csfs: CSFList, orbitals: Mapping[str, Orbital], shells: tuple[AnySubshell, ...]
) -> _Halves:
    peel = {subshell: 2 * k for k, subshell in enumerate(csfs.subshells)}
    facts = []
    for shell in shells:
        minus, plus = (DiracSubshell(shell.n, shell.l, 2 * shell.l + step) for step in (-1, 1))
        first = peel.get(minus, peel.get(plus, 0) - 1)
        pair = [orbitals[h.label] for h in (minus, plus) if shell.l and h.label in orbitals]
        opposed = len(pair) == 2 and pair[0].grid.weights @ (pair[0].values * pair[1].values) < 0
        in_core = minus.capacity if minus in csfs.closed else 0
        facts.append((shell.l, (first, peel.get(plus, first | 1)), in_core, opposed))
    facts.append((0, (2 * len(peel) + 1,) * 2, 0, False))
    return _Halves(*map(np.array, zip(*facts, strict=True)))


def _is_open(configurations: Configurations, which: Ints) -> Bools:
    capacity = np.array([shell.capacity for shell in configurations.subshells])
    occupation = configurations.occupation[which]
    return np.asarray((occupation > 0) & (occupation < capacity[configurations.orbital[which]]))


def _open_shells(configurations: Configurations, which: Ints) -> tuple[Ints, Ints]:
    """[configuration, p]: each open shell and its electrons, padded with -1 and 0.

    A full shell is the same state in both couplings, and changes no resultant.
    """
    is_open = _is_open(configurations, which)
    open_first = np.argsort(~is_open, axis=1, kind="stable")[:, : max(is_open.sum(axis=1).max(), 1)]
    shell = np.where(is_open, configurations.orbital[which], -1)
    electrons = configurations.occupation[which] * is_open
    return np.take_along_axis(shell, open_first, 1), np.take_along_axis(electrons, open_first, 1)


def _in_jj(
    csfs: CSFList, chosen: Ints, vectors: Floats, halves: _Halves, shell: Ints, in_peel: list[int]
) -> Expansion:
    """The CSFs on both halves of each open shell, in the order in which the list couples them."""
    written, each = csfs.shells(chosen), np.arange(len(chosen))
    occupied, places = written.occupation > 0, 2 * written.orbital
    resultants = np.pad(two_l_of(written.resultant), ((0, 0), (1, 0)))
    nothing = np.zeros(len(chosen), np.int32)
    rows = Expansion({("J", -1): nothing, ("L", -1): nothing, ("S", -1): nothing}, vectors)
    for k, subshell in enumerate(in_peel):
        p, half = divmod(subshell, 2)
        place = halves.place[shell[:, p], half, None]
        here = occupied & (places == place)
        rows.numbers["t", k] = (written.term * here).max(axis=1)
        rows.numbers["J", k] = resultants[each, (occupied & (places <= place)).sum(axis=1)]
        if not half:
            in_minus = (written.occupation * here).max(axis=1) + halves.in_core[shell[:, p]]
            rows.numbers["minus", p] = in_minus
            rows.change_signs(2 * in_minus * halves.opposed[shell[:, p]])  # LS has one P for both
    return rows


def _sort_subshells(rows: Expansion, in_peel: list[int]) -> None:
    """Exchange neighbours until each l- stands straight before its l+."""
    order = list(in_peel)
    for end in reversed(range(len(order))):
        for k in range(end):
            if order[k] > order[k + 1]:
                order[k : k + 2] = order[k + 1], order[k]
                _exchange(rows, k)


def _exchange(rows: Expansion, k: int) -> None:
    """From ((x a) y, b) z to ((x b) y', a) z. A subshell of half-integer J is a fermion."""
    x, a, b = rows["J", k - 1], two_l_of(rows["t", k]), two_l_of(rows["t", k + 1])
    rows.change_signs(x + a - rows["J", k] + 2 * a * b)
    rows.regroup(("J", k), ("J", k), a, x, b, rows["J", k + 1])
    rows.change_signs(two_l_of(rows["t", k]) + rows["J", k] - rows["J", k + 1])
    rows.numbers["t", k], rows.numbers["t", k + 1] = rows["t", k + 1], rows["t", k]


def _couple_halves(rows: Expansion, p: int) -> None:
    """From ((x t-) y, t+) z to (x, (t- t+) j) z."""
    minus, plus = two_l_of(rows["t", 2 * p]), two_l_of(rows["t", 2 * p + 1])
    rows.regroup(("J", 2 * p), ("j", p), rows["J", 2 * p - 1], minus, plus, rows["J", 2 * p + 1])


def _shell_to_ls(rows: Expansion, p: int, l: Ints, electrons: Ints) -> None:
    """From (t- t+) j to the shell's LS terms. `l` and `electrons` are by configuration."""
    old = ("minus", p), ("t", 2 * p), ("t", 2 * p + 1)
    kind = l[rows[_CONFIGURATION]], electrons[rows[_CONFIGURATION]], rows["j", p]
    members, case = distinct(*kind)
    squares, terms, column = [], [], np.empty(len(case), int)
    for member, own in zip(members.tolist(), split_by(case), strict=True):
        own_l, own_electrons, j = (int(values[member]) for values in kind)
        ls, jj, values = shell_matrix(own_l, own_electrons)
        ls_rows, jj_columns = ls[:, -1] == j, jj[:, -1] == j
        squares.append(values[np.ix_(ls_rows, jj_columns)])
        terms.append(ls[ls_rows, 0])
        states = np.column_stack([rows[key][own] for key in old])
        column[own] = (states[:, None] == jj[jj_columns, :-1]).all(axis=2).argmax(axis=1)

    sizes = np.array(list(map(len, terms)))
    matrices = np.zeros((len(sizes), sizes.max(), sizes.max()))
    term = np.zeros(matrices.shape[:2], np.int32)
    for k, size in enumerate(sizes.tolist()):
        matrices[k, :size, :size], term[k, :size] = squares[k], terms[k]
    new = term[rows.mix(old, case, column, matrices, sizes)]
    rows.numbers["term", p] = new


def _join_shell(rows: Expansion, p: int) -> None:
    """From ((L S) x, (l s) j) z to ((L l) L', (S s) S') z: a 9j symbol, as three 6j symbols."""
    old_l, old_s, x = ("L", p - 1), ("S", p - 1), ("J", 2 * p - 1)
    j, w, z = ("j", p), ("w", p), ("J", 2 * p + 1)

    def l() -> Ints:
        return two_l_of(rows["term", p])

    def s() -> Ints:
        return two_s_of(rows["term", p])

    rows.regroup(x, w, rows[old_l], rows[old_s], rows[j], rows[z])  # (L, (S j) w) z
    rows.change_signs(l() + s() - rows[j])  # (S, (s l) j) w
    rows.regroup(j, ("S", p), l(), s(), rows[old_s], rows[w])  # ((S s) S', l) w
    rows.change_signs(rows["S", p] + l() - rows[w])  # (L, (l S') w) z
    rows.regroup(w, ("L", p), rows["S", p], l(), rows[old_l], rows[z])


def _written_out(
    rows: Expansion, configurations: Configurations, own: Ints, count: int
) -> LSVectors:
    """With the full shells back in their places, and with the spin coupled first."""
    last = count - 1
    rows.change_signs(rows["L", last] + rows["S", last] - rows["J", 2 * last + 1])
    is_open = _is_open(configurations, own)[rows[_CONFIGURATION]]
    passed = is_open.cumsum(axis=1)
    terms = np.column_stack([rows["term", p] for p in range(count)])
    resultants = np.column_stack([term_code(rows["L", p], rows["S", p]) for p in range(-1, count)])
    return LSVectors(
        own[rows[_CONFIGURATION]],
        np.take_along_axis(terms, passed - 1, 1) * is_open,
        np.take_along_axis(resultants, passed, 1),
        rows.amplitudes,
    )
