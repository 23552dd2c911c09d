from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy.physics.wigner import wigner_3j

from atsp_analysis import (
    AtspError,
    OneBodyOperator,
    Orbital,
    expectation,
    radial_integral,
    radial_operator,
    read,
    reduced_c,
    reduced_identity,
    reduced_matrix_element,
    reduced_matrix_elements,
)
from tests.builders import dirac_electron, make_state, one_electron


def constant(number):
    return OneBodyOperator(0, 0, 0, lambda p, q: number)


@pytest.mark.parametrize(
    ("number", "value"),
    [
        (Fraction(1, 2), 0.5),
        (Decimal("0.5"), 0.5),
        (wigner_3j(1, 1, 0, 0, 0, 0), -(3**-0.5)),
        (sympy.I / 2, 0.5j),
        ([Fraction(1, 2), sympy.sqrt(2), 3], np.array([0.5, 2**0.5, 3])),
    ],
    ids=str,
)
def test_an_element_may_be_an_exact_number(number, value):
    found = expectation(one_electron("1s"), 1.5 * constant(number))
    assert found == pytest.approx(1.5 * value / 2**0.5)
    assert np.iscomplexobj(found) == np.iscomplexobj(value)


def test_so_may_a_factor_and_a_radial_function():
    operator = sympy.sqrt(2) * radial_operator(lambda r: Fraction(1, 3) * r) * Fraction(1, 2)
    assert expectation(one_electron("1s"), operator) == pytest.approx(2**0.5 / 4)


@pytest.mark.parametrize("number", [sympy.Symbol("x"), sympy.oo, sympy.nan, "1", None], ids=str)
def test_what_is_no_number_is_refused(number):
    with pytest.raises(AtspError, match="not a finite number"):
        expectation(one_electron("1s"), constant(number))


def test_elements_of_unlike_shapes_are_refused():
    state = make_state([("1s(2) 2s(1)", "1S0 2S1 2S")], [1])
    with pytest.raises(AtspError, match=r"shapes \(2,\) and \(3,\)"):
        expectation(state, OneBodyOperator(0, 0, 0, lambda p, q: np.ones(p.n + 1)))


def on_another_grid(state, points):
    r = 3e-5 * np.expm1(np.linspace(0, 15, points + 1)[1:])
    orbitals = {
        label: Orbital.from_values(label, p.z, r, p.at(r), small=p.at(r, 0, "Q"))
        for label, p in state.orbitals.items()
    }
    return replace(state, orbitals=orbitals)


def products(p, q):
    return reduced_identity(p, q) * (p.values * q.values + p.small * q.small)


def summed(p, q):
    return p.grid.weights @ (p.r * products(p, q))


@pytest.mark.parametrize("points", [300, 349, 400])  # the second is as many as the bra has
def test_an_operator_on_the_grid_between_two_grids(points):
    bra, ket = dirac_electron("1s", 1.0), dirac_electron("2s", 1.0)
    moved, p, q = on_another_grid(ket, points), bra.orbitals["1s"], ket.orbitals["2s"]
    expected = products(p, q)
    for operator in "radial-density", OneBodyOperator(0, 0, 0, None, dirac=products):
        found = reduced_matrix_element(bra, operator, moved)
        np.testing.assert_allclose(found, expected, atol=1e-8)
    found = reduced_matrix_element(bra, OneBodyOperator(0, 0, 0, None, dirac=summed), moved)
    assert found == pytest.approx(-(2**0.5) * 32 * 2**0.5 / 81, rel=1e-4)  # hydrogen's <1s|r|2s>

    # With bras on several grids, all is on the first one's.
    table = reduced_matrix_elements([bra, moved], "radial-density", [moved, bra])
    np.testing.assert_allclose(table[[0, 1], [0, 1]], [expected, expected], atol=1e-8)


def test_between_two_of_grasps_files():
    even, odd = read("example:c3_2s2_dirac")[0], read("example:c3_2s2p_dirac")[1]
    assert len(even.r) != len(odd.r)

    def dipole(p, q):
        return reduced_c(1, p, q) * p.r * (p.values * q.values + p.small * q.small)

    def whole(p, q):
        return reduced_c(1, p, q) * radial_integral(p, q, power=1)

    for bra, ket in (even, odd), (odd, even):
        assert reduced_matrix_element(bra, "spin-density", ket).shape == bra.r.shape
        curve = reduced_matrix_element(bra, OneBodyOperator(1, 0, 1, None, dirac=dipole), ket)
        expected = reduced_matrix_element(bra, OneBodyOperator(1, 0, 1, None, dirac=whole), ket)
        assert abs(expected) > 1e-4
        assert bra.orbitals["1s"].grid.weights @ curve == pytest.approx(expected, rel=1e-6)
