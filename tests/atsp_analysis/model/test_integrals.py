from math import factorial, gamma

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erf, expit, gammainc, spherical_jn

from atsp_analysis import AtspError, AtspWarning, Orbital, radial_integral
from tests.builders import LIGHT, dirac_orbital, hydrogenic, orbital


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


def damped(n, b):
    """Tang and Toennies' damped r^-n, as it is printed and in a form that loses no digits."""
    return (
        lambda r: (
            (1 - np.exp(-b * r) * sum((b * r) ** k / factorial(k) for k in range(n + 1))) / r**n
        ),
        lambda r: gammainc(n + 1, b * r) / r**n,
    )


CANCELLING = {
    "damped r^-4": damped(4, 2),
    "damped r^-8": damped(8, 3),
    "Hulthen": (lambda r: 1 / (np.exp(0.1 * r) - 1), lambda r: 1 / np.expm1(0.1 * r)),
    "long steps": (lambda r: 1 / (np.exp(r**2 / 100) - 1), lambda r: 1 / np.expm1(r**2 / 100)),
    "cosine": (lambda r: (np.cos(r) - 1) / r**4, lambda r: -2 * np.sin(r / 2) ** 2 / r**4),
    "Bessel": (lambda r: (np.sin(r) - r * np.cos(r)) / r**4, lambda r: spherical_jn(1, r) / r**2),
    # These cancel where they are negligible, or only rise steeply, and must be left as they are.
    "switched on": (lambda r: 1 - 1 / (1 + np.exp(50 * r - 50)), lambda r: expit(50 * r - 50)),
    "erf": (lambda r: 1 + erf((r - 2) / 0.3),) * 2,
    "steep": (lambda r: np.exp(-(r**-4)),) * 2,
}


def in_1s(function, g=1.0):
    """The mean of a function in hydrogen, whose P starts as r^g."""
    weight = 2 ** (2 * g + 1) / gamma(2 * g + 1)
    return weight * quad(lambda r: r ** (2 * g) * np.exp(-2 * r) * function(r), 0, 50, limit=200)[0]


@pytest.mark.parametrize("name", CANCELLING)
def test_a_formula_that_cancels_near_the_nucleus(name):
    printed, stable = CANCELLING[name]
    for p, g in (orbital("1s"), 1), (dirac_orbital("1s", 1.0), (1 - LIGHT**-2) ** 0.5):
        assert radial_integral(p, p, printed) == pytest.approx(in_1s(stable, g), rel=1e-7, abs=0)


def test_rounding_that_reaches_far_out_is_named():
    p, (printed, stable) = orbital("1s"), damped(10, 1)
    with pytest.warns(AtspWarning, match="lost in rounding near the nucleus, inside"):
        assert radial_integral(p, p, printed) == pytest.approx(in_1s(stable), rel=1e-4, abs=0)
    with pytest.warns(AtspWarning, match="jumps of a radial function are not followed inside"):
        radial_integral(p, p, damped(4, 2)[0], jumps=[1e-3])


def test_rounding_does_not_hide_a_divergence():
    with pytest.raises(AtspError, match="diverges at the nucleus"):
        radial_integral(orbital("1s"), orbital("1s"), lambda r: (1 - np.exp(-r)) / r**5)


def charge_between(a, b):
    return gammainc(3, 2 * b) - gammainc(3, 2 * a)


@given(st.floats(-9, 1.7), st.sampled_from([0, 1]))
def test_a_shell_as_thin_as_promised_is_found_also_on_a_background(x, background):
    a, b, p = np.exp(x), np.exp(x) * 1.0005, orbital("1s")
    height = 1 / charge_between(a, b)
    found = radial_integral(p, p, lambda r: background + height * ((a < r) & (r < b)))
    assert found == pytest.approx(background + 1, rel=1e-6)


def test_a_thinner_shell_needs_its_edges():
    p, (a, b) = orbital("1s"), (2, 2 + 1e-7)

    def shell(r):
        return (a < r) & (r < b)

    with pytest.warns(AtspWarning, match=r"thinner than 0.05% .* name its edges in jumps"):
        radial_integral(p, p, shell)
    found = radial_integral(p, p, shell, jumps=[b, 0, a, np.inf])
    assert found == pytest.approx(charge_between(a, b), rel=1e-6, abs=0)


def test_a_narrow_peak_needs_its_centre():
    p, width = orbital("1s"), 1e-6
    found = radial_integral(p, p, lambda r: 1 + np.exp(-(((r - 2) / width) ** 2)) / width, jumps=2)
    assert found == pytest.approx(1 + np.pi**0.5 * 16 * np.exp(-4), rel=1e-7)


def test_a_function_beyond_the_orbital_gives_zero_without_a_warning():
    p = orbital("1s", 80.0)
    assert radial_integral(p, p, lambda r: r > 300) == 0


@pytest.mark.parametrize(
    ("function", "jumps", "cause"),
    [
        (np.exp, [-1], "jumps must be radii"),
        (np.exp, "far", "jumps needs an array of numbers"),
        (lambda r: r[:3], (), "one number for each radius"),
        (lambda r: "r", (), "one number for each radius"),
        (lambda r: 1j * r, (), "must be real"),
    ],
)
def test_a_bad_function_or_jump_is_explained(function, jumps, cause):
    with pytest.raises(AtspError, match=cause):
        radial_integral(orbital("1s"), orbital("1s"), function, jumps=jumps)
