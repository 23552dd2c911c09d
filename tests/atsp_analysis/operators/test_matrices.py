import numpy as np
import pytest

from atsp_analysis import AtspError, read, reduced_matrix_element, reduced_matrix_elements
from atsp_analysis.operators import matrices


@pytest.mark.parametrize(
    ("bras", "operator", "kets"),
    [
        ("nd3_bp", "magnetic-dipole", "nd3_bp"),
        ("nd3_bp", "radial-density", "nd3_bp"),
        ("c3_2s2p", "electric-multipole", "c3_2s2"),
        ("c3_2s2p_dirac", "quadrupole", "c3_2s2p_dirac"),
        ("c3_2s2_dirac", "electric-multipole", "c3_2s2p_dirac"),
    ],
)
def test_all_pairs_at_once_equal_the_single_elements(bras, operator, kets, monkeypatch):
    bras, kets = read(f"example:{bras}")[:5], read(f"example:{kets}")[::-1][:7]
    expected = np.array([[reduced_matrix_element(a, operator, b) for b in kets] for a in bras])
    assert np.abs(expected).max() > 0.1
    np.testing.assert_allclose(reduced_matrix_elements(bras, operator, kets), expected, atol=1e-10)
    monkeypatch.setattr(matrices, "BUDGET", 24 * 8 * len(bras[0].csfs))  # several batches
    np.testing.assert_allclose(reduced_matrix_elements(bras, operator, kets), expected, atol=1e-10)


def test_a_term_may_be_given_once_for_each_of_its_levels():
    term = read("example:li_common_2p")[0]
    found = reduced_matrix_elements(
        [term] * 2, "magnetic-dipole", term, bra_j=["1/2", "3/2"], g_s=2
    )
    # |<1/2||L + 2S||3/2>|^2 = 4/3, and the diagonal is g sqrt(J(J+1)(2J+1)) with g = 4/3.
    assert found[:, 0] ** 2 == pytest.approx([4 / 3, 16 / 9 * 15], rel=1e-6)
    with pytest.raises(AtspError, match="one for each state"):
        reduced_matrix_elements(term, "r", term, bra_j=["1/2", "3/2"])
