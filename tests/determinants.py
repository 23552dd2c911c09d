"""Brute force: states as sums of Slater determinants, sharing no code with the angular core.

A state is {determinant: amplitude}; a determinant is a sorted tuple of (label, 2m, 2m_s).
"""

from collections import defaultdict
from functools import cache
from itertools import product
from math import sqrt

from sympy import Rational
from sympy.physics.wigner import clebsch_gordan

from tests.builders import LETTERS, momenta, parentage, shells_of


@cache
def clebsch(a, ma, b, mb, c, mc):
    if ma + mb != mc or abs(ma) > a or abs(mb) > b or abs(mc) > c or (a + b + c) % 2:
        return 0.0
    return float(clebsch_gordan(*(Rational(x, 2) for x in (a, b, c, ma, mb, mc))))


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
def shell(label, l, electrons, term, ml, ms):
    if not electrons:
        return {(): 1.0}
    total = defaultdict(float)
    for parent, cfp in parentage()[l, electrons][term].items():
        couple(
            total,
            cfp / sqrt(electrons),
            lambda m, s, parent=parent: shell(label, l, electrons - 1, parent, m, s),
            momenta(parent),
            lambda m, s: {((label, m, s),): 1.0},
            (2 * l, 1),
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
    core, phase = (), 1.0
    for closed in state.csfs.closed:  # a full shell is one determinant
        ((electrons, sign),) = shell(closed.label, closed.l, closed.capacity, "1S0", 0, 0).items()
        core, phase = core + electrons, phase * sign
    total = defaultdict(float)
    for (configuration, coupling), c in zip(csfs, state.coefficients, strict=True):
        shells, words = tuple(shells_of(configuration)), tuple(coupling.split())
        terms, resultants = words[: len(shells)], words[:1] + words[len(shells) :]
        two_l, two_s = momenta(resultants[-1])
        for ms in projections(two_s):
            pair = (two_l, two_m - ms), (two_s, ms)
            first, second = pair if state.j is None else pair[::-1]
            if factor := c * clebsch(*first, *second, two_j, two_m):
                for electrons, x in csf(shells, terms, resultants, two_m - ms, ms).items():
                    add(total, core + electrons, phase * factor * x)
    return total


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


def matrix_element(density, element, k, s, rank):
    """Contract with [w_k x w_s]^rank, whose reduced elements are element(label, label)."""
    total = 0.0
    for ((a, ma, sa), (b, mb, sb)), x in density.items():
        la, lb = (2 * LETTERS.index(label[-1].upper()) for label in (a, b))
        factor = wigner_eckart(la, ma, 2 * k, lb, mb) * wigner_eckart(1, sa, 2 * s, 1, sb)
        factor *= clebsch(2 * k, ma - mb, 2 * s, sa - sb, 2 * rank, ma - mb + sa - sb)
        total += x * factor * element(a, b)
    return total
