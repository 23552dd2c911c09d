import numpy as np
import pytest

from atsp_analysis.basis.ls_shell import shell_matrix
from atsp_analysis.model.schemes import LS

SHELLS = [(l, n) for l in range(4) for n in range(4 * l + 3)] + [(4, 1), (4, 2), (6, 2)]


@pytest.mark.parametrize(("l", "electrons"), SHELLS)
def test_the_matrix_of_every_shell_is_orthogonal(l, electrons):
    values = shell_matrix(l, electrons).values
    np.testing.assert_allclose(values @ values.T, np.eye(len(values)), rtol=0, atol=1e-13)
    assert values.shape[0] == values.shape[1]


def test_p3_has_the_signed_squares_of_jj2lsj():
    ls, jj, values = shell_matrix(1, 3)
    for term, squares in ("4S3", [-2 / 9, 5 / 9, 2 / 9]), ("2D3", [5 / 18, 4 / 9, -5 / 18]):
        row = values[ls.tolist().index([LS.parse_term(term), 3]), jj[:, -1] == 3]
        np.testing.assert_allclose(row * abs(row), squares, rtol=1e-13)


@pytest.mark.parametrize(("electrons", "count"), [(5, 3799), (6, 7313)])
def test_f_shells_have_as_many_elements_as_the_tables_of_jj2lsj(electrons, count):
    assert np.count_nonzero(abs(shell_matrix(3, electrons).values) > 1e-12) == count
