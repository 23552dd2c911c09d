from dataclasses import astuple

import pytest

from atsp_analysis import AtspError, AtspWarning, Isotope, read
from atsp_plugins.common.nucleus import nuclear_mass, nuclear_moments, two_nuclei

CARBON = read("example:c3_2s2_dirac")[0]  # its isodata has I = 1/2 and mu = 0.7024118


def moments(state=CARBON, isotope=None, spin=None, mu=None, q=None, **more):
    return astuple(nuclear_moments(state, isotope, spin, mu, q, **more))


def test_options_come_before_the_isotope_and_that_before_the_files():
    assert moments() == (0.5, 0.7024118, 0, None)
    assert moments(isotope="c13") == (0.5, 0.702369, 0, "13C")
    assert moments(isotope="11C", q=2) == (1.5, -0.964, 2, "11C")
    assert moments(isotope="13C", mu=0, spin=1) == (1, 0, 0, "13C")


def test_spin_zero_has_no_moments():
    assert moments(spin=0) == (0, 0, 0, None)
    with pytest.warns(AtspWarning, match="spin 0 has no moments"):
        assert moments(spin=0, mu=1) == (0, 0, 0, None)
    with pytest.raises(AtspError, match="12C has spin 0"):
        moments(isotope="12C", needs_spin=True)


def test_only_doubts_about_values_in_use_are_warnings():
    with pytest.warns(AtspWarning, match="11C: the sign of Q"):
        assert moments(isotope="11C")[2] == 0.0333
    assert nuclear_mass(CARBON, "11C", None) == 11.00814224


def test_every_kind_of_doubt_has_its_words():
    for doubt in {doubt for one in Isotope.listed() for doubt in one.doubts}:
        one = next(
            one
            for one in Isotope.listed()
            if doubt in one.doubts and one.z < 104 and one.spin is not None
            if doubt == "mass" or None not in (one.mu, one.q)
        )
        state = read("atom:" + one.name.lstrip("0123456789"))[0]
        with pytest.warns(AtspWarning, match=f"{one.name}: "):
            nuclear_mass(state, one.name, None) if doubt == "mass" else moments(state, one.name)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"isotope": "14N"}, "14N has Z = 7, but this state has Z = 6"),
        ({"isotope": "9C", "mu": 1}, "9C .* --q"),  # and not the Q of isodata
        ({"state": read("atom:S")[0], "isotope": "35S"}, "35S .* --mu"),
        ({"state": read("atom:Bi")[0], "isotope": "216Bi"}, "216Bi .* --spin"),
        ({"state": read("atom:S")[0], "spin": 1}, "--isotope"),
        ({"spin": -1}, "multiple of 1/2"),
        ({"mu": float("nan")}, "finite"),
    ],
)
def test_what_is_missing_is_named(options, cause):
    with pytest.raises(AtspError, match=cause):
        moments(**options)


def test_the_mass_is_infinite_unless_it_is_asked_for():
    assert nuclear_mass(CARBON, None, None) is None
    assert nuclear_mass(CARBON, "12C", 5.0) == 5


def test_two_nuclei():
    pair = two_nuclei(CARBON, ["12C", "C13"], None, None, None)
    assert astuple(pair)[:3] == (["12C", "13C"], [11.99670964, 13.00006448], [2.4702, 2.4614])
    assert pair.delta_r2 == pytest.approx(2.4614**2 - 2.4702**2)
    assert astuple(two_nuclei(CARBON, ["12C", "11C"], (1, 2), None, 3))[1:] == ([1, 2], None, 3)
    assert two_nuclei(CARBON, ["12C", "11C"], None, (1, 2), None).delta_r2 == 3
    for names, cause in (["12C", "11C"], "11C .* radius"), (["12C"], "two names"):
        with pytest.raises(AtspError, match=cause):
            two_nuclei(CARBON, names, None, None, None)
