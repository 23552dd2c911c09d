import numpy as np
import pytest

from atsp_analysis import read, spherical_density
from tests.builders import LIGHT, dirac_electron, one_electron

RADII = np.array([0, 1e-300, 1e-15, 1e-9, 1e-3, 0.5, 2])


def test_the_slope_of_a_hydrogen_like_ion():
    slope = spherical_density(one_electron("1s", z=3.0), RADII, 1)
    np.testing.assert_allclose(slope, -6 * 27 / np.pi * np.exp(-6 * RADII), rtol=1e-5)


def test_the_slope_at_a_point_nucleus_in_diracs_theory():
    state, r, g = dirac_electron("1s", 80.0), RADII[2:5], (1 - (80 / LIGHT) ** 2) ** 0.5
    ratio = spherical_density(state, r, 1) / spherical_density(state, r)
    np.testing.assert_allclose(ratio, (2 * g - 2) / r - 160, rtol=1e-7)


@pytest.mark.parametrize("name", ["be_n3", "s_3p"])
def test_katos_cusp(name):
    state = read(f"example:{name}")[0]
    ratio = spherical_density(state, RADII[:4], 1) / spherical_density(state, 0)
    np.testing.assert_allclose(ratio, -2 * state.z, rtol=1e-5)


def test_a_finite_nucleus_has_no_cusp():
    state = read("example:hg_df")[0]
    ratio = spherical_density(state, RADII[:3], 1) / spherical_density(state, 0)
    assert ratio[0] == 0 and np.abs(ratio).max() < 1e-3 * state.z
