from math import sqrt

import pytest

from atsp_analysis import AtspError, OneBodyOperator, density_tensor, read, reduced_matrix_element
from tests import determinants
from tests.builders import all_csfs, make_state
from tests.determinants import arbitrary, element

P = ["2s(1) 2p(2)", "2s(1) 2p(1) 3p(1)", "2p(2) 3d(1)", "2p(2) 3s(1)", "2s(2) 3d(1)"]
ODD = ["2s(2) 2p(1)", "2p(3)", "2s(1) 2p(1) 3d(1)", "2p(2) 4f(1)"]
D = ["3d(3)", "3d(2) 4s(1)", "3d(2) 4d(1)"]
F = ["4f(3)", "4f(2) 5p(1)", "4f(2) 5f(1)"]
OPEN_CORE = ["1s(2) 2p(1) 3d(1)", "1s(1) 2s(1) 2p(1) 3d(1)"]
LATE_CORE = ["2p(1) 3d(1) 1s(2)", "2p(3) 1s(1)", "2p(1) 3d(2) 1s(1)"]
JJ_P = ["2s(1) 2p-(1) 2p(1)", "2s(1) 2p(2)", "2p-(2) 3s(1)", "2p-(1) 2p(1) 3d(1)", "2s(2) 3d-(1)"]
JJ_ODD = ["2s(2) 2p(1)", "2p(3)", "2p-(1) 2p(2)", "2s(1) 2p(1) 3d(1)"]
JJ_D = ["3d-(2) 3d(3)", "3d-(1) 3d(4)", "3d-(3) 3d(1) 4d(1)", "3d(5)"]
JJ_F = ["4f(4)", "4f-(1) 4f(3)", "4f(3) 5f(1)"]

# (configurations, term or None for a level, J, closed shells) of the bra and of the ket
PAIRS = {
    "p term": [(P, "2D", "5/2", ())] * 2,
    "p terms": [(P, "4P", "3/2", ()), (P, "2D", "3/2", ())],
    "two parities": [(P, "2D", "3/2", ()), (ODD, "2P", "3/2", ())],
    "d term": [(D, "4F", "5/2", ("1s",))] * 2,
    "d levels": [(D, None, "5/2", ()), (D, None, "3/2", ())],
    "d level and term": [(D, None, "5/2", ("1s",)), (D, "2F", "5/2", ("1s",))],
    "f level": [(F, None, "13/2", ())] * 2,
    "f terms": [(F, "4G", "7/2", ()), (F, "4F", "7/2", ())],
    "one core closed": [(["2p(1) 3d(1)"], "3D", "2", ("1s",)), (OPEN_CORE, None, "2", ())],
    "core written last": [(LATE_CORE, "3D", "2", ()), (["2p(1) 3d(1)"], "3D", "2", ("1s",))],
    "jj, two parities": [(JJ_P, None, "3/2", ("1s",)), (JJ_ODD, None, "3/2", ("1s",))],
    "jj, d levels": [(JJ_D, None, "5/2", ("2p-",)), (JJ_D, None, "3/2", ("2p-",))],
    "jj, f with seniorities": [(JJ_F, None, "4", ()), (JJ_F, None, "2", ())],
}
RANKS = [(0, 0, 0), (1, 0, 1), (0, 1, 1), (2, 0, 2), (3, 0, 3), (1, 1, 0), (1, 1, 1), (1, 1, 2)]
RANKS += [(2, 1, 1), (2, 1, 2), (2, 1, 3)]


@pytest.mark.parametrize("name", PAIRS)
def test_reduced_elements_equal_those_of_the_slater_determinants(name):
    jj = name.startswith("jj")
    sides = determinants.stretched(PAIRS[name], jj)
    nonzero = 0

    for (bra, j, two_j, left), (ket, j2, two_j2, right) in (sides, sides[::-1], sides[:1] * 2):
        density = determinants.transition_density(left, right)
        for k, s, rank in RANKS:
            operator = OneBodyOperator(k, s, rank, element, dirac=element)
            found = reduced_matrix_element(bra, operator, ket, bra_j=j, ket_j=j2)
            found *= determinants.wigner_eckart(two_j, two_j, 2 * rank, two_j2, two_j2)
            expected = determinants.matrix_element(density, arbitrary, (k, s, rank), jj)
            assert found == pytest.approx(expected, abs=1e-12), (k, s, rank)
            nonzero += abs(expected) > 1e-4
    assert nonzero > 12


def test_a_tensor_between_terms_is_reduced_in_both_spaces():
    state = make_state([("3d(2)", "3F2")], [1])
    tensor = density_tensor(state, state, 1, 0)
    # <L S||L||L S> = sqrt(L(L+1)(2L+1)(2S+1)), and the same for one electron.
    assert tensor["3d", "3d"] * sqrt(2 * 3 * 5 * 2) == pytest.approx(sqrt(3 * 4 * 7 * 3))
    assert tensor.labels == ["3d"]


def test_levels_have_no_tensor_in_l_and_s():
    level = read("example:nd3_bp").states[0]
    with pytest.raises(AtspError, match="LS terms only"):
        density_tensor(level, level, 1, 0)


def test_lists_in_opposite_shell_orders_are_refused():
    a, b = (make_state(all_csfs([text], "3P")) for text in ("2s(1) 2p(1)", "2p(1) 2s(1)"))
    with pytest.raises(AtspError, match="different orders"):
        density_tensor(a, b, 0, 1, 1)
