"""One shell l^N from jj to LS coupling, built from the two tables of parentage.

All momenta are doubled. The subshells l- and l+ have j = l - 1/2 and l + 1/2.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.parentage import parents
from atsp_analysis.angular.wigner import nine_j, sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, tabulate
from atsp_analysis.model.codes import shell_code, triangle, two_l_of, two_s_of
from atsp_analysis.model.schemes import JJ, LS


class ShellMatrix(NamedTuple):
    """<l^N (term) J | (l- t-, l+ t+) J>, which is orthogonal and has a square for each J."""

    ls: Ints  # [row]: the term and J
    jj: Ints  # [column]: the electrons in l-, t-, t+ and J
    values: Floats


@cache
def shell_matrix(l: int, electrons: int) -> ShellMatrix:
    """Take one electron j out of l+, or out of l- if l+ is empty. With n electrons in that
    subshell, and primes for the parents,

        T_N = sqrt(N/n) sum <LS J | L'S' J', j> T_(N-1) <t-' t+' J', j | t- t+ J>
    """
    if not electrons:
        return ShellMatrix(np.zeros((1, 2), int), np.zeros((1, 4), int), np.ones((1, 1)))
    ls, jj = _ls_states(l, electrons), _jj_states(l, electrons)
    parent, values = shell_matrix(l, electrons - 1), np.zeros((len(ls), len(jj)))
    has_plus = jj[:, 0] < electrons
    for j, columns in (2 * l - 1, ~has_plus), (2 * l + 1, has_plus):
        if columns.any():
            from_ls = _ls_parentage(l, electrons, j, ls, parent.ls)
            from_jj = _jj_parentage(l, electrons, j, jj[columns], parent.jj)
            values[:, columns] = from_ls @ parent.values @ from_jj.T
    return ShellMatrix(ls, jj, values * np.equal.outer(ls[:, -1], jj[:, -1]))


def _couplings(a: int, b: int) -> range:
    return range(abs(a - b), a + b + 1, 2)


def _ls_states(l: int, electrons: int) -> Ints:
    terms = LS.terms(shell_code(2 * l, electrons))
    return np.array([(t, j) for t in terms for j in _couplings(two_l_of(t), two_s_of(t))])


def _jj_states(l: int, electrons: int) -> Ints:
    return np.array(
        [
            (in_minus, minus, plus, j)
            for in_minus in range(max(electrons - 2 * l - 2, 0), min(electrons, 2 * l) + 1)
            for minus in JJ.terms(shell_code(2 * l - 1, in_minus))
            for plus in JJ.terms(shell_code(2 * l + 1, electrons - in_minus))
            for j in _couplings(two_l_of(minus), two_l_of(plus))
        ]
    )


def _ls_parentage(l: int, electrons: int, j: int, states: Ints, fewer: Ints) -> Floats:
    """[state, parent]: CFP sqrt([J'][j][L][S]) {L' S' J'; l 1/2 j; L S J}."""
    kind = shell_code(2 * l, electrons)
    terms, term = np.unique(states[:, 0], return_inverse=True)
    parent_terms, parent_term = np.unique(fewer[:, 0], return_inverse=True)
    rows = (parents(LS, kind, t) for t in terms.tolist())
    cfp = np.array([[row.get(t, 0.0) for t in parent_terms.tolist()] for row in rows])
    matrix = cfp[np.ix_(term, parent_term)] * triangle(fewer[:, 1], j, states[:, 1:])

    def recoupling(l0: Ints, s0: Ints, j0: Ints, l1: Ints, s1: Ints, j1: Ints) -> Floats:
        size = np.sqrt((j0 + 1) * (j + 1) * (l1 + 1) * (s1 + 1))
        return np.asarray(size * nine_j(l0, s0, j0, 2 * l, 1, j, l1, s1, j1))

    row, column = np.nonzero(matrix)
    momenta = [(two_l_of(t), two_s_of(t), total) for t, total in (fewer[column].T, states[row].T)]
    matrix[row, column] *= tabulate(recoupling, *momenta[0], *momenta[1])
    return np.asarray(matrix)


def _jj_parentage(l: int, electrons: int, j: int, states: Ints, fewer: Ints) -> Floats:
    """[state, parent]: sqrt(N/n) CFP <(t- t') J', j; J | t-, (t' j) t; J>.

    Where the electron is taken from l-, the empty l+ stands for t-, and the last factor is 1.
    """
    links, factors = [], []
    for row, (in_minus, minus, plus, _) in enumerate(states.tolist()):
        n, own, other = (electrons - in_minus, plus, minus) if j > 2 * l else (in_minus, minus, 0)
        for term, cfp in parents(JJ, shell_code(j, n), own).items():
            parent = (in_minus, minus, term) if j > 2 * l else (in_minus - 1, term, 0)
            links.append((row, *parent, two_l_of(other), two_l_of(term), two_l_of(own)))
            factors.append(cfp * (electrons / n) ** 0.5)
    table, matrix = np.array(links), np.zeros((len(states), len(fewer)))
    link, column = np.nonzero((table[:, None, 1:4] == fewer[:, :3]).all(axis=2))
    rows, (x, a, c) = table[link, 0], table[link, 4:].T
    recoupling = regrouping(x, a, j, states[rows, -1], fewer[column, -1], c)
    matrix[rows, column] = np.array(factors)[link] * recoupling
    return matrix


def regrouping(a: Ints, b: Ints, c: Ints | int, total: Ints, ab: Ints, bc: Ints) -> Floats:
    """<(a b) ab, c; total | a, (b c) bc; total>."""
    size = np.sqrt((ab + 1) * (bc + 1))
    return np.asarray(sign(a + b + c + total) * size * six_j(a, b, ab, c, total, bc))
