"""Hydrogen-like ions with a point nucleus, against Dirac's closed forms."""

from math import sqrt

import numpy as np
import pytest
from scipy.constants import value

from atsp_analysis import AtspError, analyze, expectation, radial_operator
from tests.builders import LIGHT, dirac_electron

CHARGES = 1.0, 80.0


def gamma(z, kappa=1):
    return sqrt(kappa**2 - (z / LIGHT) ** 2)


@pytest.mark.parametrize("z", CHARGES)
def test_radial_moments_of_1s(z):
    state, g = dirac_electron("1s", z), gamma(z)
    expected = {-1: z / g, 1: (2 * g + 1) / (2 * z), 2: (2 * g + 1) * (g + 1) / (2 * z**2)}
    assert {k: expectation(state, "r", power=k) for k in expected} == pytest.approx(
        expected, rel=1e-8
    )
    assert expectation(state, radial_operator(np.square)) == pytest.approx(expected[2], rel=1e-8)
    spin = state.orbitals["1s"].grid.weights @ expectation(state, "spin-density")
    assert spin == pytest.approx((1 + 2 * g) / 3, rel=1e-8)


@pytest.mark.parametrize("label", ["1s", "2s", "2p-", "2p", "3d-", "4f"])
@pytest.mark.parametrize("z", CHARGES)
def test_the_energy_is_sommerfelds(label, z):
    state = dirac_electron(label, z)
    found = expectation(state, "kinetic") - z * expectation(state, "r", power=-1)
    assert found == pytest.approx(state.energy, rel=2e-8)


@pytest.mark.parametrize("label", ["1s", "2s", "2p-", "2p", "3d"])
@pytest.mark.parametrize("z", CHARGES)
def test_breits_hyperfine_constant_and_g_factor(label, z):
    state = dirac_electron(label, z)
    p, j = state.orbitals[label], float(state.j)
    kappa, g, energy = p.kappa, gamma(z, p.kappa), p.notes["energy"]
    apparent = (p.n - abs(kappa) + g) / energy
    radial = z**3 * kappa * (2 * kappa * energy - 1) / (apparent**3 * g * (4 * g**2 - 1))
    unit = value("electron-proton mass ratio") * value("hartree-hertz relationship") / 1e6
    (level,) = analyze(state, "hyperfine", spin=1, mu=1).levels.values()
    assert pytest.approx(unit / LIGHT**2 * radial / (j * (j + 1)), rel=1e-7) == level.A
    factor = kappa * (kappa * energy - 0.5) / (j * (j + 1))
    assert expectation(state, "magnetic-dipole", g_s=2) / j == pytest.approx(factor, rel=1e-8)


def test_what_has_no_dirac_form_is_refused_by_name():
    for name in "spin-orbit", "hyperfine-contact":
        with pytest.raises(AtspError, match=f"operator {name} has no Dirac form"):
            expectation(dirac_electron("2p", 1.0), name)


def test_the_density_at_a_point_nucleus_is_null_with_a_note():
    result = analyze(dirac_electron("1s", 1.0), "density")
    assert result.density_at_nucleus is None and "diverges at a point nucleus" in str(result)
