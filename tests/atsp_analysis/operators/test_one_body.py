import pickle
from math import sqrt

import numpy as np
import pytest

from atsp_analysis import (
    AtspError,
    AtspWarning,
    OneBodyOperator,
    expectation,
    get_operator,
    radial_operator,
    read,
    reduced_identity,
    reduced_l,
    reduced_matrix_element,
    reduced_s,
)
from tests.builders import make_state, one_electron

L = OneBodyOperator(1, 0, 1, lambda p, q: reduced_l(p, q) * (p is q))
S = OneBodyOperator(0, 1, 1, lambda p, q: reduced_s(p, q) * (p is q))


def test_l_plus_s_is_j_in_every_level():
    for level in read("example:o4_3p_bp").states:
        assert expectation(level, L + S) == pytest.approx(float(level.j) * level.norm, abs=1e-12)
    term = read("example:s_3p").states[0]
    for j in 0, 1, 2:
        assert expectation(term, sum([L, S]), j=j) == pytest.approx(j * term.norm, abs=1e-12)


def test_operators_scale_and_subtract():
    term = make_state([("3d(2)", "3F2")], [1])
    assert expectation(term, np.float64(2) * L - S / 4) == pytest.approx(6 - 0.25)
    assert expectation(term, 1j * -L) == pytest.approx(-3j)
    assert reduced_matrix_element(term, S, term, ls=True) == pytest.approx(sqrt(2 * 3 * 7))


def test_elements_can_be_arrays_also_where_the_result_vanishes():
    pair = OneBodyOperator(0, 0, 0, lambda p, q: reduced_identity(p, q) * np.array([1, p.n]))
    assert expectation(one_electron("3d"), pair) == pytest.approx([1, 3])
    singlet = read("example:be_n3").states[0]
    assert expectation(singlet, "spin-density").tolist() == [0] * 220


def test_a_radial_operator_in_closed_form():
    yukawa = radial_operator(lambda r: np.exp(-r) / r)
    assert expectation(one_electron("1s"), yukawa) == pytest.approx(4 / 9, rel=1e-8)


def test_a_radial_operator_takes_the_edges_of_a_thin_shell():
    edges = np.array([2, 2 + 1e-7])
    shell = radial_operator(lambda r: (edges[0] < r) & (r < edges[1]), jumps=edges)
    assert expectation(one_electron("1s"), shell) == pytest.approx(16e-7 / np.e**4, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda s: OneBodyOperator(2, 0, 1, reduced_l), "cannot couple"),
        (lambda s: OneBodyOperator(0, 2, 2, reduced_l), "spin rank 2"),
        (lambda s: OneBodyOperator(0.5, 0, 0.5, reduced_l), "whole number"),
        (lambda s: L + get_operator("r"), "rank 1 and 0 cannot be added"),
        (lambda s: expectation(s, "r", j="3/2"), "no level J = 3/2, only J = 1/2"),
        (lambda s: expectation(s, L, j=0.3), "half-integer"),
        (lambda s: expectation(s, "r", power=-3), "diverges"),
        (lambda s: expectation(s, "rr"), "unknown operator 'rr'; the operators are .*kinetic"),
        (lambda s: expectation(s, "r", k=1), "no parameter 'k'; its parameters are power"),
        (lambda s: expectation(s, L, k=1), "name only"),
        (lambda s: expectation(s, OneBodyOperator(0, 0, 0, lambda p, q: None)), "finite number"),
        (lambda s: reduced_matrix_element(s, L + S, s, ls=True), "no element in L and S"),
    ],
)
def test_an_impossible_request_is_an_error_and_never_a_number(attempt, cause):
    with pytest.raises(AtspError, match=cause):
        attempt(one_electron("1s"))


def test_a_spin_rank_without_spin_in_the_element_is_warned_of():
    slip = OneBodyOperator(1, 1, 0, lambda p, q: reduced_l(p, q) * (p is q))
    with pytest.warns(AtspWarning, match="spin rank 1, but .* without spin=True"):
        expectation(one_electron("2p"), slip)


def test_bundled_operators_compare_and_pickle(run):
    for entry in run("plugins --json").json()["operators"]:
        operator = 2 * get_operator(entry["name"])
        assert pickle.loads(pickle.dumps(operator)) == 2 * get_operator(entry["name"])
    assert get_operator("r", power=2) != get_operator("r", power=3)
