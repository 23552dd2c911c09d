from math import pi

import pytest
from scipy import constants

from atsp_analysis import AtspError, analyze, read
from tests.builders import make_state, one_electron

ELECTRON, PROTON, NUCLEAR = (
    abs(constants.value(name))
    for name in ("electron mag. mom.", "proton mag. mom.", "nuclear magneton")
)


def dipole_rate(megahertz, element):
    """mu_0 omega^3 |m|^2 / (3 pi hbar c^3), in SI units."""
    k = 2e6 * pi * megahertz / constants.c
    return constants.mu_0 * k**3 * element**2 / (3 * pi * constants.hbar)


def test_the_line_of_hydrogen_at_21_cm():
    found = analyze(one_electron("1s"), "pattern", isotope="1H", multipole="M1")
    (line,) = found.components
    assert (line.upper_f, line.lower_f, line.intensity) == (1, 0, 1)
    assert line.shift == pytest.approx(1420.406, rel=2e-3)  # which has the reduced mass
    assert line.rate == pytest.approx(dipole_rate(line.shift, ELECTRON + PROTON), rel=1e-6, abs=0)
    assert "within state 1" in str(found)


def test_a_bare_spin_flips_in_a_field():
    closed = make_state([("1s(2)", "1S0")], [1])
    (line,) = analyze(closed, "pattern", spin=0.5, mu=2, multipole="M1", field=3).components
    assert (line.upper_m, line.lower_m) == (-0.5, 0.5)
    assert line.shift == pytest.approx(2 * 2 * 3 * NUCLEAR / constants.h / 1e6)
    assert line.rate == pytest.approx(
        dipole_rate(line.shift, 2**0.5 * 2 * NUCLEAR), rel=1e-6, abs=0
    )


def test_one_j_of_a_term_and_a_file_that_was_read_twice():
    options = {"spin": 0.5, "mu": 1, "multipole": "M1"}
    (line,) = analyze(one_electron("2p"), "pattern", j="1/2", **options).components
    assert (line.upper_f, line.lower_f) == (1, 0)
    with pytest.raises(AtspError, match="two levels of different energy"):
        analyze(one_electron("2p"), "pattern", j="1/2", to_j="3/2", **options)
    first, second = (read("example:c3_2s2p_dirac")[1] for _ in range(2))
    found = analyze(first, "pattern", to=second, **options)
    assert [(one.upper_f, one.lower_f) for one in found.components] == [(1.5, 0.5)]


def test_an_empty_pattern_says_why_it_has_no_table(run):
    done = run("pattern example:be_hf --isotope 9Be --multipole M1 --latex x.tex")
    assert done.status == 1 and "selection rules" in done.err
