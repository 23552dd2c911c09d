from itertools import product

import numpy as np
import pytest
from ase import Atoms, units
from ase.build import bulk, fcc111, make_supercell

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


def test_far_away_the_atom_with_the_loosest_electron_has_the_weight():
    # The tails fall as exp(-2 sqrt(2 I) r), and lithium has by far the lowest I.
    far = np.outer([100, 1e3, 1e6], [0, 0, 1])
    for symbols in "LiH", "LiNe":
        pro = Promolecule(Atoms(symbols, [(0, 0, 0), (0, 0, 2)]))
        assert pro.weights(far)[0] == pytest.approx(1)
        assert pro.density(far).max() < 1e-80 < pro.density([0, 0, 30])


@pytest.mark.parametrize("gpts", [24, (16, 16, 3), (2, 2, 90), 1])
def test_a_grid_of_uneven_steps_holds_its_electrons(gpts):
    slab = fcc111("Pt", (1, 1, 3), vacuum=7.5, periodic=True)
    grid = Promolecule(slab).on_grid(gpts)
    assert grid.mean() * slab.get_volume() == pytest.approx(3 * 78, abs=1e-3)
    assert grid.min() > 0


@pytest.mark.parametrize("pbc", [True, (True, True, False)])
def test_a_skewed_cell_gives_the_same_crystal(pbc):
    plain = Atoms("Cu", [(0.1, 0.2, 6)], cell=[2.6, 2.9, 12], pbc=pbc)
    matrix, n = np.array([[1, 0, 0], [17, 1, 0], [-9, 23, 1]]), 12
    skewed = Atoms("Cu", plain.positions, cell=matrix @ plain.cell, pbc=pbc)
    same_points = np.moveaxis(np.indices((n, n, n)), 0, -1) @ matrix % n
    expected = Promolecule(plain).on_grid(n)[tuple(np.moveaxis(same_points, -1, 0))]
    np.testing.assert_allclose(Promolecule(skewed).on_grid(n), expected, rtol=1e-6, atol=1e-7)
    points = np.random.default_rng(0).uniform(4, 8, (9, 3))
    assert Promolecule(skewed).density(points) == pytest.approx(Promolecule(plain).density(points))


def test_the_limit_on_images_is_for_each_atom_and_not_for_the_crystal(monkeypatch):
    monkeypatch.setattr("atsp_analysis.molecules.lattice._MAX_IMAGES", 1000)
    cell, point = bulk("Cu", cubic=True), [0.9, 0.4, 1.3]
    large = Promolecule(make_supercell(cell, 7 * np.eye(3)))
    assert large.density(point) == pytest.approx(Promolecule(cell).density(point), rel=1e-8)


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
        (lambda: Promolecule(WATER, ["atom:O"]), "must be a dict"),
        (lambda: Promolecule(WATER, {"O": ["atom:O"]}), "must be a name or a state"),
        (lambda: Promolecule(Atoms("H2", [(0, 0, 0), (np.nan, 0, 0)])), "atom 1 has no usable"),
        (lambda: Promolecule(Atoms("H", [(0, np.inf, 0)])), "atom 0 has no usable"),
        (lambda: Promolecule(Atoms("H", cell=[3, 3, np.nan])), "not finite"),
        (lambda: Promolecule(Atoms("H", cell=[(3, 0, 0), (6, 0, 0), (0, 0, 3)])), "flat"),
        (lambda: Promolecule(Atoms("H", cell=[0.1] * 3, pbc=True)).on_grid(4), "far smaller"),
        (lambda: Promolecule(Atoms("H", cell=[0.1] * 3, pbc=True)).density([0] * 3), "far smaller"),
        (lambda: Promolecule("H2O"), "needs an ASE Atoms"),
        (lambda: Promolecule(WATER).on_grid(10), "needs a cell"),
        (lambda: Promolecule(WATER).density([1, 2]), r"\[\.\.\., 3\]"),
    ],
)
def test_bad_input_is_explained(call, cause):
    with pytest.raises(AtspError, match=cause):
        call()


def test_the_state_of_an_index_comes_before_that_of_its_symbol():
    atoms = Atoms("Li2", [(0, 0, 0), (0, 0, 3)])
    states = Promolecule(atoms, {"Li": "atom:Li+", 1: "atom:Li"}).states
    assert [state.csfs.electrons for state in states] == [2, 3]
