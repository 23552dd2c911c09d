import numpy as np
import pytest

from atsp_analysis import AtspError, analyze, read


def test_terms_count_with_their_degeneracy():
    s, p = (read(f"example:li_common_{name}")[0] for name in ("2s", "2p"))
    mean, each = analyze([s, p], "average-density"), [analyze(one, "density") for one in (s, p)]
    expected = (2 * each[0].radial_distribution + 6 * each[1].radial_distribution) / 8
    np.testing.assert_allclose(mean.radial_distribution, expected, atol=1e-14)
    assert (mean.occupations["2s"], mean.occupations["2p"]) == pytest.approx((0.25, 0.75), abs=0.01)


def test_states_on_different_orbitals_have_no_mean():
    with pytest.raises(AtspError, match="same orbitals"):
        analyze([read(f"example:{name}")[0] for name in ("c3_2s2", "c3_2s2p")], "average-density")
