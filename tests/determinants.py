"""Brute force: states as sums of Slater determinants, sharing no code with the angular core.

A state is {determinant: amplitude}; a determinant is a sorted tuple of (label, 2m, 2m_s). In jj
coupling m is that of j, and the second space is empty.
"""

import zlib
from collections import defaultdict
from functools import cache
from itertools import combinations, product
from math import sqrt

import numpy as np

from tests.builders import (
    all_csfs,
    clebsch,
    electron,
    kind_of,
    make_state,
    momenta,
    parentage,
    shells_of,
)


def arbitrary(a, b):
    """A number for two labels, with no symmetry at all."""
    return zlib.crc32(f"{a} {b}".encode()) / 2**31 - 1


def element(p, q):
    """`arbitrary` as an operator's element between orbitals."""
    return arbitrary(p.label, q.label)


def projections(j):
    return range(-j, j + 1, 2)


def add(total, electrons, amplitude):
    """Add a product of creation operators, in the order given."""
    if len(set(electrons)) == len(electrons):
        swaps = sum(a > b for k, a in enumerate(electrons) for b in electrons[k + 1 :])
        total[tuple(sorted(electrons))] += (-1) ** swaps * amplitude


def couple(total, scale, left, first, right, second, result, ml, ms):
    """Add two groups coupled to a term. `left` and `right` give a group for its projections."""
    for m1, s1 in product(projections(first[0]), projections(first[1])):
        factor = clebsch(first[0], m1, second[0], ml - m1, result[0], ml)
        factor *= clebsch(first[1], s1, second[1], ms - s1, result[1], ms)
        if factor:
            for (a, x), (b, y) in product(left(m1, s1).items(), right(ml - m1, ms - s1).items()):
                add(total, a + b, scale * factor * x * y)


@cache
def shell(label, kind, electrons, term, ml, ms):
    if not electrons:
        return {(): 1.0}
    total = defaultdict(float)
    for parent, cfp in parentage()[kind, electrons][term].items():
        couple(
            total,
            cfp / sqrt(electrons),
            lambda m, s, parent=parent: shell(label, kind, electrons - 1, parent, m, s),
            momenta(parent),
            lambda m, s: {((label, m, s),): 1.0},
            electron(kind),
            momenta(term),
            ml,
            ms,
        )
    return total


@cache
def csf(shells, terms, resultants, ml, ms):
    if len(shells) == 1:
        return shell(*shells[0], terms[0], ml, ms)
    total = defaultdict(float)
    couple(
        total,
        1.0,
        lambda m, s: csf(shells[:-1], terms[:-1], resultants[:-1], m, s),
        momenta(resultants[-2]),
        lambda m, s: shell(*shells[-1], terms[-1], m, s),
        momenta(terms[-1]),
        momenta(resultants[-1]),
        ml,
        ms,
    )
    return total


def expand(csfs, state, two_j, two_m):
    """|J M> of a state: a term couples as |(L S) J>, and a level's vector as |(S L) J>."""
    core, phase, jj = (), 1.0, state.relativistic
    for closed in state.csfs.closed:  # a full shell is one determinant
        kind, term = kind_of(closed.label, jj), "0" if jj else "1S0"
        ((electrons, sign),) = shell(closed.label, kind, closed.capacity, term, 0, 0).items()
        core, phase = core + electrons, phase * sign
    total = defaultdict(float)
    for (configuration, coupling), c in zip(csfs, state.coefficients, strict=True):
        shells, words = tuple(shells_of(configuration, jj)), tuple(coupling.split())
        terms, resultants = words[: len(shells)], words[:1] + words[len(shells) :]
        two_l, two_s = momenta(resultants[-1])
        for ms in projections(two_s):
            pair = (two_l, two_m - ms), (two_s, ms)
            first, second = pair if state.j is None else pair[::-1]
            if factor := c * clebsch(*first, *second, two_j, two_m):
                for electrons, x in csf(shells, terms, resultants, two_m - ms, ms).items():
                    add(total, core + electrons, phase * factor * x)
    return total


def stretched(cases, jj):
    """(state, J, 2J, determinants of |J J>) of each (configurations, term, J, closed shells)."""
    sides = []
    for seed, (configurations, term, j, closed) in enumerate(cases):
        csfs = all_csfs(configurations, term, j, jj)
        state = make_state(csfs, j=None if term else j, closed=closed, seed=seed)
        two_j = int(2 * state.level(j))
        sides.append((state, j, two_j, expand(csfs, state, two_j, two_j)))
    return sides


def transition_density(bra, ket):
    """{(a, b): <bra| a+ b |ket>} over spin-orbitals."""
    holes = defaultdict(list)
    for electrons, x in bra.items():
        for k, a in enumerate(electrons):
            holes[electrons[:k] + electrons[k + 1 :]].append((a, (-1) ** k * x))
    total = defaultdict(float)
    for electrons, y in ket.items():
        for k, b in enumerate(electrons):
            for a, x in holes.get(electrons[:k] + electrons[k + 1 :], ()):
                total[a, b] += (-1) ** k * x * y
    return total


def wigner_eckart(j, m, k, j2, m2):
    """<j m|T_k|j2 m2> over the reduced element, after Edmonds."""
    return clebsch(j2, m2, k, m - m2, j, m) / sqrt(j + 1)


def tensor_part(a, b, ranks, jj):
    """<a|[w_k x w_s]^rank|b> between spin-orbitals, over the reduced element."""
    (la, spin), (lb, _) = (electron(kind_of(one[0], jj)) for one in (a, b))
    (_, ma, sa), (_, mb, sb), (k, s, rank) = a, b, (ranks[2], 0, ranks[2]) if jj else ranks
    factor = wigner_eckart(la, ma, 2 * k, lb, mb) * wigner_eckart(spin, sa, 2 * s, spin, sb)
    return factor * clebsch(2 * k, ma - mb, 2 * s, sa - sb, 2 * rank, ma - mb + sa - sb)


def matrix_element(density, element, ranks, jj=False):
    """Contract with an operator whose reduced elements are element(label, label)."""
    parts = (
        x * tensor_part(a, b, ranks, jj) * element(a[0], b[0]) for (a, b), x in density.items()
    )
    return sum(parts)


def lowdin(bra, ket, overlap, element, ranks, jj):
    """<bra|ket> and <bra|W|ket> on two orbital sets, with `overlap(label, label)` between them.

    Two determinants overlap by det S. W is the sum of det S with one column replaced by W's.
    """
    sides = [{key: x for key, x in side.items() if abs(x) > 1e-14} for side in (bra, ket)]
    left, right = (sorted({a for electrons in side for a in electrons}) for side in sides)
    s = np.array([[overlap(a[0], b[0]) * (a[1:] == b[1:]) for b in right] for a in left])
    w = [[tensor_part(a, b, ranks, jj) * element(a[0], b[0]) for b in right] for a in left]
    rows, columns = (
        np.array([[names.index(a) for a in electrons] for electrons in side])
        for names, side in zip((left, right), sides, strict=True)
    )
    s, w = (m[rows[:, None, :, None], columns[None, :, None, :]] for m in (s, np.array(w)))
    replaced = sum(np.linalg.det(np.where(column, w, s)) for column in np.eye(s.shape[-1]))
    x, y = (np.array(list(side.values())) for side in sides)
    return x @ np.linalg.det(s) @ y, x @ replaced @ y


def pair_expectation(state, k, element, radial, jj):
    """The sum over pairs of t.t, with the radial part `radial((a, c), (b, d))` of four labels."""
    holes = defaultdict(list)
    for electrons, x in state.items():
        for i, j in combinations(range(len(electrons)), 2):
            rest = electrons[:i] + electrons[i + 1 : j] + electrons[j + 1 :]
            holes[rest].append((electrons[i], electrons[j], (-1) ** (i + j) * x))

    @cache
    def v(a, b, c, d):
        q = a[1] - c[1]
        if q + b[1] - d[1] or q % 2:
            return 0.0
        first, second = (
            tensor_part(p, r, (k, 0, k), jj) * element(p[0], r[0]) for p, r in ((a, c), (b, d))
        )
        return (-1) ** (q // 2) * first * second * radial((a[0], c[0]), (b[0], d[0]))

    return sum(
        x * y * (v(a, b, c, d) - v(a, b, d, c))
        for pairs in holes.values()
        for (a, b, x), (c, d, y) in product(pairs, repeat=2)
    )
