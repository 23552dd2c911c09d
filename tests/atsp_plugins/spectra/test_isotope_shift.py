import pytest
from scipy.constants import value

from atsp_analysis import AtspError, analyze, read
from tests.builders import DATA, one_electron


def test_lyman_alpha_is_higher_in_deuterium_by_the_reduced_mass():
    masses = value("proton mass in u"), value("deuteron mass in u")
    options = {"to": one_electron("1s"), "masses": masses, "radii": (0.84, 2.13)}
    shift = analyze(one_electron("2p"), "isotope-shift", **options).line.shift
    hartree = value("hartree-hertz relationship") / 1e6
    normal = 3 / 8 * hartree * value("electron mass in u") * (1 / masses[0] - 1 / masses[1])
    field = -2 / 3 * hartree * (2.13**2 - 0.84**2) * (1e-15 / value("Bohr radius")) ** 2
    assert (shift.normal, shift.specific, shift.field) == pytest.approx(
        (normal, 0, field), rel=1e-7
    )
    assert shift.total == pytest.approx(normal + field, rel=1e-7)


def test_the_higher_field_shifts_follow_from_the_potential_in_the_nucleus():
    # In a uniform sphere of radius R the density of 1s falls as 1 - (alpha Z)^2 r^2 / 2R^2, and
    # a Fermi nucleus is near that. F2 / F0 is 3/10 of this coefficient.
    found = analyze(read(DATA / "grasp/u91_fermi/u91_fermi")[0], "isotope-shift")
    expected = -0.3 * (92 / 137.036) ** 2 / (2 * 7.5**2)
    assert found.higher_field_shifts["F2"] / found.field_shift == pytest.approx(expected, rel=0.15)
    assert list(found.higher_field_shifts) == ["F2", "F4", "F6"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"masses": "1,0"}, "masses must be two positive"),
        ({"masses": "1"}, "masses must be two positive"),
        ({"masses": "1,2", "radii": "-1,2"}, "radii must be two positive"),
        ({"masses": "1,2", "radii": "1,2", "delta_r2": 3}, "either"),
        ({"delta_r2": 3}, "needs the two masses"),
        ({"to": "atom:He"}, "another Z"),
    ],
)
def test_bad_options_are_explained(options, cause):
    with pytest.raises(AtspError, match=cause):
        analyze(one_electron("1s"), "isotope-shift", **options)
