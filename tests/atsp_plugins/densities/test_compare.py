from dataclasses import replace

import numpy as np
import pytest

from atsp_analysis import analyze, read
from tests.builders import hydrogenic, one_electron


def test_different_charges_are_interpolated_and_have_no_field_shift():
    result = analyze(one_electron("1s", z=3.0), "compare", to=one_electron("1s", z=1.0))
    expected = hydrogenic("1s", result.r, 3.0) ** 2 - hydrogenic("1s", result.r, 1.0) ** 2
    np.testing.assert_allclose(result.change.radial_distribution, expected, atol=1e-9)
    assert result.change.density_at_nucleus == pytest.approx(26 / np.pi)
    assert result.change.field_shift is None and "Z differs" in str(result)


def test_the_field_shift_of_hydrogen_1s():
    # (2/3) E_h / a_0^2, with E_h = 6.579684e9 MHz and a_0 = 52917.72 fm
    change = analyze(one_electron("1s"), "compare", to=one_electron("2p")).change
    assert change.field_shift == pytest.approx(2 / 3 * 6.579684e9 / 52917.72**2)


def test_the_default_is_the_lowest_state_of_the_file():
    assert analyze(read("example:o4_3p_bp").states[0], "compare").other_index == 4


def test_the_field_shift_is_that_of_normalised_vectors():
    state = read("example:c3_2s2p_dirac")[2]
    scaled = replace(state, coefficients=state.coefficients * 0.999**0.5)
    found = analyze(scaled, "compare", to="example:c3_2s2_dirac")
    assert found.change.field_shift == pytest.approx(-116.97315, rel=1e-6)  # from ris4
    assert found.other_name in str(found)


def test_two_families_have_no_field_shift():
    change = analyze(read("example:hg_df")[0], "compare", to="atom:Hg").change
    assert change.field_shift is None and change.density_at_nucleus > 0
