from dataclasses import replace
from pathlib import Path

import pytest
from scipy.constants import value

from atsp_analysis import AtspError, Wavefunction, analyze, read
from tests.builders import DATA, one_electron
from tests.tables import by_head


def test_lyman_alpha_is_higher_in_deuterium_by_the_reduced_mass():
    masses = value("proton mass in u"), value("deuteron mass in u")
    options = {"to": one_electron("1s"), "masses": masses, "radii": (0.84, 2.13)}
    found = analyze(one_electron("2p"), "isotope-shift", **options)
    shift = found.line.shift
    hartree = value("hartree-hertz relationship") / 1e6
    normal = 3 / 8 * hartree * value("electron mass in u") * (1 / masses[0] - 1 / masses[1])
    field = -2 / 3 * hartree * (2.13**2 - 0.84**2) * (1e-15 / value("Bohr radius")) ** 2
    assert (shift.normal, shift.specific, shift.field) == pytest.approx(
        (normal, 0, field), rel=1e-7
    )
    assert shift.total == pytest.approx(normal + field, rel=1e-7)

    expected = pytest.approx([normal, 0, field, normal + field], rel=1e-7)
    on_screen, in_csv = by_head(found.tables()[1]), {row[0]: row[2] for row in found.data().rows}
    for shown, mass in (on_screen, ""), (in_csv, " mass"):
        parts = f"normal{mass}", f"specific{mass}", "field", "total"
        assert [shown[f"{part} shift (MHz)"] for part in parts] == expected


def test_the_other_state_may_be_chosen():
    # The normal mass shift is the kinetic energy, which is 1 / 2n^2.
    levels = Wavefunction([one_electron(f"{n}s", energy=-0.5 / n**2) for n in (1, 2, 3)])
    found = analyze(levels[2], "isotope-shift", to_state=2)
    assert found.line.normal_mass_shift / found.normal_mass_shift == pytest.approx(1 - 9 / 4)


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


def test_the_higher_field_shifts_are_those_of_ris4():
    state = read("example:hg_df")[0]
    scaled = replace(state, coefficients=state.coefficients * 0.999)
    expected = {"F2": -1041599.052, "F4": 2957.094093, "F6": -5.199739274}
    found = analyze(scaled, "isotope-shift")
    assert found.higher_field_shifts == pytest.approx(expected, rel=1e-6)
    names = "F2 (MHz/fm^4)", "F4 (MHz/fm^6)", "F6 (MHz/fm^8)"
    with_units = dict(zip(names, expected.values(), strict=True))
    assert by_head(found.tables()[1]) == pytest.approx(with_units, rel=1e-6)


def test_a_change_of_radius_counts_from_the_nucleus_of_the_files():
    """ris4's F0VED0 and F0VED1 are the factors of the change and of its square."""
    upper, lower = read(DATA / "splittings/pb/p")[1], read(DATA / "splittings/pb/s")
    larger, smaller = (
        analyze(upper, "isotope-shift", to=lower, masses=(1, 2), delta_r2=change).line.shift.field
        for change in (0.1, -0.1)
    )
    found = (larger - smaller) / 0.2, (larger + smaller) / 0.02
    assert found == pytest.approx((-7.0610927e7, 7.5823476e4), rel=1e-6)


def test_delta_r2_is_the_second_square_radius_minus_the_first():
    found = [
        analyze(one_electron("1s"), "isotope-shift", masses=(1, 2), **size).shift
        for size in ({"delta_r2": 3}, {"radii": (1, 2)})
    ]
    assert found[0] == found[1] and found[0].field > 0


def test_isotopes_by_name_and_a_row_for_each_level(run):
    line = "isotope-shift example:c3_2s2p_dirac --to example:c3_2s2_dirac --isotopes 12C,13C"
    text = " ".join(run(f"{line} --csv a.csv").out.split())
    assert "From 12C to 13C: masses 11.99670964 and 13.00006448 u, radii 2.4702 and 2.4614" in text
    # The factors are those of ris4.
    assert "1 odd -1667.761 -2652.585 -116.9731 10729.529 17065.392" in text
    assert Path("a.csv").read_text().startswith("state,quantity,level,minus state 1 ")


def test_a_point_nucleus_has_no_field_shift():
    state = read(DATA / "grasp/u91_point/u91_point")[0]
    found = analyze(state, "isotope-shift", isotopes="235U,238U")
    assert (found.shift.field, found.shift.total) == (None, None) and "diverges" in str(found)
    assert analyze(state, "isotope-shift", masses=(235, 238)).shift.field == 0
