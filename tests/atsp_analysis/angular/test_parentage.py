import pytest

from atsp_analysis.angular.parentage import parents
from atsp_analysis.model.codes import shell_code
from atsp_analysis.model.schemes import LS
from tests.builders import parentage


@pytest.mark.parametrize("l", range(5))
def test_every_term_and_coefficient_is_that_of_atsp2k(l):
    for electrons in range(1, 4 * l + 3 if l < 4 else 3):
        table = parentage()[l, electrons]
        assert set(LS.terms(shell_code(2 * l, electrons))) == set(map(LS.parse_term, table))
        for term, expected in table.items():
            coded = {LS.parse_term(parent): value for parent, value in expected.items()}
            found = parents(LS, shell_code(2 * l, electrons), LS.parse_term(term))
            assert found == pytest.approx(coded, abs=2e-15)
