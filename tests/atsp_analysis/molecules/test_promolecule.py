from itertools import product

import numpy as np
import pytest
from ase import Atoms, units
from ase.build import bulk

from atsp_analysis import AtspError, AtspWarning, Promolecule, read, spherical_density
from tests.builders import DATA

WATER = Atoms("OH2", [(0, 0, 0.1173), (0, 0.7572, -0.4692), (0, -0.7572, -0.4692)])


def hydrogen(points, nuclei):
    r = np.linalg.norm(points[:, None] - nuclei, axis=-1) / units.Bohr
    return np.exp(-2 * r) / np.pi / units.Bohr**3


def test_hirshfeld_charges_of_water():
    table = np.loadtxt(DATA / "elements/water_grid.txt.xz")
    charges = WATER.numbers - Promolecule(WATER).weights(table[:, :3]) @ table[:, 3]
    assert charges == pytest.approx([-0.3160, 0.1580, 0.1580], abs=2e-4)


@pytest.mark.parametrize("pbc", [False, True, (True, False, True)])
def test_hydrogen_atoms_sum_with_their_images(pbc):
    rng, cell = np.random.default_rng(0), np.array([[3, 0, 0], [1, 4, 0], [0, 0.5, 3.5]])
    atoms = Atoms("H5", rng.uniform(-1, 5, (5, 3)), cell=cell, pbc=pbc)
    points = rng.uniform(-1, 5, (600, 3))
    shifts = np.array(list(product(*(range(-5, 6) if p else [0] for p in atoms.pbc)))) @ cell
    each = np.array([hydrogen(points, at + shifts).sum(axis=1) for at in atoms.positions])
    pro = Promolecule(atoms)
    np.testing.assert_allclose(pro.density(points), each.sum(axis=0), rtol=1e-5, atol=1e-9)
    np.testing.assert_allclose(pro.weights(points), each / each.sum(axis=0), atol=1e-4)


def test_weights_sum_to_one_far_from_every_atom():
    weights = Promolecule(WATER).weights([[[0, 0, 50], [1e3, 0, 0]], [[0, 1e9, 0], [0, 0, 0.1173]]])
    assert weights.shape == (3, 2, 2) and weights.min() >= 0
    np.testing.assert_allclose(weights.sum(axis=0), 1, rtol=1e-14)


def test_the_grid_of_a_crystal_holds_its_electrons():
    salt = bulk("NaCl", "rocksalt", 5.64)
    grid = Promolecule(salt, states={"Na": "atom:Na+", 1: "atom:Cl-"}).on_grid([24, 25, 26])
    assert grid.mean() * salt.get_volume() == pytest.approx(28, rel=1e-3)
    with pytest.warns(AtspWarning, match="cuts off"):
        Promolecule(Atoms("O", cell=[4, 4, 4])).on_grid(20)


def test_an_atom_may_be_a_relativistic_state():
    state, r = read("example:hg_df")[0], np.array([0.01, 0.3, 2])
    found = Promolecule(Atoms("Hg"), {"Hg": state}).density(np.outer(r, [0, 0.6, 0.8]) * units.Bohr)
    np.testing.assert_allclose(found * units.Bohr**3, spherical_density(state, r), rtol=1e-5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: Promolecule(WATER, {"O": "example:be_hf"}),
            "atom 0 is O, but its state has Z = 4",
        ),
        (lambda: Promolecule(WATER, {"N": "atom:N"}), "no symbol or index"),
        (lambda: Promolecule("H2O"), "needs an ASE Atoms"),
        (lambda: Promolecule(WATER).on_grid(10), "needs a cell"),
        (lambda: Promolecule(WATER).density([1, 2]), r"\[\.\.\., 3\]"),
    ],
)
def test_bad_input_is_explained(call, cause):
    with pytest.raises(AtspError, match=cause):
        call()
