import numpy as np

from atsp_analysis import analyze
from tests.builders import one_electron


def test_hydrogen_in_closed_form_far_beyond_what_the_grid_resolves():
    s = np.array([0, 0.1, 1, 6, 30])
    q = 4 * np.pi * s * 0.529177210544
    found = analyze(one_electron("1s"), "form-factor", s=s).form_factor
    np.testing.assert_allclose(found, 16 / (4 + q**2) ** 2, atol=1e-9, rtol=0)
