from math import gamma

import numpy as np
import pytest
from scipy.special import gammainc

from atsp_analysis import AtspError, AtspWarning, Orbital, radial_integral
from tests.builders import hydrogenic, orbital


@pytest.mark.parametrize("z", [1.0, 26.0])
@pytest.mark.parametrize("power", [-2.9, -2, -1, 0, 0.5, 2, 6])
def test_powers_of_r_in_1s(z, power):
    expected = gamma(power + 3) / 2 / (2 * z) ** power
    p = orbital("1s", z)
    assert radial_integral(p, p, power=power) == pytest.approx(expected, rel=2e-8)
    assert radial_integral(p, p, lambda r: r**power) == pytest.approx(expected, rel=2e-8)


def test_derivatives():
    s, p = orbital("1s"), orbital("2p")
    assert radial_integral(s, s, derivatives=(1, 1)) == pytest.approx(1, rel=1e-8)
    assert radial_integral(s, s, derivatives=(0, 2)) == pytest.approx(-1, rel=1e-7)
    # The velocity form of a dipole integral is the length form times the energy, 3/8.
    velocity = radial_integral(s, p, derivatives=(0, 1)) + radial_integral(s, p, power=-1)
    assert velocity == pytest.approx(3 / 8 * 128 * 6**0.5 / 243, rel=1e-8)


@pytest.mark.parametrize(
    ("label", "function", "where"),
    [
        ("1s", lambda r: r**-3, "at the nucleus"),
        ("2p", lambda r: r**-5, "at the nucleus"),
        ("2p", lambda r: r**-400, "at the nucleus"),
        ("1s", lambda r: np.exp(3 * r), "at large r"),
        ("1s", lambda r: np.sqrt(1 - r), "not finite"),
    ],
)
def test_a_divergent_integral_is_an_error(label, function, where):
    with pytest.raises(AtspError, match=where):
        radial_integral(orbital(label), orbital(label), function)


@pytest.mark.parametrize("label", ["1s", "2p", "3s", "4f"])
def test_an_orbital_between_inside_and_beyond_the_grid(label):
    r = np.append([0, 1e9], np.geomspace(1e-9, 60, 500))
    np.testing.assert_allclose(orbital(label).at(r), hydrogenic(label, r), atol=2e-9)


def test_an_orbital_from_another_grid():
    r = np.linspace(0, 40, 2001)
    made = Orbital.from_values("2s", 2.0, r, hydrogenic("2s", r, 2.0))
    np.testing.assert_allclose(made.values, orbital("2s", 2.0).values, atol=1e-8)
    assert made.az == pytest.approx(2, rel=1e-6)


@pytest.mark.parametrize("radius", [1.9e-6, 1e-4, 3e-3, 0.7])  # from 0.1 fm
@pytest.mark.parametrize("z", [1.0, 80.0])
def test_functions_on_any_scale_and_with_a_jump(z, radius):
    p = orbital("1s", z)
    smooth = radial_integral(p, p, lambda r: np.exp(-r / radius))
    assert smooth == pytest.approx((1 + 1 / (2 * z * radius)) ** -3, rel=1e-7, abs=0)
    inside = radial_integral(p, p, lambda r: r < radius)
    assert inside == pytest.approx(gammainc(3, 2 * z * radius), rel=1e-7, abs=0)


def test_a_function_that_cannot_be_followed_gets_its_error():
    with pytest.warns(AtspWarning, match="estimated relative error"):
        radial_integral(orbital("1s"), orbital("1s"), lambda r: np.sin(1e9 * r))
