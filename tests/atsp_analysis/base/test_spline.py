import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from atsp_analysis.base.spline import Splines


@pytest.mark.parametrize("derivative", range(3))
@pytest.mark.parametrize("points", [np.linspace(-2, 18, 40), np.geomspace(1, 3000, 200)], ids=len)
def test_it_is_the_spline_of_scipy(points, derivative):
    rng = np.random.default_rng(derivative)
    values = rng.normal(size=len(points))
    x = np.append(points, rng.uniform(points[:-1], points[1:]))
    expected = make_interp_spline(points, values, k=7)(x, derivative)
    found = Splines(points).through(values)(x, derivative)
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-10)


def test_a_long_grid_follows_a_smooth_function():
    points, x = np.linspace(0, 10, 2000), np.array([0.001, 3.3333, 9.999])
    np.testing.assert_allclose(Splines(points).through(np.sin(points))(x, 1), np.cos(x), atol=1e-11)
