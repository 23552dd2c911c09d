from fractions import Fraction
from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational
from sympy.physics import wigner

import atsp_analysis
from atsp_analysis import AtspError, algebra, reduced_c
from tests.builders import dirac_orbital, orbital


def coupled(draw, a, b):
    return draw(st.sampled_from(range(abs(a - b), a + b + 1, 2)))


def agrees(ours, sympys, doubled):
    expected = float(sympys(*(Rational(x, 2) for x in doubled)))
    for form in (lambda x: x / 2), (lambda x: Fraction(x, 2)), "{}/2".format:
        assert ours(*map(form, doubled)) == pytest.approx(expected, abs=1e-13)


@given(st.data(), st.integers(0, 9), st.integers(0, 9))
def test_three_j_and_clebsch_gordan_are_sympys(data, a, b):
    c = coupled(data.draw, a, b)
    ma, mb = (data.draw(st.sampled_from(range(-j, j + 1, 2))) for j in (a, b))
    agrees(algebra.three_j, wigner.wigner_3j, (a, b, c, ma, mb, -ma - mb))
    agrees(algebra.clebsch_gordan, wigner.clebsch_gordan, (a, b, c, ma, mb, ma + mb))


@given(st.data(), st.lists(st.integers(0, 5), min_size=4, max_size=4))
def test_six_j_and_nine_j_are_sympys(data, corner):
    a, b, d, e = corner
    c, f, g, h = (coupled(data.draw, *pair) for pair in ((a, b), (d, e), (a, d), (b, e)))
    i = coupled(data.draw, c, f)
    agrees(algebra.six_j, wigner.wigner_6j, (a, b, c, f, i, coupled(data.draw, a, i)))
    agrees(algebra.nine_j, wigner.wigner_9j, (a, b, c, d, e, f, g, h, i))


def test_the_largest_momenta():
    agrees(algebra.three_j, wigner.wigner_3j, (100, 100, 100, 20, -100, 80))
    agrees(algebra.six_j, wigner.wigner_6j, [100] * 6)


def test_arrays_broadcast():
    found = algebra.three_j([[1], [2]], 1, [Fraction(1), "2", 5.0], 0, 0, 0)
    assert found == pytest.approx(np.array([[0, sqrt(2 / 15), 0], [sqrt(2 / 15), 0, 0]]))
    assert algebra.six_j([], 1, 1, 1, 1, 1).shape == (0,)


@pytest.mark.parametrize("bad", [0.3, -1, "one", None, 51, float("nan")])
def test_what_is_no_momentum_is_refused(bad):
    with pytest.raises(AtspError, match="momentum"):
        algebra.six_j(1, 1, 1, 1, 1, bad)


@pytest.mark.parametrize("label", ["1s", "2p-", "2p", "3d-", "4f"])
def test_sigma_dot_r_turns_kappa_into_minus_kappa(label):
    """sigma.r = -sqrt(3) [C^1 x sigma]^0, and sigma.r Omega_kappa = -Omega_-kappa."""
    p = dirac_orbital(label, 1.0)
    for components in "PQ", "QP":
        element = -sqrt(3) * algebra.reduced_c_sigma(1, 0, p, p, components=components)
        assert element == pytest.approx(-sqrt(p.subshell.capacity))


@pytest.mark.parametrize(("k", "a", "b"), [(1, "2p", "2p-"), (2, "3d", "2p-"), (3, "4f", "2p")])
def test_the_magnetic_element_is_grants(k, a, b):
    """<kappa||[C^k x sigma]^k||kappa'> = (kappa' - kappa) <kappa||C^k||kappa'> / sqrt(k (k+1))"""
    p, q = dirac_orbital(a, 1.0), dirac_orbital(b, 1.0)
    expected = (-q.kappa - p.kappa) * reduced_c(k, p, q, components="PQ") / sqrt(k * (k + 1))
    assert abs(expected) > 0.1
    assert algebra.reduced_c_sigma(k, k, p, q, components="PQ") == pytest.approx(expected)


def test_the_dirac_element_refuses_other_orbitals():
    with pytest.raises(AtspError, match="for Dirac orbitals"):
        algebra.reduced_c_sigma(0, 1, orbital("1s"), orbital("1s"), components="PP")


def test_the_modules_are_attributes_but_hide_no_name_of_a_plugin():
    names = {"constants": "mine"}
    exec("from atsp_analysis import *", names)
    assert names["constants"] == "mine" and atsp_analysis.constants.ALPHA < 0.01
