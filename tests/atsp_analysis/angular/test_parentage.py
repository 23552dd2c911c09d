from fractions import Fraction

import pytest

from atsp_analysis.angular.parentage import parents
from atsp_analysis.model.codes import shell_code
from atsp_analysis.model.schemes import JJ, LS
from tests import determinants
from tests.builders import momenta, parentage


@pytest.mark.parametrize("l", range(5))
def test_every_term_and_coefficient_is_that_of_atsp2k(l):
    for electrons in range(1, 4 * l + 3 if l < 4 else 3):
        table = parentage()[l, electrons]
        assert set(LS.terms(shell_code(2 * l, electrons))) == set(map(LS.parse_term, table))
        for term, expected in table.items():
            coded = {LS.parse_term(parent): value for parent, value in expected.items()}
            found = parents(LS, shell_code(2 * l, electrons), LS.parse_term(term))
            assert found == pytest.approx(coded, abs=2e-15)


@pytest.mark.parametrize("two_j", [1, 3, 5, 7])
def test_jj_coefficients_give_normalised_antisymmetric_states(two_j):
    j = Fraction(two_j, 2)
    for electrons in range(1, two_j + 2):
        table, kind = parentage()[j, electrons], shell_code(two_j, electrons)
        assert set(JJ.terms(kind)) == set(map(JJ.parse_term, table))
        for term, expected in table.items():
            coded = {JJ.parse_term(parent): value for parent, value in expected.items() if value}
            assert parents(JJ, kind, JJ.parse_term(term)) == pytest.approx(coded, abs=2e-15)
            state = determinants.shell("any", j, electrons, term, momenta(term)[0], 0)
            assert sum(x * x for x in state.values()) == pytest.approx(1, abs=1e-14)
