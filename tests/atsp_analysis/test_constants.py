import pytest
from scipy.constants import value

from atsp_analysis import constants

BOHR = value("Bohr radius")
EXPECTED = {
    "ALPHA": value("fine-structure constant"),
    "G_S": -value("electron g factor"),
    "ELECTRON_PROTON_MASS_RATIO": value("electron-proton mass ratio"),
    "ELECTRON_MASS_IN_U": value("electron mass in u"),
    "HARTREE_IN_MHZ": value("hartree-hertz relationship") / 1e6,
    "HARTREE_IN_INVERSE_CM": value("hartree-inverse meter relationship") / 100,
    "HARTREE_IN_EV": value("Hartree energy in eV"),
    "BOHR_IN_ANGSTROM": BOHR * 1e10,
    "FEMTOMETRE_IN_BOHR": 1e-15 / BOHR,
    "BARN_IN_SQUARE_BOHR": 1e-28 / BOHR**2,
    "ATOMIC_TIME_IN_S": value("atomic unit of time"),
    "BOHR_MAGNETON_IN_MHZ_PER_TESLA": value("Bohr magneton in Hz/T") / 1e6,
    "NUCLEAR_MAGNETON_IN_MHZ_PER_TESLA": value("nuclear magneton in MHz/T"),
}


@pytest.mark.parametrize("name", constants.__all__)
def test_constants_are_those_of_scipy(name):
    # SciPy before 1.15 has CODATA 2018, which differs by up to 1.4e-9.
    assert getattr(constants, name) == pytest.approx(EXPECTED[name], rel=2e-9, abs=0)
