import numpy as np
import pytest

from atsp_analysis import AtspError, orbital_in_space, spatial_density
from tests.builders import dirac_electron, orbital

POINTS = np.random.default_rng(0).normal(size=(50, 3))


def test_2p_of_hydrogen_with_the_phases_of_condon_and_shortley():
    (x, y, z), r = POINTS.T, np.linalg.norm(POINTS, axis=1)
    for m, part in (1, -(x + 1j * y)), (0, np.sqrt(2) * z), (-1, x - 1j * y):
        expected = part * np.exp(-r / 2) / np.sqrt(64 * np.pi)
        np.testing.assert_allclose(orbital_in_space(orbital("2p"), m, POINTS), expected, rtol=1e-7)
    with pytest.raises(AtspError, match="2p has no m = 2"):
        orbital_in_space(orbital("2p"), 2, POINTS)


def test_diracs_1s_spinor():
    p, points = dirac_electron("1s", 80.0).orbitals["1s"], POINTS / 80
    (x, y, z), r = points.T, np.linalg.norm(points, axis=1)
    small = 1j * np.sqrt((1 - p.power) / (1 + p.power)) / r
    expected = np.array([1 + 0 * r, 0 * r, small * z, small * (x + 1j * y)]).T
    found = orbital_in_space(p, "1/2", points)
    np.testing.assert_allclose(found / found[:, :1], expected, atol=1e-8)


@pytest.mark.parametrize(("label", "m"), [("2p-", "1/2"), ("2p", "-1/2"), ("3d-", "3/2")])
def test_the_densities_of_one_dirac_electron_are_its_squared_spinor(label, m):
    state, points = dirac_electron(label, 80.0), POINTS / 20
    squares = np.abs(orbital_in_space(state.orbitals[label], m, points)) ** 2
    for spin, signs in (False, [1, 1, 1, 1]), (True, [1, -1, 1, -1]):
        found = spatial_density(state, m, spin=spin).at(points)
        np.testing.assert_allclose(found, squares @ signs, rtol=1e-6, atol=1e-6)
