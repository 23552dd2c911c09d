import pytest

from atsp_analysis import analyze, read
from atsp_analysis.calculator import ATSP
from tests.builders import one_electron
from tests.tables import row_of


def test_the_parameters_of_a_term_are_those_of_hfs():
    found = analyze(read("example:s_3p").states[0], "hyperfine", spin="3/2", mu=1, q=1)
    expected = 4.3543869, 0.9252747, 2.9909709, -1.6786943
    assert (found.al, found.ad, found.ac, found.bq) == pytest.approx(expected, abs=1e-7)
    assert "A spin-dipole (MHz)" in str(found)


def test_hydrogen_gives_fermis_splitting_for_an_infinitely_heavy_proton():
    # (8/3) alpha^2 R c g_p (m/M) = 1421.16 MHz, times g_s / 2
    found = analyze(one_electron("1s"), "hyperfine", spin=0.5, mu=2.79284734)
    assert pytest.approx(1421.16 * 1.00115965, rel=3e-6) == found.levels["1/2"].A


def test_a_level_has_no_ls_parameters():
    assert analyze(read("example:nd3_bp").states[0], "hyperfine", spin=3.5, mu=-1).al is None


def test_a_calculator_takes_an_isotope():
    found = ATSP("atom:H").analyze("hyperfine", isotope="1H")
    assert pytest.approx(1421.16 * 1.00115965, rel=3e-6) == found.levels["1/2"].A
    assert "1H: I = 1/2, mu = 2.792847351 nuclear magnetons" in str(found)


def test_the_tables_hold_the_values_of_hfs():
    found = analyze(read("example:s_3p")[0], "hyperfine", spin="3/2", mu=1, q=1)
    constants, parameters = found.tables()
    assert constants.rows[2][0] == "2"
    expected = {
        "A (MHz)": 199.6907,
        "B (MHz)": 394.4339,
        "A orbital (MHz)": 138.4850,
        "A spin-dipole (MHz)": 29.4611,
        "A contact (MHz)": 31.7446,
    }
    assert row_of(constants, 2, expected) == pytest.approx(expected, rel=5e-6)
    expected = {"al": 4.3543869, "ad": 0.9252747, "ac": 2.9909709, "bq": -1.6786943}
    assert row_of(parameters, 0, expected) == pytest.approx(expected, abs=1e-7)
