"""Dirac orbitals from a user's tables: their rounding, and the common slips."""

from math import gamma, pi

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, Nucleus, Orbital, Wavefunction, analyze, read
from tests.builders import LIGHT, dirac_orbital

GRIDS = {
    "crowded": np.geomspace(1e-7, 30, 700),
    "like GRASP's": 5e-7 * np.expm1(0.05 * np.arange(360)),
}
ROUNDINGS = {
    "decimals": lambda values: values.round(10),
    "digits": lambda values: np.array([float(f"{x:.6e}") for x in values]),
    "single precision": np.float32,
}


def one_electron(z, r, p, q, label="1s", nucleus=None):
    parts = {"orbitals": {label: p}, "small": {label: q}, "csfs": [(f"{label}(1)", "1/2")]}
    return Wavefunction.from_arrays(z=z, r=r, **parts, coefficients=[1], nucleus=nucleus)[0]


def dirac_1s(z, r):
    """P, Q and AZ at a point nucleus."""
    g = (1 - (z / LIGHT) ** 2) ** 0.5
    az = ((1 + g) * (2 * z) ** (2 * g + 1) / (2 * gamma(2 * g + 1))) ** 0.5
    p = az * r**g * np.exp(-z * r)
    return p, -(((1 - g) / (1 + g)) ** 0.5) * p, az


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("z", [1, 80])
def test_rounding_is_not_magnified_at_a_point_nucleus(z, grid, rounding):
    r = GRIDS[grid] / z
    *components, az = dirac_1s(z, r)
    p, q = map(ROUNDINGS[rounding], components)
    assert Orbital.from_values("1s", z, r, p, small=q).az == pytest.approx(az, rel=1e-7)


def test_nor_is_that_of_a_table_that_was_scaled_after_reading():
    r = GRIDS["crowded"]
    *components, az = dirac_1s(1, r)
    p, q = (ROUNDINGS["digits"](pi * values) / pi for values in components)
    assert Orbital.from_values("1s", 1, r, p, small=q).az == pytest.approx(az, rel=1e-7)


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize(("name", "label"), [("be_df", "1s"), ("hg_df", "2p-")])
def test_rounding_is_not_magnified_in_a_finite_nucleus(name, label, grid):
    own, r = read(f"example:{name}")[0].orbitals[label], GRIDS[grid]
    p, q = (own.at(r, 0, component).round(10) for component in "PQ")
    found = analyze(one_electron(own.z, r, p, q, label, own.nucleus), "nucleus")
    # The file's own tenth point, where the density is flat
    expected = (own.values[8] ** 2 + own.small[8] ** 2) / own.r[8] ** 2
    assert found.modified_density_at_nucleus == pytest.approx(expected, rel=5e-6)


def test_a_table_that_cannot_give_the_nucleus_gets_a_warning():
    own = read("example:be_df")[0].orbitals["1s"]
    p, q = own.values.round(6), own.small.round(6)
    with pytest.warns(AtspWarning, match="give AZ = .* to only .* more digits"):
        one_electron(4, own.r, p, q, nucleus=own.nucleus)
    r = np.geomspace(1e-4, 30, 400)
    with pytest.warns(AtspWarning) as seen:
        one_electron(4, r, own.at(r), own.at(r, 0, "Q"), nucleus=own.nucleus)
    assert "too few points lie inside the nucleus" in str(seen[-1].message)


def test_the_values_of_grasp_stay_as_they_are_and_pass_the_checks():
    state = read("example:be_n3_dirac")[0]
    (again,) = Wavefunction.from_arrays(
        z=4,
        r=state.r,
        orbitals={label: p.values for label, p in state.orbitals.items()},
        small={label: p.small for label, p in state.orbitals.items()},
        csfs=[state.csfs.notation(k) for k in range(len(state.csfs))],
        closed=state.csfs.closed,
        coefficients=state.coefficients,
        nucleus=state.nucleus,
    )
    assert analyze(again, "nucleus") == analyze(state, "nucleus")


@pytest.mark.parametrize("label", ["1s", "3s", "2p-", "3d"])
@pytest.mark.parametrize("z", [1.0, 92.0])
def test_a_small_component_of_the_other_sign_is_refused(label, z):
    p = dirac_orbital(label, z)
    with pytest.raises(AtspError, match=f"orbital {label} has a Q of the other sign"):
        Orbital.from_values(label, z, p.r, p.values, small=-p.small)
    assert Orbital.from_values(label, z, p.r, -p.values, small=-p.small).az == -p.az


@pytest.mark.parametrize(
    ("own", "label", "factor", "cause"),
    [
        ("2s", "2s", 0.5, "is 0.5 times"),
        ("2s", "2s", 1e-3, "is 0.001 times"),
        ("2s", "2s", 0, "does not have the shape"),
        ("2p", "2p-", 1, "does not have the shape"),
    ],
)
def test_a_small_component_that_does_not_fit_gets_a_warning(own, label, factor, cause):
    p = dirac_orbital(own, 1.0)
    with pytest.warns(AtspWarning, match=f"Q of orbital {label} {cause}") as seen:
        one_electron(1, p.r, p.values, factor * p.small, label)
    assert len(seen) == 1


def test_the_heaviest_ions_get_none():
    r = GRIDS["crowded"] / 130
    assert one_electron(130, r, *dirac_1s(130, r)[:2]).z == 130


@pytest.mark.parametrize("sizes", [(6.6, 0.52), (1.2e-4, 0.52), (0.84, 0), (-1e-4, 0), (np.nan, 0)])
def test_a_nucleus_in_femtometres_is_refused(sizes):
    with pytest.raises(AtspError, match=r"no nucleus has a .* 1 fm is 1.8897e-05 bohr"):
        Nucleus(*sizes)
