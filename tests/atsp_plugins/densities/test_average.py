import numpy as np
import pytest

from atsp_analysis import AtspError, analyze, read
from tests.builders import make_state


def test_terms_count_with_their_degeneracy():
    s, p = (read(f"example:li_common_{name}")[0] for name in ("2s", "2p"))
    mean, each = analyze([s, p], "average-density"), [analyze(one, "density") for one in (s, p)]
    expected = (2 * each[0].radial_distribution + 6 * each[1].radial_distribution) / 8
    np.testing.assert_allclose(mean.radial_distribution, expected, atol=1e-14)
    assert (mean.occupations["2s"], mean.occupations["2p"]) == pytest.approx((0.25, 0.75), abs=0.01)


def test_states_on_different_orbitals_have_no_mean():
    with pytest.raises(AtspError, match="same orbitals"):
        analyze([read(f"example:{name}")[0] for name in ("c3_2s2", "c3_2s2p")], "average-density")


def test_the_density_at_the_nucleus_is_the_weighted_mean():
    csfs = [("1s(1) 2s(1)", "2S1 2S1 1S"), ("1s(1) 2p(1)", "2S1 2P1 3P")]
    mean = analyze([make_state([csf], [1]) for csf in csfs], "average-density")
    expected = 4 + 1 / 10 * 0.5  # hydrogen's R(0)^2 is 4 for 1s and 1/2 for 2s
    assert mean.modified_density_at_nucleus == pytest.approx(expected)
    assert mean.density_at_nucleus == pytest.approx(expected / (4 * np.pi))
