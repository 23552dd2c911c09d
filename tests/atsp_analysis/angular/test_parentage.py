import pytest

from atsp_analysis.angular.parentage import parents
from atsp_analysis.model.terms import parse_term, shell_terms
from tests.builders import parentage


@pytest.mark.parametrize("l", range(5))
def test_every_term_and_coefficient_is_that_of_atsp2k(l):
    for electrons in range(1, 4 * l + 3 if l < 4 else 3):
        table = parentage()[l, electrons]
        assert set(shell_terms(l, electrons)) == set(map(parse_term, table))
        for term, expected in table.items():
            coded = {parse_term(parent): value for parent, value in expected.items()}
            assert parents(l, electrons, parse_term(term)) == pytest.approx(coded, abs=2e-15)
