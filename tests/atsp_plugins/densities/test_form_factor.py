import numpy as np
from matplotlib.figure import Figure

from atsp_analysis import analyze
from tests.builders import one_electron
from tests.tables import by_head


def hydrogen(s):
    q = 4 * np.pi * s * 0.529177210544
    return 16 / (4 + q**2) ** 2


def test_hydrogen_in_closed_form_far_beyond_what_the_grid_resolves():
    s = np.array([0, 0.1, 1, 6, 30])
    found = analyze(one_electron("1s"), "form-factor", s=s).form_factor
    np.testing.assert_allclose(found, hydrogen(s), atol=1e-9, rtol=0)


def test_s_runs_to_two_unless_it_is_given_and_is_drawn_in_order():
    shown = by_head(analyze(one_electron("1s"), "form-factor").tables()[0])
    np.testing.assert_allclose(shown["s (1/angstrom)"], np.linspace(0, 2, 41))
    np.testing.assert_allclose(shown["f (electrons)"], hydrogen(np.linspace(0, 2, 41)), atol=1e-9)
    unordered = analyze(one_electron("1s"), "form-factor", s=[0.5, 0, 0.1])
    s, f = unordered.plot(Figure().add_subplot()).lines[0].get_data()
    assert list(s) == [0, 0.1, 0.5]
    np.testing.assert_allclose(f, hydrogen(s), atol=1e-9)
