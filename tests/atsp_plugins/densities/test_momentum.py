from math import gamma, log, pi, sqrt

import numpy as np
import pytest
from matplotlib.figure import Figure

from atsp_analysis import AtspError, OneBodyOperator, analyze, expectation, read
from atsp_plugins.common.one_electron import p_squared
from tests.builders import LIGHT, dirac_electron, one_electron
from tests.tables import by_head

Q = np.array([0, 0.3, -1, 5, 40])


def density(p):
    """Of hydrogen, like the Compton profile below."""
    return 8 / pi**2 / (1 + p**2) ** 4


def profile(q):
    return 8 / (3 * pi) / (1 + q**2) ** 3


def test_hydrogen():
    found = analyze(one_electron("1s"), "momentum", q=Q)
    np.testing.assert_allclose(found.momentum_density, density(Q), rtol=1e-5)
    np.testing.assert_allclose(found.compton_profile, profile(Q), rtol=1e-5)
    moments = {-2: 5, -1: 16 / (3 * pi), 1: 8 / (3 * pi), 2: 1, 3: 16 / (3 * pi), 4: 5}
    assert found.moments == pytest.approx(moments, rel=1e-5)
    assert found.shannon_entropy == pytest.approx(log(32 * pi**2) - 10 / 3, rel=1e-7)


def test_2p_of_hydrogen():
    found = analyze(one_electron("2p"), "momentum", q=Q[1:4])
    expected = 4096 / (3 * pi**2) * Q[1:4] ** 2 / (1 + 4 * Q[1:4] ** 2) ** 6
    np.testing.assert_allclose(found.momentum_density, expected, rtol=1e-5)


def test_high_moments_diverge_at_a_heavy_point_nucleus():
    g = sqrt(1 - (80 / LIGHT) ** 2)
    found = analyze(dirac_electron("1s", 80.0), "momentum", q=[0])
    assert found.moments[2] == pytest.approx(80**2 * (2 - g) / (g * (2 * g - 1)), rel=1e-4)
    assert (found.moments[3], found.moments[4]) == (None, None) and "diverges" in str(found)
    at_zero = 2 ** (2 * g - 1) * (1 + g) * gamma(g + 2) ** 2 / (gamma(2 * g + 1) * pi**2 * 80**3)
    assert found.momentum_density[0] == pytest.approx(at_zero, rel=1e-5)


def test_the_second_moment_of_a_correlated_dirac_state_is_that_in_position_space():
    state = read("example:be_n3_dirac")[0]
    expected = expectation(state, OneBodyOperator(0, 0, 0, None, dirac=p_squared))
    assert analyze(state, "momentum", q=[0]).moments[2] / 2 == pytest.approx(expected, rel=1e-7)


def test_q_must_be_finite():
    with pytest.raises(AtspError, match="q must be"):
        analyze(one_electron("1s"), "momentum", q=[np.nan])


def test_the_tables_and_the_plots_of_hydrogen():
    found = analyze(one_electron("1s"), "momentum")
    values, arrays = map(by_head, found.tables())
    assert (values["<p^-2>"], values["<p^2>"]) == pytest.approx((5, 1), rel=1e-5)
    q = np.linspace(0, 10, 101)
    np.testing.assert_allclose(arrays["q (1/bohr)"], q)
    np.testing.assert_allclose(arrays["Compton profile J(q)"], profile(q), rtol=1e-5)
    np.testing.assert_allclose(arrays["momentum density"], density(q), rtol=1e-5)
    p, y = found.plot(Figure().add_subplot(), "compton").lines[0].get_data()
    np.testing.assert_allclose(y, profile(p), rtol=1e-5)
    p, y = found.plot(Figure().add_subplot(), "distribution").lines[0].get_data()
    np.testing.assert_allclose(y, 4 * pi * p**2 * density(p), rtol=1e-5)
