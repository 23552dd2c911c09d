from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.constants import value

from atsp_analysis import AtspError, Wavefunction, analyze, read
from tests.builders import make_state, one_electron
from tests.tables import by_head

BOHR = value("Bohr magneton in Hz/T") / 1e6
NUCLEAR = value("nuclear magneton in MHz/T")
G_S = -value("electron g factor")
HARTREE = value("hartree-hertz relationship") / 1e6
HYDROGEN = one_electron("1s")


def breit_rabi(splitting, g_j, g_i, spin, m, field, sign):
    """The upper (+1) or lower (-1) root. g_i is mu / I, in nuclear magnetons."""
    x = (g_j * BOHR + g_i * NUCLEAR) * field / splitting
    root = np.sqrt(1 + 4 * m * x / (2 * spin + 1) + x * x)
    if abs(m) > spin:
        root = 1 + np.sign(m) * x
    return -splitting / (4 * spin + 2) - g_i * NUCLEAR * m * field + sign * splitting / 2 * root


@settings(max_examples=15)
@given(st.integers(1, 9), st.sampled_from([-1.3, 0.8, 4.0]), st.floats(-7, 1.5))
def test_breit_rabi(two_i, mu, exponent):
    nucleus, field = {"spin": two_i / 2, "mu": mu}, 10**exponent
    splitting = analyze(HYDROGEN, "hyperfine", **nucleus).levels["1/2"].A * (two_i + 1) / 2
    found = analyze(HYDROGEN, "sublevels", field=field, **nucleus).sublevels
    assert len(found) == 2 * (two_i + 1)
    for one in found:
        sign = 1 if 2 * one.f > two_i else -1
        expected = breit_rabi(splitting, G_S, 2 * mu / two_i, two_i / 2, float(one.m), field, sign)
        assert one.shift == pytest.approx(expected, rel=1e-8, abs=1e-6)
    assert [one.shift for one in found] == sorted(one.shift for one in found)


def doublet(interval):
    """The two levels of 2p, `interval` MHz apart."""
    low = make_state([("2p(1)", "2P1")], [1], j="1/2", energy=-0.125)
    return Wavefunction([low, replace(low, j=Fraction(3, 2), energy=-0.125 + interval / HARTREE)])


@pytest.mark.parametrize("field", [0.3, 30])
def test_paschen_back_in_the_uncoupled_basis(field):
    """For M = 1/2: H = zeta l.s + mu_B B (l_z + g_s s_z) on |0 up> and |1 down>."""
    zeta, b = 1e4, BOHR * field
    matrix = [[b * G_S / 2, zeta / 2**0.5], [zeta / 2**0.5, -zeta / 2 + b * (1 - G_S / 2)]]
    energies, vectors = np.linalg.eigh(matrix)
    weight = (vectors[:, 1] @ [(2 / 3) ** 0.5, (1 / 3) ** 0.5]) ** 2
    found = analyze(doublet(1.5 * zeta), "sublevels", spin=0, field=field).sublevels
    low, high = (one for one in found if one.m == 0.5)
    assert [low.shift, high.shift] == pytest.approx(energies - [-zeta, zeta / 2], rel=1e-8)
    assert (low.state, high.state, high.weight) == (1, 2, pytest.approx(weight))


def test_levels_that_mix_completely_keep_their_number_of_sublevels():
    first, second = doublet(10.0)
    found = analyze([first, second], "sublevels", spin="3/2", mu=3, q=1, field=5e-4).sublevels
    assert min(one.weight for one in found) < 0.5
    expected = {(1, f, m) for f, m in product((1, 2), range(-2, 3)) if abs(m) <= f}
    expected |= {(2, f, m) for f, m in product(range(4), range(-3, 4)) if abs(m) <= f}
    assert sorted((one.state, one.f, one.m) for one in found) == sorted(expected)
    alone = analyze(second, "sublevels", spin="3/2", mu=3, q=1, field=5e-4).sublevels
    assert alone == [one for one in found if one.state == 2]


def test_levels_of_the_other_parity_stay_apart():
    low, high = doublet(1e3)
    even = replace(make_state([("2s(1)", "2S1")], [1], j="1/2"), energy=low.energy)
    found = analyze(Wavefunction([even, low, high]), "sublevels", spin=0.5, mu=2.79).sublevels
    splitting = analyze(even, "hyperfine", spin=0.5, mu=2.79).levels["1/2"].A
    shifts = [one.shift for one in found if one.state == 1]
    assert shifts == pytest.approx([-0.75 * splitting, 0.25 * splitting])


def test_the_table_says_what_was_used(run):
    text = run("sublevels example:s_3p --isotope S33 --field 0.25").out
    assert "33S: I = 3/2, mu = 0.64325 nuclear magnetons, Q = -0.0694 barn; 0.25 T" in text
    assert "each of its J stands alone" in text and read("example:s_3p")[0].name in text


def test_the_diagram_runs_from_zero_field_to_the_result():
    found = analyze(doublet(1.5e4), "sublevels", spin=0, field=2)
    x, y = np.transpose([line.get_xydata() for line in found.plot(Figure().add_subplot()).lines])
    assert (x[0, 0], x[-1, 0]) == pytest.approx((0, 2), abs=1e-5)
    assert sorted(y[0]) == pytest.approx([0] * 2 + [1.5e4] * 4, abs=0.1)
    heights = [one.shift + 1.5e4 * (one.state - 1) for one in found.sublevels]
    assert sorted(y[-1]) == pytest.approx(heights)
    without_field = analyze(HYDROGEN, "sublevels", isotope="1H").plot(Figure().add_subplot())
    assert 0.05 < without_field.get_xlim()[1] < 0.5  # the two regimes meet at 0.05 T


def test_bad_input():
    with pytest.raises(AtspError, match="tesla, 0 or more"):
        analyze(HYDROGEN, "sublevels", spin=0, field=-1)
    with pytest.raises(AtspError, match="Z = 1 and to Z = 2"):
        analyze([HYDROGEN, one_electron("1s", z=2.0)], "sublevels", spin=0)


def test_the_table_of_a_free_spin():
    shown = by_head(analyze(HYDROGEN, "sublevels", spin=0, field=2).tables()[0])
    assert (shown["J"], shown["F"], shown["M"]) == ([0.5, 0.5], [0.5, 0.5], [-0.5, 0.5])
    assert shown["shift (MHz)"] == pytest.approx([-G_S * BOHR, G_S * BOHR])
    assert shown["weight of the level"] == pytest.approx([1, 1])
    shown = by_head(analyze(HYDROGEN, "sublevels", isotope="1H").tables()[0])
    assert (shown["J"], shown["F"]) == ([0.5, 0.5], [0, 1])
