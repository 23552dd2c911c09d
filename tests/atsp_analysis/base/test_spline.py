import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from atsp_analysis.base.spline import EvenSpline


@pytest.mark.parametrize("derivative", range(3))
def test_it_is_the_spline_of_scipy(derivative):
    rng = np.random.default_rng(derivative)
    values, x = rng.normal(size=40), rng.uniform(-2, 17.5, 500)
    expected = make_interp_spline(-2 + 0.5 * np.arange(40), values, k=7)(x, derivative)
    found = EvenSpline.through(-2, 0.5, values)(x, derivative)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)
