from dataclasses import replace

import numpy as np
import pytest

from atsp_analysis import AtspError, read, spatial_density
from tests.builders import hydrogenic, one_electron


def test_the_4f_example_is_the_sum_of_five_squared_orbitals():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(400, 3)) * np.geomspace(1e-6, 3, 400)[:, None]
    r = np.linalg.norm(points, axis=1)
    cos2 = (points[:, 2] / r) ** 2
    s, p, d = ((hydrogenic(label, r, 5.0) / r) ** 2 for label in ("1s", "2p", "3d"))
    expected = (
        2 * s / (4 * np.pi)
        + p * 3 / (8 * np.pi) * (1 - cos2)  # m = 1
        + p * 3 / (4 * np.pi) * cos2  # m = 0
        + d * 15 / (32 * np.pi) * (1 - cos2) ** 2  # m = 2
    )
    found = spatial_density(read("example:paper_4f").states[0], 3).at(points)
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-12)


def test_the_density_is_finite_at_the_nucleus_and_far_away():
    points = [[0, 0, 0], [0, 1e-300, 0], [1e4, 0, 0], [1e300, 1e300, 0], [0, 0, np.inf]]
    found = spatial_density(one_electron("1s")).at(points)
    assert found == pytest.approx([1 / np.pi, 1 / np.pi, 0, 0, 0])
    assert spatial_density(one_electron("1s")).at([0, 0, 1e9]) == 0


def test_the_components_of_a_level_add_up_to_a_sphere():
    level = read("example:nd3_bp").state(4)
    points = 0.6 * np.array([[0, 0, 1], [1, 0, 0], [0.6, 0, 0.8]])
    each = np.array([spatial_density(level, m / 2).at(points) for m in range(-9, 10, 2)])
    assert np.ptp(each[0]) > 0.1
    assert np.ptp(each.sum(axis=0)) < 1e-11


@pytest.mark.parametrize("m", [2, "1/2", -3])
def test_an_impossible_m_is_refused(m):
    with pytest.raises(AtspError, match="L = 1, so M cannot be"):
        spatial_density(one_electron("2p"), m)


def test_the_spin_density_of_a_term_and_of_its_levels():
    points = np.random.default_rng(1).normal(size=(50, 3))
    (x, y, z), r, term = points.T, np.linalg.norm(points, axis=1), one_electron("2p")
    zero, one = np.array([2 * z * z, x * x + y * y]) * np.exp(-r) / (64 * np.pi)  # |m| = 0, 1
    for state, m, expected in (
        (term, 0, zero),
        (replace(term, j="3/2"), "1/2", 2 / 3 * zero - one / 3),
        (replace(term, j="1/2"), "1/2", zero / 3 - 2 / 3 * one),
    ):
        found = spatial_density(state, m, spin=True).at(points)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)
