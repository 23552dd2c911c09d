import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

from atsp_analysis import AtspError, AtspWarning, Wavefunction, analyze, read
from tests.builders import dirac_electron, make_state, one_electron
from tests.tables import by_head, row_of

GROUND, EXCITED = one_electron("1s", energy=-0.5), one_electron("2p", energy=-0.125)
LYMAN_ALPHA = 6.26832e8  # 1/s, for an infinite mass


@pytest.mark.parametrize(
    ("j", "sixteenths"),
    [
        ("1/2", {(1, 1): 1, (1, 2): 5, (2, 1): 5, (2, 2): 5}),
        ("3/2", {(0, 1): 1, (1, 1): 2.5, (2, 1): 2.5, (1, 2): 0.5, (2, 2): 2.5, (3, 2): 7}),
    ],
)
def test_the_d_lines_for_spin_three_halves(j, sixteenths):
    found = analyze(GROUND, "pattern", to=EXCITED, to_j=j, spin=1.5, mu=1)
    assert (found.upper.j, found.lower.j) == (Fraction(j), 0.5)
    assert found.wavenumber == pytest.approx(0.75 * 109737.31568)
    intensities = {(one.upper_f, one.lower_f): 16 * one.intensity for one in found.components}
    assert intensities == pytest.approx(sixteenths, rel=1e-5)
    assert found == analyze(EXCITED, "pattern", j=j, to=GROUND, spin=1.5, mu=1)


def decay_rates(found):
    total = Counter()
    for one in found.components:
        total[one.upper_f, one.upper_m] += one.rate
    return list(total.values())


@pytest.mark.parametrize(("field", "count"), [(0, 4), (0.003, 16)])
def test_every_upper_sublevel_decays_as_its_level(field, count):
    found = analyze(EXCITED, "pattern", to=GROUND, spin=1.5, mu=1, q=1, field=field)
    assert decay_rates(found) == pytest.approx([LYMAN_ALPHA] * count, rel=1e-5)


@pytest.mark.parametrize(
    ("upper", "multipole"), [("3d", "E2"), ("2s", "M1"), ("2p", "M2"), ("4f", "E3"), ("3d", "M3")]
)
def test_other_multipoles_have_the_rates_of_the_line_list(upper, multipole):
    upper, options = dirac_electron(upper, 30.0), {"to": dirac_electron("1s", 30.0)}
    (line,) = analyze(upper, "transition", multipole=multipole, **options).transitions
    rates = decay_rates(analyze(upper, "pattern", multipole=multipole, spin=0, field=1, **options))
    assert rates == pytest.approx([line.rate] * int(2 * upper.j + 1), rel=1e-5, abs=0)


def doublet():
    low = make_state([("2p(1)", "2P1")], [1], j="1/2", energy=-0.125)
    return Wavefunction([low, replace(low, j=Fraction(3, 2), energy=-0.125 + 1e-6)])


def test_a_strong_field_leaves_the_spin_alone():
    """The three lines of the normal Zeeman effect remain, which needs the signs of both J."""
    found = analyze(doublet()[1], "pattern", to=GROUND, spin=0, field=100).components
    strong = [round(one.shift / 1.39962e6, 2) for one in found if one.intensity > 1e-4]
    assert strong == [-1, 0, 0, 1]


def test_components_that_lead_upwards_are_left_out():
    with pytest.warns(AtspWarning, match="overlap"):
        found = analyze(doublet()[1], "pattern", multipole="M1", spin=0, field=5)
    assert min(one.shift for one in found.components) > -6580
    assert sum(one.intensity for one in found.components) == pytest.approx(1)


def test_a_line_that_nothing_opens_has_no_components():
    clock = read("example:c3_2s2p")[3]
    found = analyze(clock, "pattern", to="example:c3_2s2", isotope="12C")
    assert found.components == [] and "leave no component" in str(found)
    assert analyze(EXCITED, "pattern", to=GROUND, multipole="M1,E2", spin=0).components == []
    with pytest.raises(AtspError, match="no component"):
        found.plot(Figure().add_subplot())


def test_the_spectrum_has_a_stick_for_each_component():
    found = analyze(EXCITED, "pattern", j=0.5, to=GROUND, spin=0, field=1)
    drawn = {
        line.get_label(): line.get_xydata() for line in found.plot(Figure().add_subplot()).lines
    }
    assert drawn[r"$\Delta M$ = 1"].ravel() == pytest.approx([4 / 3 * 13996, 1 / 3], rel=1e-3)
    assert sum(map(len, drawn.values())) == len(found.components) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "two levels of different energy"),
        ({"to": one_electron("1s", z=2.0)}, "Z = 1 and to Z = 2"),
        ({"to": GROUND, "j": "5/2"}, "no level J = 5/2"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(AtspError, match=cause):
        analyze(EXCITED, "pattern", spin=0, **options)


def test_a_line_between_two_hamiltonians_gets_a_warning():
    lower = replace(read("example:c3_2s2_dirac")[0], coulomb_only=False)
    with pytest.warns(AtspWarning, match="different Hamiltonians"):
        analyze(read("example:c3_2s2p_dirac")[2], "pattern", to=lower)


def test_the_table_of_a_line_that_a_quadrupole_moment_splits():
    """B of 2p3/2 is (2/5) Q <r^-3>, and Casimir's formula gives each F its share of that."""
    b = 2 / 5 / 24 * 234.9647
    upper, lower = Wavefunction([EXCITED], "excited"), Wavefunction([GROUND], "ground")
    found = analyze(lower, "pattern", to=upper, spin=1.5, mu=0, q=1)
    line, table, _ = found.tables()
    assert re.match("E1 from .* of excited to .* of ground, at 82302.987 1/cm", line.title)
    shown = by_head(table)
    ends = list(zip(shown["upper F"], shown["lower F"], strict=True))
    for pair, share, branch, sixteenths in [
        ((0, 1), 5 / 4, 1, 1),
        ((1, 2), 1 / 4, 1 / 6, 0.5),
        ((2, 1), -3 / 4, 1 / 2, 2.5),
        ((3, 2), 1 / 4, 1, 7),
    ]:
        expected = {
            "shift (MHz)": share * b,
            "rate (1/s)": branch * LYMAN_ALPHA,
            "intensity": sixteenths / 16,
        }
        assert row_of(table, ends.index(pair), expected) == pytest.approx(expected, rel=1e-5)


def test_the_table_of_the_zeeman_components_of_d1():
    shown = by_head(analyze(EXCITED, "pattern", j=0.5, to=GROUND, spin=0, field=1).data())
    assert (shown["upper M"], shown["lower M"]) == ([-0.5, 0.5] * 2, [0.5, 0.5, -0.5, -0.5])
    assert shown["shift (MHz)"] == pytest.approx([13996 * k / 3 for k in (-4, -2, 2, 4)], rel=3e-3)
